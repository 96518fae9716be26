/* The eigenvalues of largest modulus of an operator, by ARPACK. */
#ifndef WG_EIGEN_ARNOLDI_H
#define WG_EIGEN_ARNOLDI_H

#include "base/dense.h"
#include "base/pool.h"

typedef struct {
    wg_scalar scalar;
    int size;
    void (*apply)(void *context, const double *in, double *out);
    void *context;
    int sharers; /* as for wg_memory_check */
} wg_operator;

typedef struct {
    int wanted, basis_size; /* wanted + 2 <= basis_size <= size */
    int max_restarts;
    double tolerance;
    const double *start;
} wg_arnoldi_request;

typedef struct {
    int count;              /* how many converged; a conjugate pair may make it wanted + 1 */
    double complex *values; /* [count] */
    double *basis;          /* [count][size], orthonormal, spanning their invariant subspace */
} wg_arnoldi_answer;

wgmode_status wg_arnoldi(const wg_operator *op, const wg_arnoldi_request *request, wg_pool *pool,
                         wg_arnoldi_answer *answer, wgmode_error *error);

#endif
