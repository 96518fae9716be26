#include "assemble/pencil.h"

#include "assemble/builder.h"
#include "base/clock.h"
#include "base/costs.h"
#include "base/error.h"
#include "base/memory.h"

#include <math.h>
#include <string.h>

/* The functions in use, shared ones first. Returns how many those are. */
static int select_functions(const wg_space *space, int cell, wg_selection *selection) {
    size_t first = space->first_row[cell];
    int shared = 0, count = (int)(space->first_row[cell + 1] - first);
    selection->count = 0;
    for (int interior = 0; interior < 2; interior++) {
        shared = selection->count;
        for (int k = 0; k < count; k++) {
            int unknown = space->unknown_of[first + k];
            if (unknown >= 0 && (unknown >= space->shared_size) == interior) {
                selection->functions[selection->count] = k;
                selection->signs[selection->count++] = space->signs[first + k];
            }
        }
    }
    return shared;
}

static wgmode_status check_memory(const wg_pencil *pencil, wgmode_error *error) {
    const wg_physics *physics = pencil->space->physics;
    double kept = 0, complements = 0;
    for (int c = 0; c < pencil->inverse.cell_count; c++) {
        wg_selection selection;
        double shared = select_functions(pencil->space, c, &selection), n = selection.count;
        kept += (pencil->product_count + 1) * n * n - shared * shared;
        complements += shared * shared;
    }
    return wg_memory_check(wg_pencil_cost(pencil->inverse.scalar, physics->symmetric, kept, complements),
                           physics->sharers, error);
}

static bool lay_out_cells(wg_pencil *pencil, wg_pool *scratch) {
    const wg_space *space = pencil->space;
    wg_condensed *inverse = &pencil->inverse;
    size_t scalar = inverse->scalar, products = 0, eliminations = 0, complements = 0;
    int *unknowns;
    if (!WG_TAKE(&pencil->pool, inverse->cells, inverse->cell_count) ||
        !WG_TAKE(&pencil->pool, pencil->products, inverse->cell_count) ||
        !WG_TAKE(&pencil->pool, unknowns, wg_row_count(space)))
        return false;
    for (int c = 0; c < inverse->cell_count; c++) {
        wg_selection selection;
        size_t shared = (size_t)select_functions(space, c, &selection), n = (size_t)selection.count;
        inverse->cells[c] =
            (wg_condensed_cell){.shared = (int)shared, .interior = (int)(n - shared), .unknowns = unknowns};
        for (size_t k = 0; k < n; k++)
            *unknowns++ = space->unknown_of[space->first_row[c] + selection.functions[k]];
        products += pencil->product_count * n * n;
        eliminations += n * n - shared * shared;
        complements += shared * shared;
    }
    double *product, *elimination, *complement;
    if (!WG_TAKE(&pencil->pool, product, scalar * products) ||
        !WG_TAKE(&pencil->pool, elimination, scalar * eliminations) ||
        !WG_TAKE(scratch, complement, scalar * complements))
        return false;
    for (int c = 0; c < inverse->cell_count; c++) {
        wg_condensed_cell *cell = &inverse->cells[c];
        size_t shared = (size_t)cell->shared, interior = (size_t)cell->interior, n = shared + interior;
        pencil->products[c] = product;
        cell->schur = complement;
        cell->solved = elimination;
        cell->absorbed = elimination + scalar * interior * n;
        product += scalar * pencil->product_count * n * n;
        complement += scalar * shared * shared;
        elimination += scalar * (n * n - shared * shared);
    }
    return true;
}

static double companion_balance(const wg_pencil *pencil) {
    return 10 / sqrt(pencil->space->physics->top);
}

static bool build_cells(wg_pencil *pencil, wg_builder *builder, double *matrix) {
    const wg_space *space = pencil->space;
    wg_scalar scalar = pencil->inverse.scalar;
    double complex beta0 = pencil->beta0;
    wg_powers shifted = wg_powers_at(beta0),
              products[2] = {{{0, 1 / beta0, 1}}, {{0, 0, 1 / companion_balance(pencil)}}};
    if (space->physics->quadratic)
        products[0] = (wg_powers){{0, 1, 2 * beta0}};
    for (int c = 0; c < space->grid.cell_count; c++) {
        wg_selection selection;
        select_functions(space, c, &selection);
        wg_builder_visit(builder, c, space->grid.cells[c].order);
        for (int k = 0; k < pencil->product_count; k++)
            wg_builder_matrix(builder, &products[k], &selection, scalar,
                              pencil->products[c] + scalar * (size_t)k * selection.count * selection.count);
        wg_builder_matrix(builder, &shifted, &selection, scalar, matrix);
        if (!wg_condense_cell(scalar, matrix, &pencil->inverse.cells[c]))
            return false;
    }
    return true;
}

