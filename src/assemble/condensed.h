/* A matrix that is a sum of cell matrices, with each cell's interior unknowns eliminated and the rest factorised. */
#ifndef WG_ASSEMBLE_CONDENSED_H
#define WG_ASSEMBLE_CONDENSED_H

#include "base/pool.h"
#include "eigen/sparse.h"

/* For the matrix [A B; C D] of a cell, with its shared unknowns first. */
typedef struct {
    int shared, interior;
    int *unknowns;    /* [shared + interior]; the interior ones are consecutive */
    double *schur;    /* A - B D^-1 C, needed only until the sparse matrix is gathered */
    double *solved;   /* D^-1 C, then D^-1 */
    double *absorbed; /* B D^-1 */
} wg_condensed_cell;

typedef struct {
    wg_scalar scalar;
    int cell_count, shared_size;
    wg_condensed_cell *cells;
    wg_factors *factors;
} wg_condensed;

/* Fills a cell's three arrays from its matrix, which is destroyed. False if D is singular. */
bool wg_condense_cell(wg_scalar scalar, double *matrix, wg_condensed_cell *cell);
/* Into an empty matrix. */
bool wg_condensed_gather(const wg_condensed *condensed, wg_sparse *matrix);
/* x = K^-1 x, or with the transpose. */
void wg_condensed_solve(const wg_condensed *condensed, bool transposed, double *x);

static inline void wg_gather(wg_scalar scalar, int count, const int *unknowns, const double *global, double *local) {
    for (int k = 0; k < count; k++)
        wg_put(scalar, local, k, wg_get(scalar, global, unknowns[k]));
}

static inline void wg_scatter_add(wg_scalar scalar, int count, const int *unknowns, const double *local,
                                  double *global) {
    for (int k = 0; k < count; k++)
        wg_put(scalar, global, unknowns[k], wg_get(scalar, global, unknowns[k]) + wg_get(scalar, local, k));
}

#endif
