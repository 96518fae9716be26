/* Starting from the refined grid of a nearby problem. */
#ifndef WG_MODE_INHERIT_H
#define WG_MODE_INHERIT_H

#include "mode/solution.h"

/* The last grid of options.previous, if that was refined from the same triangles to the same tolerance; else null. */
const wg_grid *wg_inherited_grid(const wgmode_result *result);
/* Whether the cells are the same, and of the same orders. */
bool wg_same_cells(const wg_grid *a, const wg_grid *b);
/* Whether two results of one mesh have the same cells and the same PML. */
bool wg_same_final_grid(const wgmode_result *a, const wgmode_result *b);
/* As wgmode_solve, but it ends on the very grid and PML of options->previous wherever those meet the tolerance. */
wgmode_status wg_solve_on_same_grid(const wgmode_guide *guide, const wgmode_options *options, wgmode_result **result,
                                    wgmode_error *error);

#endif
