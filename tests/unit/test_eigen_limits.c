/* What the numerical libraries must never see, and the memory that a control group allows. */
#include "base/memory.h"
#include "eigen/arnoldi.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { SIZE = 40 };

/* BLAS and LAPACK call this at a bad argument. Their own prints, and may stop the program. */
static int complaints;
void xerbla_(const char *routine, const int *argument, size_t length) {
    print_error("%.*s rejects argument %d\n", (int)length, routine, *argument);
    complaints++;
}

typedef struct {
    wg_scalar scalar;
    int calls_left;
    double poison;
} diagonal;

/* The eigenvalues are 1 / k. */
static void apply(void *context, const double *in, double *out) {
    diagonal *d = context;
    for (int k = 0; k < SIZE; k++)
        wg_put(d->scalar, out, k, wg_get(d->scalar, in, k) / (k + 1));
    if (d->calls_left-- == 0)
        out[3] = d->poison;
}

static wgmode_status find_largest(diagonal d, double start_value, int basis_size, double *largest) {
    double start[2 * SIZE];
    for (int k = 0; k < 2 * SIZE; k++)
        start[k] = start_value;
    wg_pool pool = {0};
    wg_arnoldi_answer answer;
    wgmode_status status = wg_arnoldi(&(wg_operator){d.scalar, SIZE, apply, &d, 1},
                                      &(wg_arnoldi_request){1, basis_size, 50, 1e-12, start}, &pool, &answer, NULL);
    *largest = answer.count > 0 ? creal(answer.values[0]) : 0;
    wg_pool_release(&pool);
    return status;
}

static void arpack_fails_quietly_and_recovers(void **state) {
    (void)state;
    const double poisons[] = {NAN, INFINITY, 1e300};
    double largest;
    for (wg_scalar scalar = WG_REAL; scalar <= WG_COMPLEX; scalar++) {
        const diagonal sound = {scalar, -1, 0};
        for (int k = 0; k < 27; k++) {
            assert_int_equal(find_largest((diagonal){scalar, k / 3, poisons[k % 3]}, 1, 8, &largest),
                             WGMODE_SOLVER_FAILED);
            assert_int_equal(find_largest(sound, 1, 8, &largest), WGMODE_OK);
            assert_true(fabs(largest - 1) < 1e-11);
        }
        assert_int_equal(find_largest(sound, 0, 8, &largest), WGMODE_SOLVER_FAILED);
        assert_int_equal(find_largest(sound, NAN, 8, &largest), WGMODE_SOLVER_FAILED);
        assert_int_equal(find_largest(sound, 1, SIZE + 1, &largest), WGMODE_SOLVER_FAILED);
        assert_int_equal(find_largest(sound, 1, 30000, &largest), WGMODE_SOLVER_FAILED);
    }
    assert_int_equal(complaints, 0);
}

static void dense_algebra_takes_empty_and_broken_matrices(void **state) {
    (void)state;
    double c = 5, broken[4] = {1, NAN, 0, 1};
    double complex values[2], vectors[4];
    wg_gemm(WG_REAL, WG_TRANSPOSED, WG_PLAIN, 1, 1, 0, 1, broken, 0, broken, 0, 2, &c, 1);
    assert_true(c == 10);
    assert_int_equal(wg_eigenpairs(WG_REAL, 2, broken, 2, values, vectors, NULL), WGMODE_SOLVER_FAILED);
    assert_false(wg_solve_block(WG_REAL, 1, &(double){0}, 1, 1, &c, 1));
    assert_false(wg_solve_block(WG_REAL, WG_MAX_BLOCK + 1, broken, 1, 1, &c, 1));
    assert_int_equal(complaints, 0);
}

#define GROUPS SOURCE_DIR "/tests/data/cgroups"

static void the_tightest_group_counts(void **state) {
    (void)state;
    assert_true(wg_cgroup_limit(GROUPS "/version2", GROUPS, 0) == 2e9);
    assert_true(wg_cgroup_limit(GROUPS "/version2", GROUPS, 8e9) == 2.5e9);
    assert_true(wg_cgroup_limit(GROUPS "/version1", GROUPS, 0) == 1e9);
    assert_true(wg_cgroup_limit(GROUPS "/version1", GROUPS, 8e9) == 1.5e9);
    assert_true(isinf(wg_cgroup_limit(GROUPS "/absent", GROUPS, 0)));
}

static void no_machine_has_a_petabyte_for_one_solve(void **state) {
    (void)state;
    wgmode_error error;
    assert_int_equal(wg_memory_check(1e7, 1, &error), WGMODE_OK);
    assert_int_equal(wg_memory_check(1e7, 100000000, &error), WGMODE_NO_MEMORY);
    assert_non_null(strstr(error.message, "its share"));
    assert_int_equal(wg_memory_check(1e15, 1, &error), WGMODE_NO_MEMORY);
    assert_non_null(strstr(error.message, "needs at least 100000"));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(arpack_fails_quietly_and_recovers),
                                       cmocka_unit_test(dense_algebra_takes_empty_and_broken_matrices),
                                       cmocka_unit_test(the_tightest_group_counts),
                                       cmocka_unit_test(no_machine_has_a_petabyte_for_one_solve)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
