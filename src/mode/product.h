/* Products of a vector with Q(beta) and its derivatives, by quadrature. */
#ifndef WG_MODE_PRODUCT_H
#define WG_MODE_PRODUCT_H

#include "element/evaluate.h"
#include "mode/variation.h"

/* The sum of d^k / dt^k (A0, A1, A2), weighted by by_t[k], for k up to `degree`. */
typedef struct {
    int degree;
    wg_powers by_t[3];
    bool transposed;
} wg_operation;

typedef struct {
    const wg_space *space;
    const wg_variation *variation;
    wg_components *values, *fluxes; /* [pack] */
} wg_product;

bool wg_product_open(wg_product *product, const wg_space *space, const wg_variation *variation, wg_pool *pool);
/* Both vectors are over the unknowns of the space. */
void wg_product_apply(const wg_product *product, const wg_operation *operation, const double complex *in,
                      double complex *out);

#endif
