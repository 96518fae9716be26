#include "assemble/condensed.h"

#include "base/block.h"
#include "element/basis.h"

#include <string.h>

bool wg_condense_cell(wg_scalar scalar, double *block, wg_condensed_cell *cell) {
    int n = cell->shared + cell->interior;
    size_t shared = (size_t)cell->shared, interior = (size_t)cell->interior, height = wg_block_height(scalar, n);
    if (!wg_block_eliminate(scalar, n, n, cell->interior, true, block))
        return false;
    for (size_t j = 0; j < shared; j++)
        memcpy(cell->schur + scalar * shared * j, block + height * (interior + j) + scalar * interior,
               scalar * shared * sizeof *block);
    memcpy(cell->eliminators[0], block, height * interior * sizeof *block);
    for (size_t j = 0; j < interior && cell->eliminators[1] != cell->eliminators[0]; j++)
        for (size_t i = 0; i < (size_t)n; i++)
            wg_put(scalar, cell->eliminators[1] + height * j, i,
                   (i < interior ? 1 : -1) * wg_get(scalar, block + height * i, j));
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

/* The shared part of the right side loses B D^-1 f, and the interior part f becomes D^-1 f. In a search for modes its
 * axial entries, which come last, are 0. */
WG_SPECIALISED void eliminate(wg_scalar scalar, const wg_condensed_cell *cell, bool transposed, double *x) {
    double local[2 * WG_MAX_FUNCTIONS + WG_LANES], *inside = x + scalar * (size_t)cell->first_interior;
    int loaded = cell->interior;
    while (loaded > 0 && wg_get(scalar, inside, loaded - 1) == 0)
        loaded--;
    wg_block_multiply(scalar, cell->interior + cell->shared, loaded, cell->eliminators[transposed], inside, local);
    wg_scatter_add(scalar, cell->shared, cell->unknowns, local + scalar * (size_t)cell->interior, x);
    for (size_t k = 0; k < scalar * (size_t)cell->interior; k++)
        inside[k] = local[k];
}

/* The interior part loses D^-1 C times the shared one. */
WG_SPECIALISED void substitute(wg_scalar scalar, const wg_condensed_cell *cell, bool transposed, double *x) {
    double local[2 * WG_MAX_FUNCTIONS + WG_LANES], change[2 * WG_MAX_FUNCTIONS];
    double *inside = x + scalar * (size_t)cell->first_interior, *shared = local + scalar * (size_t)cell->interior;
    int n = cell->interior + cell->shared;
    WG_LANES_AT(local + scalar * (size_t)cell->interior / WG_LANES * WG_LANES) = (wg_lanes){0};
    WG_LANES_AT(shared + scalar * (size_t)cell->shared) = (wg_lanes){0};
    wg_gather(scalar, cell->shared, cell->unknowns, x, shared);
    wg_block_multiply_transposed(scalar, cell->interior, n, cell->interior, cell->eliminators[!transposed], local,
                                 change);
    for (size_t k = 0; k < scalar * (size_t)cell->interior; k++)
        inside[k] += change[k];
}

WG_SPECIALISED void solve(wg_scalar scalar, const wg_condensed *condensed, bool transposed, double *x) {
    for (int c = 0; c < condensed->cell_count; c++)
        if (condensed->cells[c].interior > 0)
            eliminate(scalar, &condensed->cells[c], transposed, x);
    wg_factors_solve(condensed->factors, transposed, x);
    for (int c = 0; c < condensed->cell_count; c++)
        if (condensed->cells[c].interior > 0)
            substitute(scalar, &condensed->cells[c], transposed, x);
}

WG_VECTORISED void wg_condensed_solve(const wg_condensed *condensed, bool transposed, double *x) {
    if (condensed->scalar == WG_REAL)
        solve(WG_REAL, condensed, transposed, x);
    else
        solve(WG_COMPLEX, condensed, transposed, x);
}
