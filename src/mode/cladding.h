/* What can travel beyond the outline, if each layer that meets it goes on for ever. */
#ifndef WG_MODE_CLADDING_H
#define WG_MODE_CLADDING_H

#include "assemble/physics.h"

/* A wave along z. A mode with a lower Re neff^2 can radiate into it. */
typedef struct {
    double complex square; /* neff^2 */
    enum { WG_HALF_SPACE, WG_SLAB_TE, WG_SLAB_TM } kind;
    double direction[2]; /* in which its layers leave the mesh; zero for a half-space that borders on no other layer */
} wg_level;

typedef struct {
    int count;
    wg_level *levels; /* by falling Re neff^2; a half-space comes once for each polarisation and neighbour */
    double highest;   /* Re neff^2 of the first, or -INFINITY */
} wg_cladding;

/* For the sides whose kind has its bit set in `kinds`, such as 1 << WG_SIDE_WINDOW. False if memory runs out. */
bool wg_cladding_find(const wg_physics *physics, const wg_grid *grid, unsigned kinds, wg_pool *pool,
                      wg_cladding *cladding);
/* The highest Re neff^2 among the waves that leave through one such side, of this grid or a refined one. */
double wg_cladding_beyond(const wg_cladding *cladding, const wg_physics *physics, const wg_grid *grid, int side);

#endif
