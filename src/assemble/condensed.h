/* A matrix that is a sum of cell matrices, with each cell's interior unknowns eliminated and the rest factorised. */
#ifndef WG_ASSEMBLE_CONDENSED_H
#define WG_ASSEMBLE_CONDENSED_H

#include "base/lanes.h"
#include "base/pool.h"
#include "eigen/factors.h"

/* For the matrix [D C; B A] of a cell, with its interior unknowns first. */
typedef struct {
    int shared, interior;
    int first_interior; /* the others follow it */
    int *unknowns;      /* [shared] */
    /* The padded block [D^-1; -B D^-1], and that of the transposed matrix. They are one array if it is symmetric. */
    double *eliminators[2];
} wg_condensed_cell;

typedef struct {
    wg_scalar scalar;
    int cell_count;
    wg_condensed_cell *cells;
    wg_factors *factors;
} wg_condensed;

/* Fills a cell's eliminators from its padded block, which is destroyed, and adds A - B D^-1 C to the matrix of the
 * shared unknowns. False if D is singular. */
bool wg_condense_cell(wg_scalar scalar, double *block, wg_condensed_cell *cell, wg_sparse *matrix);
/* x = K^-1 x, or with the transpose. */
void wg_condensed_solve(const wg_condensed *condensed, bool transposed, double *x);

WG_SPECIALISED void wg_gather(wg_scalar scalar, int count, const int *unknowns, const double *global, double *local) {
    for (int k = 0; k < count; k++)
        wg_put(scalar, local, k, wg_get(scalar, global, unknowns[k]));
}

WG_SPECIALISED void wg_scatter_add(wg_scalar scalar, int count, const int *unknowns, const double *local,
                                   double *global) {
    for (int k = 0; k < count; k++)
        wg_put(scalar, global, unknowns[k], wg_get(scalar, global, unknowns[k]) + wg_get(scalar, local, k));
}

#endif
