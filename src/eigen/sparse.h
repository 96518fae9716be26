/* Sparse LU factorisation, by UMFPACK. */
#ifndef WG_EIGEN_SPARSE_H
#define WG_EIGEN_SPARSE_H

#include "base/dense.h"
#include "base/pool.h"

/* Compressed columns, with rising rows and a symmetric pattern that holds the diagonal. */
typedef struct {
    wg_pool pool;
    wg_scalar scalar;
    bool symmetric; /* in its values too */
    int sharers;    /* as for wg_memory_check */
    long size;
    long *starts, *rows;
    double *values;
} wg_sparse;

typedef struct wg_factors wg_factors;

/* Uses the matrix up, and releases its pool as soon as it can. `careful` pivots for stability rather than for speed.
 * A singular matrix gives WGMODE_OK and null factors. */
wgmode_status wg_factorise(wg_sparse *matrix, bool careful, wg_factors **factors, wgmode_error *error);
/* x = A^-1 x, or with the plain transpose. */
void wg_factors_solve(wg_factors *factors, bool transposed, double *x);
void wg_factors_free(wg_factors *factors);

#endif
