#include "base/block.h"

#include "base/lanes.h"

#include <math.h>
#include <string.h>

/* Columns are taken this many at a time. */
enum { GROUP = 4, MAX_HEIGHT = 2 * WG_MAX_BLOCK };

/* y += A x, for `count` columns. */
WG_SPECIALISED void add_columns(wg_scalar scalar, size_t count, size_t height, const double *restrict a,
                                const double *restrict x, double *restrict y) {
    for (size_t row = 0; row < height; row += WG_LANES) {
        wg_lanes sum = WG_LANES_AT(y + row), by_imaginary = {0};
        for (size_t j = 0; j < count; j++) {
            sum += WG_LANES_AT(a + j * height + row) * x[scalar * j];
            if (scalar == WG_COMPLEX)
                by_imaginary += WG_LANES_AT(a + j * height + row) * x[2 * j + 1];
        }
        if (scalar == WG_COMPLEX)
            sum += WG_PARTS_SWAPPED(by_imaginary) * (wg_lanes){-1, 1, -1, 1};
        WG_LANES_AT(y + row) = sum;
    }
}

WG_SPECIALISED void multiply(wg_scalar scalar, int rows, size_t columns, const double *a, const double *x, double *y) {
    size_t height = wg_block_height(scalar, rows), j = 0;
    memset(y, 0, height * sizeof *y);
    for (; j + GROUP <= columns; j += GROUP)
        add_columns(scalar, GROUP, height, a + j * height, x + scalar * j, y);
    for (; j < columns; j++)
        add_columns(scalar, 1, height, a + j * height, x + scalar * j, y);
}

WG_VECTORISED void wg_block_multiply(wg_scalar scalar, int rows, int columns, const double *a, const double *x,
                                     double *y) {
    if (scalar == WG_REAL)
        multiply(WG_REAL, rows, (size_t)columns, a, x, y);
    else
        multiply(WG_COMPLEX, rows, (size_t)columns, a, x, y);
}

/* y = A^T x, for `count` columns. */
WG_SPECIALISED void dot_columns(wg_scalar scalar, size_t count, size_t first, size_t height, const double *a,
                                const double *x, double *y) {
    wg_lanes alike[GROUP] = {{0}}, unlike[GROUP] = {{0}};
    for (size_t row = first; row < height; row += WG_LANES) {
        wg_lanes factor = WG_LANES_AT(x + row);
        for (size_t j = 0; j < count; j++) {
            alike[j] += WG_LANES_AT(a + j * height + row) * factor;
            if (scalar == WG_COMPLEX)
                unlike[j] += WG_LANES_AT(a + j * height + row) * WG_PARTS_SWAPPED(factor);
        }
    }
    for (size_t j = 0; j < count; j++) {
        y[scalar * j] = (alike[j][0] + alike[j][2]) + (scalar == WG_REAL ? 1 : -1) * (alike[j][1] + alike[j][3]);
        if (scalar == WG_COMPLEX)
            y[2 * j + 1] = (unlike[j][0] + unlike[j][2]) + (unlike[j][1] + unlike[j][3]);
    }
}

WG_SPECIALISED void multiply_transposed(wg_scalar scalar, int first_row, int rows, size_t columns, const double *a,
                                        const double *x, double *y) {
    size_t height = wg_block_height(scalar, rows), first = scalar * (size_t)first_row / WG_LANES * WG_LANES, j = 0;
    for (; j + GROUP <= columns; j += GROUP)
        dot_columns(scalar, GROUP, first, height, a + j * height, x, y + scalar * j);
    for (; j < columns; j++)
        dot_columns(scalar, 1, first, height, a + j * height, x, y + scalar * j);
}

WG_VECTORISED void wg_block_multiply_transposed(wg_scalar scalar, int first_row, int rows, int columns, const double *a,
                                                const double *x, double *y) {
    if (scalar == WG_REAL)
        multiply_transposed(WG_REAL, first_row, rows, (size_t)columns, a, x, y);
    else
        multiply_transposed(WG_COMPLEX, first_row, rows, (size_t)columns, a, x, y);
}

typedef struct {
    size_t height, columns, pivots;
    double *a;
    /* Rows of a tiny triangle differ by many orders of magnitude, which would mislead the choice of a pivot. */
    double weights[WG_MAX_BLOCK];
    size_t exchanged[WG_MAX_BLOCK]; /* the row that came to each place */
} elimination;

static inline void swap_doubles(double *a, double *b, size_t count) {
    for (size_t k = 0; k < count; k++) {
        double kept = a[k];
        a[k] = b[k];
        b[k] = kept;
    }
}

/* The diagonal stays unless another entry is over four times as large. */
WG_SPECIALISED bool choose_pivot(wg_scalar scalar, elimination *e, size_t k) {
    const double *column = e->a + k * e->height;
    size_t best = k;
    double largest = 16 * e->weights[k] * wg_abs2(wg_get(scalar, column, k));
    for (size_t row = k + 1; row < e->pivots; row++) {
        double size = e->weights[row] * wg_abs2(wg_get(scalar, column, row));
        if (size > largest) {
            largest = size;
            best = row;
        }
    }
    e->exchanged[k] = best;
    e->weights[best] = e->weights[k];
    for (size_t j = 0; best != k && j < e->columns; j++)
        swap_doubles(e->a + j * e->height + scalar * k, e->a + j * e->height + scalar * best, scalar);
    return largest > 0;
}

/* The eliminated columns from `first` on hold what becomes of a unit in each of their rows. */
WG_SPECIALISED void transform(wg_scalar scalar, const elimination *e, size_t first, size_t count, size_t from,
                              size_t to) {
    for (size_t j = from; j < to; j++) {
        double *column = e->a + j * e->height, factors[2 * GROUP];
        memcpy(factors, column + scalar * first, scalar * count * sizeof *column);
        memset(column + scalar * first, 0, scalar * count * sizeof *column);
        add_columns(scalar, count, e->height, e->a + first * e->height, factors, column);
    }
}

