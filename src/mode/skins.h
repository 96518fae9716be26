/* Layers of cells under the faces of metals, down to the skin depth. */
#ifndef WG_MODE_SKINS_H
#define WG_MODE_SKINS_H

#include "assemble/physics.h"

/* False if memory runs out. */
bool wg_resolve_skins(const wg_physics *physics, wg_pool *pool, wg_grid *grid);

#endif
