/* Joins opposite sides of a grid, so that it is one cell of a lattice. */
#ifndef WG_MESH_PERIODIC_H
#define WG_MESH_PERIODIC_H

#include "mesh/grid.h"

/* For a grid that is not yet refined. The sides with that mark are straight and lie on the box around it. Their
 * nodes slide along them, and they are cut, until their ends match those opposite. Fails where one has nothing
 * opposite. Afterwards a vertex, or an edge, may be in several places. */
wgmode_status wg_grid_join_opposites(wg_grid *grid, unsigned char mark, wg_pool *pool, wgmode_error *error);

#endif