wgmode_status wg_pencil_open(wg_pencil *pencil, const wg_space *space, double complex beta0, bool careful,
                             wg_timings *timings, wgmode_error *error) {
    double start = wg_seconds(), *matrix;
    wg_scalar scalar = space->physics->real && cimag(beta0) == 0 ? WG_REAL : WG_COMPLEX;
    *pencil = (wg_pencil){.space = space,
                          .beta0 = beta0,
                          .inverse = {scalar, space->grid.cell_count, space->shared_size, NULL, NULL},
                          .product_count = space->physics->quadratic ? 2 : 1};
    WG_TRY(check_memory(pencil, error));
    size_t largest = (size_t)wg_function_count(space->max_order);
    wg_pool scratch = {0};
    wg_builder builder;
    wg_sparse sparse = {.symmetric = space->physics->symmetric, .sharers = space->physics->sharers};
    bool assembled = WG_TAKE(&pencil->pool, pencil->solution, scalar * (size_t)space->size) &&
                     lay_out_cells(pencil, &scratch) && wg_builder_open(&builder, space, &scratch) &&
                     WG_TAKE(&scratch, matrix, scalar * largest * largest) && build_cells(pencil, &builder, matrix) &&
                     wg_condensed_gather(&pencil->inverse, &sparse);
    bool starved = pencil->pool.failed || scratch.failed || sparse.pool.failed;
    wg_pool_release(&scratch);
    double middle = wg_seconds();
    wgmode_status status = starved     ? WG_NO_MEMORY(error)
                           : assembled ? wg_factorise(&sparse, careful, &pencil->inverse.factors, error)
                                       : WGMODE_OK;
    wg_pool_release(&sparse.pool);
    timings->assembly += middle - start;
    timings->factorisation += wg_seconds() - middle;
    return status;
}

void wg_pencil_close(wg_pencil *pencil) {
    wg_factors_free(pencil->inverse.factors);
    wg_pool_release(&pencil->pool);
    pencil->inverse.factors = NULL;
}

/* out[k] += (product k) z */
static void multiply(const wg_pencil *pencil, double *out) {
    wg_scalar scalar = pencil->inverse.scalar;
    for (int c = 0; c < pencil->inverse.cell_count; c++) {
        const wg_condensed_cell *cell = &pencil->inverse.cells[c];
        int n = cell->shared + cell->interior;
        double local[2 * WG_MAX_FUNCTIONS], image[2 * WG_MAX_FUNCTIONS];
        wg_gather(scalar, n, cell->unknowns, pencil->solution, local);
        for (size_t k = 0; k < (size_t)pencil->product_count && n > 0; k++) {
            wg_gemv(scalar, pencil->transposed ? WG_TRANSPOSED : WG_PLAIN, n, n, 1,
                    pencil->products[c] + scalar * k * n * n, local, 0, image);
            wg_scatter_add(scalar, n, cell->unknowns, image, out + scalar * k * pencil->space->size);
        }
    }
}

static void drop_axial(const wg_pencil *pencil, double *x) {
    for (int k = 0; k < pencil->space->size; k++)
        if (pencil->space->is_axial[k])
            wg_put(pencil->inverse.scalar, x, k, 0);
}

static void apply(void *context, const double *in, double *out) {
    wg_pencil *pencil = context;
    bool quadratic = pencil->space->physics->quadratic;
    size_t length = pencil->inverse.scalar * (size_t)pencil->space->size;
    memcpy(pencil->solution, in, length * sizeof *in);
    if (!quadratic)
        drop_axial(pencil, pencil->solution);
    wg_condensed_solve(&pencil->inverse, pencil->transposed, pencil->solution);
    memset(out, 0, pencil->product_count * length * sizeof *out);
    multiply(pencil, out);
    if (!quadratic) {
        drop_axial(pencil, out);
        return;
    }
    double balance = companion_balance(pencil);
    for (size_t k = 0; k < length; k++)
        out[k] -= balance * in[length + k];
}

wg_operator wg_pencil_operator(wg_pencil *pencil) {
    return (wg_operator){pencil->inverse.scalar, pencil->product_count * pencil->space->size, apply, pencil,
                         pencil->space->physics->sharers};
}

double complex wg_pencil_beta(const wg_pencil *pencil, double complex theta) {
    if (pencil->space->physics->quadratic)
        return pencil->beta0 - 1 / theta;
    return wg_forward_root(pencil->beta0 * pencil->beta0 - 1 / theta);
}

void wg_pencil_finish_mode(const wg_pencil *pencil, double complex beta, double complex *vector) {
    if (pencil->space->physics->quadratic)
        return;
    double complex ratio = beta / pencil->beta0;
    for (int k = 0; k < pencil->space->size; k++)
        if (pencil->space->is_axial[k])
            vector[k] *= ratio;
}

double wg_pencil_distance(const wg_pencil *pencil, double complex square) {
    if (pencil->space->physics->quadratic)
        return cabs(wg_forward_root(square) - pencil->beta0);
    return cabs(square - pencil->beta0 * pencil->beta0);
}

double wg_pencil_lowest_within(const wg_pencil *pencil, double distance) {
    double shift = creal(pencil->beta0 * pencil->beta0), root = sqrt(fabs(shift));
    if (!pencil->space->physics->quadratic)
        return shift - distance;
    if (shift < 0)
        return -(root + distance) * (root + distance);
    return distance < root ? (root - distance) * (root - distance) : shift - distance * distance;
}
