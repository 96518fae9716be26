/* The factors are copied out of UMFPACK and packed, for solves that are four times as fast as its own. Huge ones stay
 * inside, since the copy would double the peak of memory. */
#include "eigen/factors.h"

#include "base/costs.h"
#include "base/error.h"
#include "base/lanes.h"
#include "base/memory.h"
#include "eigen/lu.h"

#include <stdlib.h>

/* The most bytes that factorising may take if the factors are to be copied. */
static const double copying_limit = 12e9;

/* Of S A S, with the scaling S. */
struct wg_factors {
    wg_pool pool;
    wg_lu lu;
    int *unknowns[2]; /* that of each row, and of each column; in the order of the pivots if they are packed */
    double *scales;   /* [unknown] */
    double *work;
    bool packed;
    /* If so. */
    double *inverse_pivots;
    wg_triangular triangles[2]; /* L and U, which share their arrays if they are equal */
    /* If not. */
    double *solution, *lu_work;
    long *lu_indices;
};

/* Clears `symmetric` if a pivot left the diagonal. */
static wg_lu_outcome copy_pivots(wg_factors *f, bool *symmetric) {
    wg_scalar scalar = f->lu.scalar;
    int size = f->lu.size, *unknown_of = f->unknowns[0];
    if (!WG_TAKE(&f->pool, f->inverse_pivots, scalar * (size_t)size))
        return WG_LU_NO_MEMORY;
    wg_lu_outcome outcome = wg_lu_pivots(&f->lu, &f->pool, f->unknowns, f->inverse_pivots);
    for (int k = 0; outcome == WG_LU_DONE && k < size; k++) {
        wg_put(scalar, f->inverse_pivots, k, 1 / wg_get(scalar, f->inverse_pivots, k));
        for (int which = 0; which < 2; which++)
            f->unknowns[which][k] = unknown_of[f->unknowns[which][k]];
        *symmetric &= f->unknowns[0][k] == f->unknowns[1][k];
    }
    return outcome;
}

/* UMFPACK's copy goes as soon as it has been read. */
static wg_lu_outcome pack(wg_factors *f, const wg_panels *panels, bool symmetric) {
    wg_scalar scalar = f->lu.scalar;
    wg_lu_outcome outcome = copy_pivots(f, &symmetric);
    int last = symmetric ? 0 : 1;
    for (int which = 0; which <= last && outcome == WG_LU_DONE; which++) {
        wg_pool scratch = {0};
        wg_rows rows;
        outcome = wg_lu_triangle(&f->lu, which, &scratch, &rows);
        if (which == last)
            wg_lu_free(&f->lu);
        for (int k = 0; which == 1 && outcome == WG_LU_DONE && k < rows.starts[f->lu.size]; k++)
            wg_put(scalar, rows.values, k,
                   wg_get(scalar, rows.values, k) * wg_get(scalar, f->inverse_pivots, rows.columns[k]));
        f->triangles[which] = (wg_triangular){.scalar = scalar, .panels = *panels};
        if (outcome == WG_LU_DONE && !wg_triangular_pack(&rows, &f->pool, &f->triangles[which]))
            outcome = WG_LU_NO_MEMORY;
        wg_pool_release(&scratch);
    }
    f->triangles[1] = f->triangles[last];
    return outcome;
}

static wg_lu_outcome factorise(wg_factors *f, wg_sparse *matrix, const wg_fill *fill) {
    size_t size = (size_t)matrix->size, length = matrix->scalar * size;
    if (!WG_TAKE(&f->pool, f->work, length + WG_PANEL_DOUBLES) || !WG_TAKE(&f->pool, f->unknowns[0], size) ||
        !WG_TAKE(&f->pool, f->scales, size) || !wg_sparse_equilibrate(matrix, f->scales))
        return WG_LU_NO_MEMORY;
    if (size == 0)
        return WG_LU_DONE;
    f->unknowns[1] = f->unknowns[0];
    for (int k = 0; k < matrix->size; k++)
        f->unknowns[0][matrix->column_of[k]] = k;
    wg_lu_outcome outcome = wg_lu_factorise(&f->lu, matrix, fill);
    wg_pool_release(&matrix->pool);
    if (outcome != WG_LU_DONE)
        return outcome;
    if (f->packed)
        return pack(f, &fill->panels, matrix->symmetric && !f->lu.careful);
    bool done = WG_TAKE(&f->pool, f->solution, length) && WG_TAKE(&f->pool, f->lu_indices, size) &&
                WG_TAKE(&f->pool, f->lu_work, matrix->scalar * length);
    return done ? WG_LU_DONE : WG_LU_NO_MEMORY;
}

