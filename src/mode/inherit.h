/* Starting from the refined grid of a nearby problem. */
#ifndef WG_MODE_INHERIT_H
#define WG_MODE_INHERIT_H

#include "mode/solution.h"

/* Whether the result's options name a previous one that was refined from the same triangles, to the same end. */
bool wg_can_inherit(const wgmode_result *result);
/* Gives the grid the previous result's cells, if it has as many roots. False if memory runs out. */
bool wg_inherit_cells(const wgmode_result *previous, wg_pool *pool, wg_grid *grid);

#endif
