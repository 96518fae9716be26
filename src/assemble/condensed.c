#include "assemble/condensed.h"

#include "element/basis.h"

#include <string.h>

bool wg_condense_cell(wg_scalar scalar, double *matrix, wg_condensed_cell *cell) {
    size_t shared = (size_t)cell->shared, interior = (size_t)cell->interior, n = shared + interior;
    for (size_t j = 0; j < shared; j++) {
        memcpy(cell->schur + scalar * shared * j, matrix + scalar * n * j, scalar * shared * sizeof *matrix);
        memcpy(cell->solved + scalar * interior * j, matrix + scalar * (shared + n * j),
               scalar * interior * sizeof *matrix);
    }
    if (interior == 0)
        return true;
    double *b = matrix + scalar * n * shared, *inverse = cell->solved + scalar * interior * shared;
    for (size_t j = 0; j < interior; j++)
        wg_put(scalar, inverse, j + interior * j, 1);
    if (!wg_solve_block(scalar, cell->interior, b + scalar * shared, (int)n, (int)n, cell->solved, cell->interior))
        return false;
    wg_gemm(scalar, WG_PLAIN, WG_PLAIN, cell->shared, cell->shared, cell->interior, -1, b, (int)n, cell->solved,
            cell->interior, 1, cell->schur, cell->shared);
    wg_gemm(scalar, WG_PLAIN, WG_PLAIN, cell->shared, cell->interior, cell->interior, 1, b, (int)n, inverse,
            cell->interior, 0, cell->absorbed, cell->shared);
    return true;
}

/* Where each shared unknown occurs. */
typedef struct {
    long *starts;
    struct {
        int cell, local;
    } * uses;
} incidence;

static bool find_uses(const wg_condensed *condensed, wg_pool *pool, incidence *index) {
    int size = condensed->shared_size;
    if (!WG_TAKE(pool, index->starts, size + 2))
        return false;
    for (int c = 0; c < condensed->cell_count; c++)
        for (int k = 0; k < condensed->cells[c].shared; k++)
            index->starts[condensed->cells[c].unknowns[k] + 2]++;
    for (int k = 0; k < size; k++)
        index->starts[k + 2] += index->starts[k + 1];
    if (!WG_TAKE(pool, index->uses, index->starts[size + 1]))
        return false;
    for (int c = 0; c < condensed->cell_count; c++)
        for (int k = 0; k < condensed->cells[c].shared; k++) {
            long use = index->starts[condensed->cells[c].unknowns[k] + 1]++;
            index->uses[use].cell = c;
            index->uses[use].local = k;
        }
    return true;
}

/* Goes through the rows in rising order, so each column comes out sorted. ends[column] moves on with each new entry;
 * without `rows` in the matrix that is all that happens. */
static void sweep_rows(const wg_condensed *condensed, const incidence *index, int *last_row, long *ends,
                       wg_sparse *matrix) {
    wg_scalar scalar = condensed->scalar;
    memset(last_row, -1, condensed->shared_size * sizeof *last_row);
    for (int row = 0; row < condensed->shared_size; row++)
        for (long use = index->starts[row]; use < index->starts[row + 1]; use++) {
            const wg_condensed_cell *cell = &condensed->cells[index->uses[use].cell];
            for (int j = 0; j < cell->shared; j++) {
                int column = cell->unknowns[j];
                ends[column] += last_row[column] != row;
                last_row[column] = row;
                if (!matrix->rows)
                    continue;
                long entry = ends[column] - 1;
                matrix->rows[entry] = row;
                wg_put(scalar, matrix->values, entry,
                       wg_get(scalar, matrix->values, entry) +
                           wg_get(scalar, cell->schur, index->uses[use].local + (size_t)cell->shared * j));
            }
        }
}

bool wg_condensed_gather(const wg_condensed *condensed, wg_sparse *matrix) {
    int size = condensed->shared_size, *last_row;
    long *ends;
    incidence index;
    wg_pool scratch = {0}, *pool = &matrix->pool;
    matrix->scalar = condensed->scalar;
    matrix->size = size;
    bool done = find_uses(condensed, &scratch, &index) && WG_TAKE(&scratch, last_row, size) &&
                WG_TAKE(pool, matrix->starts, size + 1);
    if (done) {
        sweep_rows(condensed, &index, last_row, matrix->starts + 1, matrix);
        for (int column = 0; column < size; column++)
            matrix->starts[column + 1] += matrix->starts[column];
        done = WG_COPY(&scratch, ends, matrix->starts, size) && WG_TAKE(pool, matrix->rows, matrix->starts[size]) &&
               WG_TAKE(pool, matrix->values, matrix->scalar * matrix->starts[size]);
    }
    if (done)
        sweep_rows(condensed, &index, last_row, ends, matrix);
    pool->failed |= scratch.failed;
    wg_pool_release(&scratch);
    return done;
}

/* The shared part of the right side loses B D^-1 f, or (D^-1 C)^T f, and the interior part f becomes D^-1 f. */
static void eliminate(wg_scalar scalar, const wg_condensed_cell *cell, bool transposed, double *x) {
    double local[2 * WG_MAX_FUNCTIONS], *inside = x + scalar * (size_t)cell->unknowns[cell->shared];
    double *local_inside = local + scalar * (size_t)cell->shared;
    if (transposed) {
        wg_gemv(scalar, WG_TRANSPOSED, cell->interior, cell->shared + cell->interior, -1, cell->solved, inside, 0,
                local);
    } else {
        if (cell->shared > 0)
            wg_gemv(scalar, WG_PLAIN, cell->shared, cell->interior, -1, cell->absorbed, inside, 0, local);
        wg_gemv(scalar, WG_PLAIN, cell->interior, cell->interior, -1,
                cell->solved + scalar * (size_t)cell->interior * cell->shared, inside, 0, local_inside);
    }
    wg_scatter_add(scalar, cell->shared, cell->unknowns, local, x);
    for (size_t k = 0; k < scalar * (size_t)cell->interior; k++)
        inside[k] = -local_inside[k];
}

static void substitute(wg_scalar scalar, const wg_condensed_cell *cell, bool transposed, double *x) {
    double local[2 * WG_MAX_FUNCTIONS], *inside = x + scalar * (size_t)cell->unknowns[cell->shared];
    wg_gather(scalar, cell->shared, cell->unknowns, x, local);
    if (transposed)
        wg_gemv(scalar, WG_TRANSPOSED, cell->shared, cell->interior, -1, cell->absorbed, local, 1, inside);
    else
        wg_gemv(scalar, WG_PLAIN, cell->interior, cell->shared, -1, cell->solved, local, 1, inside);
}

void wg_condensed_solve(const wg_condensed *condensed, bool transposed, double *x) {
    for (int c = 0; c < condensed->cell_count; c++)
        if (condensed->cells[c].interior > 0)
            eliminate(condensed->scalar, &condensed->cells[c], transposed, x);
    wg_factors_solve(condensed->factors, transposed, x);
    for (int c = 0; c < condensed->cell_count; c++)
        if (condensed->cells[c].interior > 0 && condensed->cells[c].shared > 0)
            substitute(condensed->scalar, &condensed->cells[c], transposed, x);
}
