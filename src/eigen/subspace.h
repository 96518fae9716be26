/* An invariant subspace that grows towards smaller eigenvalues. Each search is deflated by the earlier ones and starts
 * afresh, so it finds what one Krylov space cannot hold: the second member of a degenerate pair. */
#ifndef WG_EIGEN_SUBSPACE_H
#define WG_EIGEN_SUBSPACE_H

#include "eigen/arnoldi.h"

#include <stdint.h>

typedef struct {
    wg_operator op;
    /* Each application of the operator leaves a vector of its own here. Its combinations are what the caller wants. */
    const double *by_product;
    int by_product_size;

    wg_pool pool;
    int count, capacity;
    bool complete;       /* it is the whole space */
    double *basis;       /* [count][size], orthonormal */
    double *by_products; /* [count][by_product_size] */
    double *projection;  /* basis^H op basis, with leading dimension capacity */
    double *start, *work, *overlaps;
    bool has_start; /* a peek has left its vector in `start` */
    uint64_t seed;
} wg_subspace;

/* For eigenvalues that are known to be there; for a first try; for a dense part of the spectrum. */
typedef enum { WG_GLANCE, WG_QUICK, WG_PATIENT } wg_effort;

wgmode_status wg_subspace_open(wg_subspace *space, const wg_operator *op, const double *by_product, int by_product_size,
                               wgmode_error *error);
void wg_subspace_close(wg_subspace *space);
/* Adds the next `wanted` eigenvalues, or those of them that converge with that effort. */
wgmode_status wg_subspace_grow(wg_subspace *space, int wanted, wg_effort effort, wgmode_error *error);
/* The largest eigenvalue still outside, to a loose tolerance; 0 if there is none. The next search starts from it.
 * NaN if it did not converge. */
wgmode_status wg_subspace_peek(wg_subspace *space, double tolerance, double complex *next, wgmode_error *error);
/* The by-product of the vector with the given coordinates[count]. */
void wg_subspace_combine(const wg_subspace *space, const double complex *coordinates, double complex *out);

#endif
