/* Starting from the refined grid of a nearby problem. */
#ifndef WG_MODE_INHERIT_H
#define WG_MODE_INHERIT_H

#include "mode/solution.h"

/* The last grid of options.previous, if that was refined from the same triangles to the same tolerance; else null. */
const wg_grid *wg_inherited_grid(const wgmode_result *result);

#endif
