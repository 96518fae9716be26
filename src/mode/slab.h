/* The bound modes of a stack of flat layers, for one polarisation. Lengths are multiplied by k0. */
#ifndef WG_MODE_SLAB_H
#define WG_MODE_SLAB_H

#include <complex.h>

enum { WG_MAX_SLAB_MODES = 32 };

/* Across the layers the field obeys (a u')' + (c - neff^2 w) u = 0, with u and a u' continuous. */
typedef struct {
    double complex a, c, w;
    double thickness;
} wg_slab_layer;

/* With a half-space, the layer at that end goes on for ever. Otherwise u or u' vanishes there. */
typedef enum { WG_END_HALF_SPACE, WG_END_NODE, WG_END_CREST } wg_slab_end;

typedef struct {
    int count;
    const wg_slab_layer *layers;
    wg_slab_end ends[2];
} wg_slab;

/* neff^2 of the highest modes that lie above both half-spaces. Returns their number. */
int wg_slab_modes(const wg_slab *slab, double complex squares[WG_MAX_SLAB_MODES]);

#endif
