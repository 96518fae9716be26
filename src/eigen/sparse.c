#include "eigen/sparse.h"

#include "base/blas.h"
#include "base/costs.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/pool.h"
#include "eigen/triangular.h"

#include <math.h>
#include <stdlib.h>
#include <umfpack.h>

/* Beside UMFPACK's own statuses: the factors cannot fit, and the error says so. */
enum { REFUSED = -1000 };

/* P S A S Q = L D U^T, with the scaling S and with L and U unit lower triangular. */
struct wg_factors {
    wg_pool pool;
    wg_scalar scalar;
    long size;
    double *scales, *inverse_pivots, *work;
    long *permutations[2];    /* P and Q */
    wg_triangular factors[2]; /* L and U, which share their arrays if they are equal */
};

/* S A S with a diagonal of modulus 1, so that a small pivot means the same in every row. */
static void scale_symmetrically(wg_sparse *matrix, double *scales) {
    for (long column = 0; column < matrix->size; column++) {
        long k = matrix->starts[column];
        while (matrix->rows[k] != column)
            k++;
        double size = wg_abs2(wg_get(matrix->scalar, matrix->values, k));
        scales[column] = size > 0 ? 1 / sqrt(sqrt(size)) : 1;
    }
    for (long column = 0; column < matrix->size; column++)
        for (long k = matrix->starts[column]; k < matrix->starts[column + 1]; k++)
            for (long part = 0; part < matrix->scalar; part++)
                matrix->values[matrix->scalar * k + part] *= scales[column] * scales[matrix->rows[k]];
}

/* UMFPACK's own estimate of its peak allows for any pivot order, and is many times too high. The count of entries is
 * that for pivots on the diagonal, or -1 if there is none. */
static bool factors_fit(const wg_sparse *a, bool careful, const double *info, wgmode_error *error) {
    double cost =
        wg_factors_cost(a->scalar, a->symmetric && !careful, (double)a->starts[a->size], info[UMFPACK_SYMMETRIC_LUNZ]);
    return wg_memory_check(cost, a->sharers, error) == WGMODE_OK;
}

static long run_umfpack(const wg_sparse *a, bool careful, void **numeric, wgmode_error *error) {
    double control[UMFPACK_CONTROL], info[UMFPACK_INFO];
    umfpack_dl_defaults(control);
    control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    control[UMFPACK_ORDERING] = UMFPACK_ORDERING_AMD; /* whatever the version's default: it counts the entries */
    control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
    control[UMFPACK_SYM_PIVOT_TOLERANCE] = careful ? 1e-2 : 1e-6;
    void *symbolic = NULL;
    bool real = a->scalar == WG_REAL;
    long status =
        real ? umfpack_dl_symbolic(a->size, a->size, a->starts, a->rows, a->values, &symbolic, control, info)
             : umfpack_zl_symbolic(a->size, a->size, a->starts, a->rows, a->values, NULL, &symbolic, control, info);
    if (status == UMFPACK_OK && !factors_fit(a, careful, info, error))
        status = REFUSED;
    if (status == UMFPACK_OK) {
        wg_blas_enter();
        status = real ? umfpack_dl_numeric(a->starts, a->rows, a->values, symbolic, numeric, control, NULL)
                      : umfpack_zl_numeric(a->starts, a->rows, a->values, NULL, symbolic, numeric, control, NULL);
        wg_blas_leave();
    }
    if (real)
        umfpack_dl_free_symbolic(&symbolic);
    else
        umfpack_zl_free_symbolic(&symbolic);
    return status;
}

/* UMFPACK gives L by rows and its upper factor by columns, which are the rows of U D. */
static long extract_factor(void *numeric, int which, wg_factors *f) {
    long counts[2], ignored;
    if (f->scalar == WG_REAL)
        umfpack_dl_get_lunz(&counts[0], &counts[1], &ignored, &ignored, &ignored, numeric);
    else
        umfpack_zl_get_lunz(&counts[0], &counts[1], &ignored, &ignored, &ignored, numeric);
    wg_triangular *factor = &f->factors[which];
    *factor = (wg_triangular){.scalar = f->scalar, .size = f->size};
    wg_pool scratch = {0};
    long status = UMFPACK_ERROR_out_of_memory, *starts[2] = {NULL}, *wide[2] = {NULL};
    double *values[2] = {NULL};
    if (WG_TAKE(&f->pool, starts[which], f->size + 1) && WG_TAKE(&f->pool, values[which], f->scalar * counts[which]) &&
        WG_TAKE(&f->pool, factor->columns, counts[which]) && WG_TAKE(&scratch, wide[which], counts[which]))
        status = f->scalar == WG_REAL
                     ? umfpack_dl_get_numeric(starts[0], wide[0], values[0], starts[1], wide[1], values[1], NULL, NULL,
                                              NULL, NULL, NULL, numeric)
                     : umfpack_zl_get_numeric(starts[0], wide[0], values[0], NULL, starts[1], wide[1], values[1], NULL,
                                              NULL, NULL, NULL, NULL, NULL, NULL, numeric);
    factor->starts = starts[which];
    factor->values = values[which];
    for (long k = 0; status == UMFPACK_OK && k < counts[which]; k++) {
        factor->columns[k] = (int)wide[which][k];
        if (which == 1)
            wg_put(f->scalar, factor->values, k,
                   wg_get(f->scalar, factor->values, k) * wg_get(f->scalar, f->inverse_pivots, factor->columns[k]));
    }
    wg_pool_release(&scratch);
    return status;
}