WG_SPECIALISED bool eliminate_group(wg_scalar scalar, elimination *e, size_t first, size_t count, bool inverts) {
    for (size_t k = first; k < first + count; k++) {
        if (!choose_pivot(scalar, e, k))
            return false;
        double *column = e->a + k * e->height, old[MAX_HEIGHT], factor[2];
        wg_put(scalar, factor, 0, -1 / wg_get(scalar, column, k));
        wg_put(scalar, column, k, -1);
        memcpy(old, column, e->height * sizeof *old);
        memset(column, 0, e->height * sizeof *old);
        add_columns(scalar, 1, e->height, old, factor, column);
        transform(scalar, e, k, 1, first, k);
        transform(scalar, e, k, 1, k + 1, first + count);
    }
    transform(scalar, e, first, count, 0, inverts ? first : 0);
    transform(scalar, e, first, count, first + count, e->columns);
    return true;
}

WG_SPECIALISED bool eliminate(wg_scalar scalar, elimination *e, bool inverts) {
    for (size_t k = 0; k < e->pivots; k++) {
        double size = wg_abs2(wg_get(scalar, e->a + k * e->height, k));
        e->weights[k] = size > 0 ? 1 / sqrt(size) : 1;
    }
    bool regular = true;
    size_t first = 0;
    for (; regular && first + GROUP <= e->pivots; first += GROUP)
        regular = eliminate_group(scalar, e, first, GROUP, inverts);
    for (; regular && first + 2 <= e->pivots; first += 2)
        regular = eliminate_group(scalar, e, first, 2, inverts);
    if (regular && first < e->pivots)
        regular = eliminate_group(scalar, e, first, 1, inverts);
    for (size_t k = e->pivots; regular && inverts && k-- > 0;)
        if (e->exchanged[k] != k)
            swap_doubles(e->a + k * e->height, e->a + e->exchanged[k] * e->height, e->height);
    return regular;
}

WG_VECTORISED bool wg_block_eliminate(wg_scalar scalar, int rows, int columns, int pivots, bool inverts, double *a) {
    elimination e;
    e.height = wg_block_height(scalar, rows);
    e.columns = (size_t)columns;
    e.pivots = (size_t)pivots;
    e.a = a;
    return scalar == WG_REAL ? eliminate(WG_REAL, &e, inverts) : eliminate(WG_COMPLEX, &e, inverts);
}

/* Adds to a group of columns, from their diagonal down, the first `count` columns times factors[count][GROUP]. */
WG_SPECIALISED void add_earlier_columns(wg_scalar scalar, size_t height, size_t first, size_t count,
                                        const double *factors, double *a) {
    for (size_t row = scalar * first; row < height; row += WG_LANES) {
        wg_lanes sums[GROUP] = {{0}}, by_imaginary[GROUP] = {{0}};
        for (size_t k = 0; k < count; k++)
            for (size_t j = 0; j < GROUP; j++) {
                sums[j] += WG_LANES_AT(a + k * height + row) * factors[scalar * (GROUP * k + j)];
                if (scalar == WG_COMPLEX)
                    by_imaginary[j] += WG_LANES_AT(a + k * height + row) * factors[2 * (GROUP * k + j) + 1];
            }
        for (size_t j = 0; j < GROUP; j++) {
            if (scalar == WG_COMPLEX)
                sums[j] += WG_PARTS_SWAPPED(by_imaginary[j]) * (wg_lanes){-1, 1, -1, 1};
            WG_LANES_AT(a + (first + j) * height + row) += sums[j];
        }
    }
}

WG_SPECIALISED bool complement(wg_scalar scalar, size_t size, size_t pivots, double *a) {
    size_t height = scalar * size;
    double scales[MAX_HEIGHT], factors[GROUP * MAX_HEIGHT]; /* -1 / pivot, and a group's rows times that */
    for (size_t first = 0; first < size; first += GROUP) {
        size_t earlier = first < pivots ? first : pivots, top = scalar * first;
        for (size_t k = 0; k < earlier; k++)
            for (size_t row = 0; row < (size_t)scalar * GROUP; row += WG_LANES) {
                wg_lanes entries = WG_LANES_AT(a + k * height + top + row), product = entries * scales[scalar * k];
                if (scalar == WG_COMPLEX)
                    product += WG_PARTS_SWAPPED(entries) * (wg_lanes){-1, 1, -1, 1} * scales[2 * k + 1];
                WG_LANES_AT(factors + k * scalar * GROUP + row) = product;
            }
        add_earlier_columns(scalar, height, first, earlier, factors, a);
        for (size_t k = first; k < first + GROUP && k < pivots; k++) {
            const double *column = a + k * height;
            double complex pivot = wg_get(scalar, column, k);
            if (pivot == 0)
                return false;
            wg_put(scalar, scales, k, scalar == WG_REAL ? -1 / creal(pivot) : -1 / pivot);
            for (size_t j = k + 1; j < first + GROUP; j++) {
                double factor[2];
                wg_put(scalar, factor, 0, wg_get(scalar, scales, k) * wg_get(scalar, column, j));
                add_columns(scalar, 1, height - top, column + top, factor, a + j * height + top);
            }
        }
    }
    return true;
}

WG_VECTORISED bool wg_block_complement(wg_scalar scalar, int size, int pivots, double *a) {
    return scalar == WG_REAL ? complement(WG_REAL, (size_t)size, (size_t)pivots, a)
                             : complement(WG_COMPLEX, (size_t)size, (size_t)pivots, a);
}
