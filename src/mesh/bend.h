/* Gives a grid the curved sides of its mesh, and keeps every triangle the right way out. */
#ifndef WG_MESH_BEND_H
#define WG_MESH_BEND_H

#include "mesh/grid.h"

/* `grid` is fresh from wg_grid_from_mesh, and `geometry` is the mesh's drawn or recovered one, whose remarks are passed
 * on. Roots may be split, so that there are more of them than the mesh has triangles. The bulges are copied into
 * `pool`. False if memory runs out. */
bool wg_grid_bend(wg_grid *grid, const wgmode_mesh *mesh, const wg_geometry *geometry, wg_pool *pool,
                  wg_remarks *warnings, wg_remarks *notes);

#endif
