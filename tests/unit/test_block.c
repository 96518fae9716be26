/* The kernels for one cell's matrix, against their definitions. */
#include "mesh_asserts.h"

#include "base/block.h"

enum { MOST = 23, LENGTH = 2 * MOST + 4 };

static void fill(wg_scalar scalar, int rows, int columns, uint64_t *seed, double *a) {
    size_t height = wg_block_height(scalar, rows);
    for (size_t k = 0; k < height * columns; k++)
        a[k] = k % height < scalar * (size_t)rows ? random_below(seed, 2001) / 1e3 - 1 : 0;
}

static double complex entry(wg_scalar scalar, int rows, const double *a, int i, int j) {
    return wg_get(scalar, a + wg_block_height(scalar, rows) * j, i);
}

static void products_are_their_sums(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (wg_scalar scalar = WG_REAL; scalar <= WG_COMPLEX; scalar++)
        for (int n = 1; n <= MOST; n++) {
            double a[LENGTH * MOST], x[LENGTH], plain[LENGTH], transposed[LENGTH];
            fill(scalar, n, n, &seed, a);
            fill(scalar, n, 1, &seed, x);
            memset(x, 0, scalar * (size_t)(n / 2) * sizeof *x);
            wg_block_multiply(scalar, n, n, a, x, plain);
            wg_block_multiply_transposed(scalar, n / 2, n, n, a, x, transposed);
            for (int i = 0; i < n; i++) {
                double complex rests[2] = {wg_get(scalar, plain, i), wg_get(scalar, transposed, i)};
                for (int j = 0; j < n; j++) {
                    rests[0] -= entry(scalar, n, a, i, j) * wg_get(scalar, x, j);
                    rests[1] -= entry(scalar, n, a, j, i) * wg_get(scalar, x, j);
                }
                assert_true(cabs(rests[0]) < 1e-13 && cabs(rests[1]) < 1e-13);
            }
        }
}

/* If [D C; B A] (x, y) = (f, g), the eliminated block takes (f, -y) to (x, -g). */
static void assert_exchanges(wg_scalar scalar, int n, int pivots, const double *before, const double *after,
                             uint64_t *seed) {
    double x[LENGTH], f[LENGTH], mixed[LENGTH], image[LENGTH];
    size_t first = scalar * (size_t)pivots;
    fill(scalar, n, 1, seed, x);
    wg_block_multiply(scalar, n, n, before, x, f);
    for (size_t k = 0; k < scalar * (size_t)n; k++)
        mixed[k] = k < first ? f[k] : -x[k];
    wg_block_multiply(scalar, n, n, after, mixed, image);
    for (size_t k = 0; k < scalar * (size_t)n; k++)
        assert_true(fabs(image[k] - (k < first ? x[k] : -f[k])) < 1e-10);
}

static void elimination_exchanges_unknowns_and_loads(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (wg_scalar scalar = WG_REAL; scalar <= WG_COMPLEX; scalar++)
        for (int pivots = 0; pivots <= MOST; pivots++) {
            double before[LENGTH * MOST] = {0}, after[LENGTH * MOST], half[LENGTH * MOST];
            size_t height = wg_block_height(scalar, MOST);
            fill(scalar, MOST, MOST, &seed, before);
            for (size_t k = 0; pivots > 1 && k < (size_t)pivots; k += 2)
                wg_put(scalar, before + height * k, k, 0);
            memcpy(after, before, sizeof before);
            memcpy(half, before, sizeof before);
            assert_true(wg_block_eliminate(scalar, MOST, MOST, pivots, true, after));
            assert_exchanges(scalar, MOST, pivots, before, after, &seed);
            assert_true(wg_block_eliminate(scalar, MOST, MOST, pivots, false, half));
            for (size_t k = height * pivots; k < height * MOST; k++)
                assert_true(fabs(half[k] - after[k]) < 1e-10);
        }
}

static void the_symmetric_complement_is_that_of_elimination(void **state) {
    (void)state;
    enum { SIZE = 20 };
    uint64_t seed = 3;
    for (wg_scalar scalar = WG_REAL; scalar <= WG_COMPLEX; scalar++)
        for (int pivots = 0; pivots < SIZE; pivots++) {
            double lower[2 * SIZE * SIZE], whole[2 * SIZE * SIZE];
            fill(scalar, SIZE, SIZE, &seed, lower);
            for (size_t k = 0; k < SIZE; k++)
                lower[k * scalar * (SIZE + 1)] += k % 2 ? 9 : -9;
            for (int i = 0; i < SIZE; i++)
                for (int j = 0; j < SIZE; j++)
                    wg_put(scalar, whole, i + SIZE * j, entry(scalar, SIZE, lower, i > j ? i : j, i > j ? j : i));
            assert_true(wg_block_eliminate(scalar, SIZE, SIZE, pivots, false, whole));
            assert_true(wg_block_complement(scalar, SIZE, pivots, lower));
            for (int j = pivots; j < SIZE; j++)
                for (int i = j; i < SIZE; i++)
                    assert_true(cabs(entry(scalar, SIZE, lower, i, j) - entry(scalar, SIZE, whole, i, j)) < 1e-12);
        }
}

static void a_singular_block_is_reported(void **state) {
    (void)state;
    assert_false(wg_block_eliminate(WG_REAL, 2, 2, 2, true, (double[]){1, 2, 0, 0, 2, 4, 0, 0}));
    assert_false(wg_block_complement(WG_REAL, 4, 2, (double[16]){1, 2, 0, 0, 2, 4}));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(products_are_their_sums),
                                       cmocka_unit_test(elimination_exchanges_unknowns_and_loads),
                                       cmocka_unit_test(the_symmetric_complement_is_that_of_elimination),
                                       cmocka_unit_test(a_singular_block_is_reported)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
