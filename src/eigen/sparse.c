#include "eigen/sparse.h"

#include "base/error.h"
#include "base/pool.h"

#include <math.h>
#include <stdlib.h>
#include <umfpack.h>

_Static_assert(sizeof(long) == sizeof(SuiteSparse_long), "UMFPACK's wide index is a long");

struct wg_factors {
    wg_pool pool;
    wg_scalar scalar;
    long size;
    double control[UMFPACK_CONTROL];
    void *numeric;
    double *scales, *right_side, *work;
    long *index_work;
};

/* D A D with a diagonal of modulus 1, so that a small pivot means the same in every row. */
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

static long run_umfpack(const wg_sparse *a, wg_factors *f) {
    void *symbolic = NULL;
    long status;
    if (a->scalar == WG_REAL) {
        status = umfpack_dl_symbolic(a->size, a->size, a->starts, a->rows, a->values, &symbolic, f->control, NULL);
        if (status == UMFPACK_OK)
            status = umfpack_dl_numeric(a->starts, a->rows, a->values, symbolic, &f->numeric, f->control, NULL);
        umfpack_dl_free_symbolic(&symbolic);
    } else {
        status =
            umfpack_zl_symbolic(a->size, a->size, a->starts, a->rows, a->values, NULL, &symbolic, f->control, NULL);
        if (status == UMFPACK_OK)
            status = umfpack_zl_numeric(a->starts, a->rows, a->values, NULL, symbolic, &f->numeric, f->control, NULL);
        umfpack_zl_free_symbolic(&symbolic);
    }
    return status;
}

wgmode_status wg_factorise(wg_sparse *matrix, bool careful, wg_factors **factors, wgmode_error *error) {
    wg_factors *f = calloc(1, sizeof *f);
    *factors = NULL;
    size_t size = (size_t)matrix->size;
    if (!f || !WG_TAKE(&f->pool, f->scales, size) || !WG_TAKE(&f->pool, f->right_side, matrix->scalar * size) ||
        !WG_TAKE(&f->pool, f->work, 4 * size) || !WG_TAKE(&f->pool, f->index_work, size)) {
        wg_factors_free(f);
        return WG_NO_MEMORY(error);
    }
    f->scalar = matrix->scalar;
    f->size = matrix->size;
    umfpack_dl_defaults(f->control);
    f->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    f->control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
    f->control[UMFPACK_IRSTEP] = 0;
    f->control[UMFPACK_SYM_PIVOT_TOLERANCE] = careful ? 1e-2 : 1e-6;
    scale_symmetrically(matrix, f->scales);
    long status = size > 0 ? run_umfpack(matrix, f) : UMFPACK_OK;
    if (status == UMFPACK_OK) {
        *factors = f;
        return WGMODE_OK;
    }
    wg_factors_free(f);
    if (status == UMFPACK_WARNING_singular_matrix)
        return WGMODE_OK;
    if (status == UMFPACK_ERROR_out_of_memory)
        return WG_NO_MEMORY(error);
    return WG_FAIL(error, WGMODE_SOLVER_FAILED, "UMFPACK could not factorise the matrix (status %ld)", status);
}

void wg_factors_solve(wg_factors *f, bool transposed, double *x) {
    if (f->size == 0)
        return;
    for (long i = 0; i < f->size; i++)
        wg_put(f->scalar, f->right_side, i, f->scales[i] * wg_get(f->scalar, x, i));
    long system = transposed ? UMFPACK_Aat : UMFPACK_A;
    if (f->scalar == WG_REAL)
        umfpack_dl_wsolve(system, NULL, NULL, NULL, x, f->right_side, f->numeric, f->control, NULL, f->index_work,
                          f->work);
    else
        umfpack_zl_wsolve(system, NULL, NULL, NULL, NULL, x, NULL, f->right_side, NULL, f->numeric, f->control, NULL,
                          f->index_work, f->work);
    for (long i = 0; i < f->size; i++)
        wg_put(f->scalar, x, i, f->scales[i] * wg_get(f->scalar, x, i));
}

void wg_factors_free(wg_factors *factors) {
    if (!factors)
        return;
    if (factors->scalar == WG_REAL)
        umfpack_dl_free_numeric(&factors->numeric);
    else
        umfpack_zl_free_numeric(&factors->numeric);
    wg_pool_release(&factors->pool);
    free(factors);
}
