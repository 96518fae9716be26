/* The cells of all images as one flat picture: joined at the mirrors, and cut open at periodic sides. */
#ifndef WG_MODE_UNFOLD_H
#define WG_MODE_UNFOLD_H

#include "guide/symmetry.h"
#include "mesh/grid.h"

/* The vertex at each corner of the grid's first `cell_count` cells: [image][cell][3]. Null if memory runs out. */
const int *wg_unfold_vertices(const wg_grid *grid, int cell_count, const wg_symmetry *symmetry, wg_pool *pool);

#endif
