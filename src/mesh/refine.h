/* Cuts cells along points on their sides. The new cells keep their roots, so they follow the true curves. */
#ifndef WG_MESH_REFINE_H
#define WG_MESH_REFINE_H

#include "mesh/grid.h"

/* Sets cuts[side] to a place between 0 and 1 along the side, and the same place on the neighbour's side. */
void wg_cut_side(const wg_grid *grid, int side, double place, double *cuts);

typedef struct {
    wg_grid grid;
    int *parent_of; /* [cell]; children follow each other, in their parents' order */
    int *corner_of; /* [side]: the old side that started at the same vertex in the parent, or -1 at a new vertex */
} wg_refinement;

/* Whether a cell is less than the whole of its parent. */
static inline bool wg_is_part(const wg_refinement *refinement, int cell) {
    const int *old = refinement->corner_of + 3 * (size_t)cell;
    return old[0] < 0 || old[1] < 0 || old[2] < 0;
}

/* cuts[side] is 0 where a side stays whole. False if memory runs out. */
bool wg_refine(const wg_grid *grid, const double *cuts, wg_pool *pool, wg_refinement *refinement);

#endif
