/* The next grid: geometric layers at singular corners, higher orders where the field is smooth, and smaller cells where
 * no order would do. A model of how each remedy lowers the error lets one step gain several digits. */
#ifndef WG_MODE_PLAN_H
#define WG_MODE_PLAN_H

#include "mode/forecast.h"

/* Aims to multiply the sum of the errors by `reduction`. The roots stay with the old grid. */
bool wg_plan_grid(const wg_evidence *evidence, double reduction, wg_pool *pool, wg_grid *grid);

#endif
