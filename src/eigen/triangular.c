#include "eigen/triangular.h"

#include "base/lanes.h"

WG_SPECIALISED void add_product(wg_scalar scalar, double *restrict sum, const double *a, const double *b) {
    sum[0] += scalar == WG_REAL ? a[0] * b[0] : a[0] * b[0] - a[1] * b[1];
    if (scalar == WG_COMPLEX)
        sum[1] += a[0] * b[1] + a[1] * b[0];
}

/* Four partial sums hide the latency of the additions. */
WG_SPECIALISED void forward(wg_scalar scalar, const wg_triangular *factor, double *x) {
    const int *columns = factor->columns;
    const double *values = factor->values;
    for (long row = 0; row < factor->size; row++) {
        double sums[4][2] = {{0}};
        long k = factor->starts[row], end = factor->starts[row + 1] - 1;
        for (; k + 4 <= end; k += 4)
            for (long lane = 0; lane < 4; lane++)
                add_product(scalar, sums[lane], values + scalar * (k + lane), x + scalar * (long)columns[k + lane]);
        for (; k < end; k++)
            add_product(scalar, sums[0], values + scalar * k, x + scalar * (long)columns[k]);
        for (long part = 0; part < scalar; part++)
            x[scalar * row + part] -= (sums[0][part] + sums[1][part]) + (sums[2][part] + sums[3][part]);
    }
}

WG_SPECIALISED void backward(wg_scalar scalar, const wg_triangular *factor, double *x) {
    const int *columns = factor->columns;
    const double *values = factor->values;
    for (long row = factor->size - 1; row >= 0; row--) {
        const double negated[2] = {-x[scalar * row], -x[scalar * row + scalar - 1]};
#pragma GCC unroll 4
        for (long k = factor->starts[row + 1] - 2; k >= factor->starts[row]; k--)
            add_product(scalar, x + scalar * (long)columns[k], values + scalar * k, negated);
    }
}

void wg_triangular_forward(const wg_triangular *factor, double *x) {
    if (factor->scalar == WG_REAL)
        forward(WG_REAL, factor, x);
    else
        forward(WG_COMPLEX, factor, x);
}

void wg_triangular_backward(const wg_triangular *factor, double *x) {
    if (factor->scalar == WG_REAL)
        backward(WG_REAL, factor, x);
    else
        backward(WG_COMPLEX, factor, x);
}
