/* The error that a cell would have at each order, and that its parts would have if it were cut. It has three sources:
 * the waves in the cell, the singular corners that it touches, and the one near it that matters most. */
#ifndef WG_MODE_FORECAST_H
#define WG_MODE_FORECAST_H

#include "mesh/refine.h"
#include "mode/estimate.h"

/* What a solved grid has shown. */
typedef struct {
    const wg_fields *fields;
    const double *exponents; /* [vertex], as in corners.h */
    const double *errors;    /* [cell], in units of the tolerance */
    bool wary;               /* the model may not hold here, so expect less of each order */
} wg_evidence;

/* At order 2, a cell of area h^2 / 2 that touches it has the error strength h^(2 exponent). */
typedef struct {
    double complex at[2]; /* with the offsets of a PML */
    double exponent, strength;
} wg_singularity;

typedef struct {
    double errors[WG_MAX_ORDER + 1]; /* [order], without those of the tips */
    const wg_singularity *tips[3];   /* at each corner, or null */
    double tip_errors[3];            /* at order 2 */

    double complex corners[3][2];
    double length, height, size; /* the longest side, the least height, and the root of twice the area */
    int solved_order;
    double wave_error; /* at that order */
    double rate, least_gain;
    bool in_metal;
    const wg_singularity *near; /* or null */
    double near_fit;            /* its error here, over what the model gives */
} wg_forecast;

/* One for each cell of the solved grid. Null if memory runs out. */
wg_forecast *wg_forecast_cells(const wg_evidence *evidence, wg_pool *pool);
/* One for each cell of the refined grid. Null if memory runs out. */
wg_forecast *wg_forecast_children(const wg_forecast *parents, const wg_refinement *fine, wg_pool *pool);
double wg_forecast_tip_error(const wg_forecast *forecast, int corner, int order);
double wg_forecast_side_length(const wg_forecast *forecast, int k);

#endif
