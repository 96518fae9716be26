/* An error bar for each neff, and where on the grid the error comes from. */
#ifndef WG_MODE_ESTIMATE_H
#define WG_MODE_ESTIMATE_H

#include "mode/balance.h"

typedef struct {
    double whole, imaginary; /* bounds on the error of neff, and of its imaginary part */
} wg_error_bar;

typedef struct {
    wg_error_bar *bars;     /* [mode] */
    wg_error_bar *shares;   /* [cell][mode]; with the rounding they add up to the bars */
    double *rounding;       /* [mode] */
    double complex *shifts; /* [mode]: the likely change of neff on a finer grid */
    double *exponents;      /* [vertex], as in corners.h */
} wg_estimate;

bool wg_estimate_errors(const wg_fields *fields, const wg_balance *balances, wg_pool *pool, wg_estimate *estimate);
/* k0 sqrt|n^2 - neff^2|, per micrometre: how fast a mode varies across a cell. */
double wg_transverse_rate(const wg_physics *physics, const wg_grid *grid, int cell, double complex beta);
/* Judged at its centre. */
bool wg_cell_in_metal(const wg_physics *physics, const wg_grid *grid, int cell);
/* A cell's longest side and its least height. */
void wg_cell_extent(const wg_grid *grid, int cell, double *length, double *height);
/* Whether a cell is far longer than high, and which of its sides run along it: two of a needle, all three of a cap. */
bool wg_cell_is_thin(const wg_grid *grid, int cell, bool is_long[3]);

#endif
