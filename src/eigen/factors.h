/* Sparse LU factorisation, by UMFPACK. */
#ifndef WG_EIGEN_FACTORS_H
#define WG_EIGEN_FACTORS_H

#include "eigen/sparse.h"

typedef struct wg_factors wg_factors;

/* Uses the matrix up, and releases its pool as soon as it can. `careful` pivots for stability rather than for speed.
 * A singular matrix gives WGMODE_OK and null factors. */
wgmode_status wg_factorise(wg_sparse *matrix, bool careful, wg_factors **factors, wgmode_error *error);
/* x = A^-1 x, or with the plain transpose. */
void wg_factors_solve(wg_factors *factors, bool transposed, double *x);
void wg_factors_free(wg_factors *factors);

#endif
