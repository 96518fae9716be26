#include "eigen/lu.h"

#include "base/blas.h"

#include <limits.h>
#include <string.h>
#include <umfpack.h>

/* Calls the right interface, with the arguments for a real matrix or those for a complex one. */
#define CALL(lu, name, if_real, if_complex)                                                                            \
    ((lu)->scalar == WG_REAL ? ((lu)->wide ? umfpack_dl_##name if_real : umfpack_di_##name if_real)                    \
                             : ((lu)->wide ? umfpack_zl_##name if_complex : umfpack_zi_##name if_complex))

static wg_lu_outcome note(wg_lu *lu, long status) {
    lu->status = (int)status;
    return status == UMFPACK_OK                        ? WG_LU_DONE
           : status == UMFPACK_WARNING_singular_matrix ? WG_LU_SINGULAR
           : status == UMFPACK_ERROR_out_of_memory     ? WG_LU_NO_MEMORY
                                                       : WG_LU_FAILED;
}

/* In bytes: for both factors, what is left of the matrix, and the fronts. UMFPACK's own estimate allows for any pivot
 * order, and is many times too high. */
static double work_space(const wg_sparse *a, const wg_fill *fill) {
    double front = (double)fill->tallest * fill->tallest;
    return 8.0 * a->scalar * (2.1 * fill->entries + 0.3 * (double)a->starts[a->size] + 2 * front);
}

/* With 32-bit indices the work space cannot grow past 2 GB, and pivots off the diagonal need more of it. */
bool wg_lu_needs_wide(const wg_sparse *matrix, const wg_fill *fill, bool careful) {
    return work_space(matrix, fill) * (careful ? 4 : 2) > INT_MAX;
}

static void *take_indices(const wg_lu *lu, wg_pool *pool, long count) {
    return wg_pool_take(pool, (size_t)count, lu->wide ? sizeof(long) : sizeof(int));
}

/* Makes them ints, where they are. */
static void narrow(const wg_lu *lu, void *indices, long count) {
    for (long k = 0; lu->wide && k < count; k++)
        memcpy((int *)indices + k, &(int){(int)((long *)indices)[k]}, sizeof(int));
}

static void put_index(bool wide, void *indices, long k, long value) {
    if (wide)
        ((long *)indices)[k] = value;
    else
        ((int *)indices)[k] = (int)value;
}

static void list_pattern(const wg_sparse *a, bool wide, void *starts, void *rows, void *order) {
    const wg_graph *graph = &a->graph;
    long k = 0;
    for (int node = 0; node < graph->count; node++)
        for (int column = a->first[node]; column < a->first[node + 1]; column++) {
            for (int n = graph->starts[node]; n < graph->starts[node + 1]; n++)
                for (int row = a->first[graph->neighbours[n]], end = a->first[graph->neighbours[n] + 1]; row < end;
                     row++)
                    put_index(wide, rows, k++, row);
            put_index(wide, starts, column + 1, k);
            put_index(wide, order, column, column);
        }
}

wg_lu_outcome wg_lu_factorise(wg_lu *lu, wg_sparse *matrix, const wg_fill *fill) {
    int n = lu->size = matrix->size;
    void *starts = take_indices(lu, &matrix->pool, n + 1), *rows = take_indices(lu, &matrix->pool, matrix->starts[n]);
    void *order = take_indices(lu, &matrix->pool, n), *symbolic = NULL;
    if (!starts || !rows || !order)
        return WG_LU_NO_MEMORY;
    list_pattern(matrix, lu->wide, starts, rows, order);
    double control[UMFPACK_CONTROL], info[UMFPACK_INFO];
    umfpack_di_defaults(control);
    control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    control[UMFPACK_SINGLETONS] = 0;
    control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
    control[UMFPACK_SYM_PIVOT_TOLERANCE] = lu->careful ? 1e-2 : 1e-6;
    long status = CALL(lu, qsymbolic, (n, n, starts, rows, NULL, order, &symbolic, control, info),
                       (n, n, starts, rows, NULL, NULL, order, &symbolic, control, info));
    if (status != UMFPACK_OK)
        return note(lu, status);
    /* Spare room saves a garbage collection, but the largest matrices cannot afford it. */
    control[UMFPACK_ALLOC_INIT] = -(lu->wide ? 1 : 1.5) * work_space(matrix, fill) / info[UMFPACK_SIZE_OF_UNIT];
    wg_blas_enter();
    status = CALL(lu, numeric, (starts, rows, matrix->values, symbolic, &lu->numeric, control, info),
                  (starts, rows, matrix->values, NULL, symbolic, &lu->numeric, control, info));
    wg_blas_leave();
    lu->entries[0] = (long)info[UMFPACK_LNZ];
    lu->entries[1] = (long)info[UMFPACK_UNZ];
    CALL(lu, free_symbolic, (&symbolic), (&symbolic));
    return note(lu, status);
}

void wg_lu_free(wg_lu *lu) {
    CALL(lu, free_numeric, (&lu->numeric), (&lu->numeric));
}

wg_lu_outcome wg_lu_pivots(wg_lu *lu, wg_pool *pool, int *orders[2], double *pivots) {
    void *p = orders[0] = take_indices(lu, pool, lu->size), *q = orders[1] = take_indices(lu, pool, lu->size);
    if (!p || !q)
        return WG_LU_NO_MEMORY;
    long status = CALL(lu, get_numeric, (NULL, NULL, NULL, NULL, NULL, NULL, p, q, pivots, NULL, NULL, lu->numeric),
                       (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, p, q, pivots, NULL, NULL, NULL, lu->numeric));
    narrow(lu, p, lu->size);
    narrow(lu, q, lu->size);
    return note(lu, status);
}

/* UMFPACK gives L by rows and its upper factor by columns, which are the rows of U D. */
wg_lu_outcome wg_lu_triangle(wg_lu *lu, int which, wg_pool *pool, wg_rows *rows) {
    void *p[2] = {NULL}, *i[2] = {NULL}, *x[2] = {NULL};
    p[which] = rows->starts = take_indices(lu, pool, lu->size + 1);
    i[which] = rows->columns = take_indices(lu, pool, lu->entries[which]);
    x[which] = rows->values = wg_pool_take(pool, lu->scalar * (size_t)lu->entries[which], sizeof(double));
    if (!p[which] || !i[which] || !x[which] || lu->entries[which] > INT_MAX)
        return WG_LU_NO_MEMORY;
    long status =
        CALL(lu, get_numeric, (p[0], i[0], x[0], p[1], i[1], x[1], NULL, NULL, NULL, NULL, NULL, lu->numeric),
             (p[0], i[0], x[0], NULL, p[1], i[1], x[1], NULL, NULL, NULL, NULL, NULL, NULL, NULL, lu->numeric));
    narrow(lu, p[which], lu->size + 1);
    narrow(lu, i[which], lu->entries[which]);
    return note(lu, status);
}

/* Without refinement it reads no matrix, and it allocates nothing, so it cannot fail. */
void wg_lu_solve(const wg_lu *lu, bool transposed, const double *b, double *x, long *indices, double *work) {
    double control[UMFPACK_CONTROL];
    umfpack_dl_defaults(control);
    control[UMFPACK_IRSTEP] = 0;
    long system = transposed ? UMFPACK_Aat : UMFPACK_A;
    if (lu->scalar == WG_REAL)
        umfpack_dl_wsolve(system, NULL, NULL, NULL, x, b, lu->numeric, control, NULL, indices, work);
    else
        umfpack_zl_wsolve(system, NULL, NULL, NULL, NULL, x, NULL, b, NULL, lu->numeric, control, NULL, indices, work);
}