static long extract(void *numeric, bool symmetric, wg_factors *f) {
    long *p = f->permutations[0], *q = f->permutations[1];
    long status = f->scalar == WG_REAL ? umfpack_dl_get_numeric(NULL, NULL, NULL, NULL, NULL, NULL, p, q,
                                                                f->inverse_pivots, NULL, NULL, numeric)
                                       : umfpack_zl_get_numeric(NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, p, q,
                                                                f->inverse_pivots, NULL, NULL, NULL, numeric);
    for (long k = 0; status == UMFPACK_OK && k < f->size; k++) {
        wg_put(f->scalar, f->inverse_pivots, k, 1 / wg_get(f->scalar, f->inverse_pivots, k));
        symmetric &= p[k] == q[k];
    }
    if (status == UMFPACK_OK)
        status = extract_factor(numeric, 0, f);
    f->factors[1] = f->factors[0];
    return status == UMFPACK_OK && !symmetric ? extract_factor(numeric, 1, f) : status;
}

static long factorise(wg_sparse *matrix, bool careful, wg_factors *f, wgmode_error *error) {
    size_t size = (size_t)matrix->size;
    *f = (wg_factors){.scalar = matrix->scalar, .size = matrix->size};
    if (!WG_TAKE(&f->pool, f->scales, size) || !WG_TAKE(&f->pool, f->inverse_pivots, f->scalar * size) ||
        !WG_TAKE(&f->pool, f->work, f->scalar * size) || !WG_TAKE(&f->pool, f->permutations[0], size) ||
        !WG_TAKE(&f->pool, f->permutations[1], size))
        return UMFPACK_ERROR_out_of_memory;
    if (size == 0)
        return UMFPACK_OK;
    scale_symmetrically(matrix, f->scales);
    void *numeric = NULL;
    long status = run_umfpack(matrix, careful, &numeric, error);
    wg_pool_release(&matrix->pool);
    if (status == UMFPACK_OK)
        status = extract(numeric, matrix->symmetric && !careful, f);
    if (f->scalar == WG_REAL)
        umfpack_dl_free_numeric(&numeric);
    else
        umfpack_zl_free_numeric(&numeric);
    return status;
}

wgmode_status wg_factorise(wg_sparse *matrix, bool careful, wg_factors **factors, wgmode_error *error) {
    *factors = malloc(sizeof **factors);
    long status = *factors ? factorise(matrix, careful, *factors, error) : UMFPACK_ERROR_out_of_memory;
    if (status == UMFPACK_OK)
        return WGMODE_OK;
    wg_factors_free(*factors);
    *factors = NULL;
    if (status == UMFPACK_WARNING_singular_matrix)
        return WGMODE_OK;
    if (status == REFUSED)
        return WGMODE_NO_MEMORY;
    if (status == UMFPACK_ERROR_out_of_memory)
        return WG_NO_MEMORY(error);
    return WG_FAIL(error, WGMODE_SOLVER_FAILED, "UMFPACK could not factorise the matrix (status %ld)", status);
}

void wg_factors_solve(wg_factors *f, bool transposed, double *x) {
    const long *from = f->permutations[transposed], *to = f->permutations[!transposed];
    for (long i = 0; i < f->size; i++)
        wg_put(f->scalar, f->work, i, f->scales[from[i]] * wg_get(f->scalar, x, from[i]));
    wg_triangular_forward(&f->factors[transposed], f->work);
    for (long i = 0; i < f->size; i++)
        wg_put(f->scalar, f->work, i, wg_get(f->scalar, f->work, i) * wg_get(f->scalar, f->inverse_pivots, i));
    wg_triangular_backward(&f->factors[!transposed], f->work);
    for (long i = 0; i < f->size; i++)
        wg_put(f->scalar, x, to[i], f->scales[to[i]] * wg_get(f->scalar, f->work, i));
}

void wg_factors_free(wg_factors *factors) {
    if (!factors)
        return;
    wg_pool_release(&factors->pool);
    free(factors);
}