/* The costs are lower bounds, so a copy that could be done without must fit with room to spare. */
static wgmode_status choose_class(wg_factors *f, const wg_sparse *a, const wg_fill *fill, wgmode_error *error) {
    int copies = a->symmetric && !f->lu.careful ? 1 : 2;
    double entries = (double)a->starts[a->size], copying = wg_factors_cost(a->scalar, copies, entries, fill->entries);
    f->lu.wide = a->least_class > WG_SMALL || wg_lu_needs_wide(a, fill, f->lu.careful);
    f->packed = !f->lu.wide || (a->least_class < WG_HUGE && copying < copying_limit &&
                                wg_memory_check(1.5 * copying, a->sharers, NULL) == WGMODE_OK);
    return wg_memory_check(f->packed ? copying : wg_factors_cost(a->scalar, 0, entries, fill->entries), a->sharers,
                           error);
}

static wgmode_status fill_in(wg_factors *f, wg_sparse *matrix, bool *singular, wgmode_error *error) {
    wg_fill fill;
    if (!wg_fill_predict(matrix, &f->pool, &fill))
        return WG_NO_MEMORY(error);
    WG_TRY(choose_class(f, matrix, &fill, error));
    wg_lu_outcome outcome = factorise(f, matrix, &fill);
    *singular = outcome == WG_LU_SINGULAR;
    if (outcome == WG_LU_FAILED)
        return WG_FAIL(error, WGMODE_SOLVER_FAILED, "UMFPACK could not factorise the matrix (status %d)", f->lu.status);
    return outcome == WG_LU_NO_MEMORY ? WG_NO_MEMORY(error) : WGMODE_OK;
}

wgmode_status wg_factorise(wg_sparse *matrix, bool careful, wg_factors **factors, wgmode_error *error) {
    *factors = malloc(sizeof **factors);
    if (!*factors)
        return WG_NO_MEMORY(error);
    **factors = (wg_factors){.lu = {.scalar = matrix->scalar, .careful = careful}};
    bool singular = false;
    wgmode_status status = fill_in(*factors, matrix, &singular, error);
    if (status != WGMODE_OK || singular) {
        wg_factors_free(*factors);
        *factors = NULL;
    }
    return status;
}

WG_SPECIALISED void solve(wg_scalar scalar, wg_factors *f, bool transposed, double *x) {
    const int *from = f->unknowns[transposed], *to = f->unknowns[!transposed];
    double *work = f->work, *solution = f->packed ? work : f->solution;
    for (int i = 0; i < f->lu.size; i++)
        wg_put(scalar, work, i, f->scales[from[i]] * wg_get(scalar, x, from[i]));
    if (!f->packed) {
        wg_lu_solve(&f->lu, transposed, work, solution, f->lu_indices, f->lu_work);
    } else {
        wg_triangular_forward(&f->triangles[transposed], work);
        for (int i = 0; i < f->lu.size; i++)
            wg_put(scalar, work, i, wg_get(scalar, work, i) * wg_get(scalar, f->inverse_pivots, i));
        wg_triangular_backward(&f->triangles[!transposed], work);
    }
    for (int i = 0; i < f->lu.size; i++)
        wg_put(scalar, x, to[i], f->scales[to[i]] * wg_get(scalar, solution, i));
}

void wg_factors_solve(wg_factors *factors, bool transposed, double *x) {
    if (factors->lu.scalar == WG_REAL)
        solve(WG_REAL, factors, transposed, x);
    else
        solve(WG_COMPLEX, factors, transposed, x);
}

void wg_factors_free(wg_factors *factors) {
    if (!factors)
        return;
    wg_lu_free(&factors->lu);
    wg_pool_release(&factors->pool);
    free(factors);
}
