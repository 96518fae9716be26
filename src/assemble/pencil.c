#include "assemble/pencil.h"

#include "assemble/builder.h"
#include "assemble/nodes.h"
#include "base/clock.h"
#include "base/costs.h"
#include "base/error.h"
#include "base/memory.h"

#include <math.h>
#include <string.h>

static void add_function(wg_selection *selection, int function, double sign) {
    selection->functions[selection->count] = function;
    selection->signs[selection->count++] = sign;
}

/* The functions in use, interior ones first. Returns how many those are. */
static int select_functions(const wg_space *space, int cell, wg_selection *selection) {
    size_t first = space->first_row[cell];
    int count = (int)(space->first_row[cell + 1] - first);
    const int *unknowns = space->unknown_of + first;
    selection->count = 0;
    for (int k = 0; k < count; k++)
        if (unknowns[k] >= space->shared_size)
            add_function(selection, k, space->signs[first + k]);
    int interior = selection->count;
    for (int k = 0; k < count; k++)
        if (unknowns[k] >= 0 && unknowns[k] < space->shared_size)
            add_function(selection, k, space->signs[first + k]);
    return interior;
}

/* Those of a wg_pencil_cell. Partners have the same sign. */
static void select_transverse(const wg_space *space, int cell, wg_selection *selection, int (*unknowns)[2]) {
    const wg_table *table = wg_cell_table(space, cell, WG_RULE_MATRIX);
    const int *unknown_of = space->unknown_of + space->first_row[cell];
    selection->count = 0;
    for (int k = 0; k < wg_block_size(table->order, WG_TRANSVERSE); k++) {
        int partner = table->functions[k].partner, pair[2] = {unknown_of[k], partner < 0 ? -1 : unknown_of[partner]};
        if (pair[0] < 0 && pair[1] < 0)
            continue;
        for (int block = 0; block < 2; block++)
            unknowns[selection->count][block] = pair[block] < 0 ? space->size : pair[block];
        add_function(selection, k, space->signs[space->first_row[cell] + k]);
    }
}

/* The doubles of all cells: those that stay, and those of the Schur complements. */
typedef struct {
    size_t kept, complements;
} storage;

static size_t eliminator_count(const wg_pencil *pencil) {
    return pencil->space->physics->symmetric ? 1 : 2;
}

static bool list_unknowns(wg_pencil *pencil, storage *needed) {
    const wg_space *space = pencil->space;
    wg_condensed *inverse = &pencil->inverse;
    int *unknowns, (*pairs)[2];
    if (!WG_TAKE(&pencil->pool, inverse->cells, inverse->cell_count) ||
        !WG_TAKE(&pencil->pool, pencil->cells, inverse->cell_count) ||
        !WG_TAKE(&pencil->pool, unknowns, wg_row_count(space)) || !WG_TAKE(&pencil->pool, pairs, wg_row_count(space)))
        return false;
    for (int c = 0; c < inverse->cell_count; c++) {
        wg_selection selection;
        const int *unknown_of = space->unknown_of + space->first_row[c];
        int interior = select_functions(space, c, &selection), n = selection.count, shared = n - interior;
        inverse->cells[c] = (wg_condensed_cell){.shared = shared,
                                                .interior = interior,
                                                .first_interior = interior > 0 ? unknown_of[selection.functions[0]] : 0,
                                                .unknowns = unknowns};
        for (int k = interior; k < n; k++)
            *unknowns++ = unknown_of[selection.functions[k]];
        select_transverse(space, c, &selection, pairs);
        pencil->cells[c] = (wg_pencil_cell){.count = selection.count, .unknowns = pairs};
        pairs += selection.count;
        needed->kept += wg_block_height(inverse->scalar, selection.count) * selection.count +
                        wg_block_height(inverse->scalar, n) *
                            (eliminator_count(pencil) * interior + (space->physics->quadratic ? n : 0));
        needed->complements += inverse->scalar * (size_t)shared * shared;
    }
    return true;
}

/* Matrices that one loop reads in turn lie together. */
static bool lay_out_cells(wg_pencil *pencil, size_t kept) {
    wg_condensed *inverse = &pencil->inverse;
    double *next;
    if (!WG_TAKE(&pencil->pool, next, kept + WG_LANES))
        return false;
    next += -((uintptr_t)next / sizeof *next) % WG_LANES;
    for (size_t which = 0; which < eliminator_count(pencil); which++)
        for (wg_condensed_cell *cell = inverse->cells; cell < inverse->cells + inverse->cell_count; cell++) {
            cell->eliminators[which] = cell->eliminators[1] = next;
            next += wg_block_height(inverse->scalar, cell->interior + cell->shared) * cell->interior;
        }
    for (int c = 0; c < inverse->cell_count; c++) {
        wg_pencil_cell *cell = &pencil->cells[c];
        int n = inverse->cells[c].interior + inverse->cells[c].shared;
        cell->mass = next;
        next += wg_block_height(inverse->scalar, cell->count) * cell->count;
        cell->slope = pencil->space->physics->quadratic ? next : NULL;
        next += cell->slope ? wg_block_height(inverse->scalar, n) * n : 0;
    }
    return true;
}

static bool build_cell(wg_pencil *pencil, wg_builder *builder, int c, double *block, wg_sparse *matrix) {
    const wg_space *space = pencil->space;
    wg_scalar scalar = pencil->inverse.scalar;
    wg_pencil_cell *cell = &pencil->cells[c];
    wg_selection selection;
    wg_builder_visit(builder, c, space->grid.cells[c].order, NULL);
    select_transverse(space, c, &selection, cell->unknowns);
    wg_builder_mass(builder, &selection, scalar, cell->mass);
    select_functions(space, c, &selection);
    if (cell->slope)
        wg_builder_matrix(builder, &(wg_powers){{0, 1, 2 * pencil->beta0}}, &selection, scalar, cell->slope);
    wg_powers shifted = wg_powers_at(pencil->beta0);
    wg_builder_matrix(builder, &shifted, &selection, scalar, block);
    return wg_condense_cell(scalar, block, &pencil->inverse.cells[c], matrix);
}

/* Order by order, so that each table stays in the cache. */
static bool build_cells(wg_pencil *pencil, wg_pool *scratch, wg_sparse *matrix) {
    const wg_space *space = pencil->space;
    int largest = wg_function_count(space->max_order);
    wg_builder builder;
    double *block;
    if (!wg_builder_open(&builder, space, scratch) ||
        !WG_TAKE(scratch, block, wg_block_height(pencil->inverse.scalar, largest) * largest + WG_LANES))
        return false;
    block += -((uintptr_t)block / sizeof *block) % WG_LANES;
    for (int order = 1; order <= space->max_order; order++)
        for (int c = 0; c < space->grid.cell_count; c++)
            if (space->grid.cells[c].order == order && !build_cell(pencil, &builder, c, block, matrix))
                return false;
    return true;
}

wgmode_status wg_pencil_open(wg_pencil *pencil, const wg_space *space, double complex beta0, bool careful,
                             wg_timings *timings, wgmode_error *error) {
    double start = wg_seconds();
    const wg_physics *physics = space->physics;
    wg_scalar scalar = physics->real && cimag(beta0) == 0 ? WG_REAL : WG_COMPLEX;
    *pencil = (wg_pencil){.space = space, .beta0 = beta0, .inverse = {scalar, space->grid.cell_count, NULL, NULL}};
    storage needed = {0};
    if (!list_unknowns(pencil, &needed))
        return WG_NO_MEMORY(error);
    WG_TRY(wg_memory_check(wg_pencil_cost(scalar, (double)needed.kept / scalar, (double)needed.complements / scalar),
                           physics->sharers, error));
    wg_pool scratch = {0};
    wg_sparse sparse;
    bool ready = wg_nodes_open_matrix(space, scalar, &sparse) &&
                 WG_TAKE(&pencil->pool, pencil->solution, scalar * ((size_t)space->size + 1)) &&
                 lay_out_cells(pencil, needed.kept);
    bool assembled = ready && build_cells(pencil, &scratch, &sparse), starved = !ready || scratch.failed;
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

WG_SPECIALISED void multiply_block(wg_scalar scalar, bool transposed, int n, const double *block, double *x,
                                   double *y) {
    if (transposed) {
        WG_LANES_AT(x + scalar * (size_t)n) = (wg_lanes){0};
        wg_block_multiply_transposed(scalar, 0, n, n, block, x, y);
    } else {
        wg_block_multiply(scalar, n, n, block, x, y);
    }
}

/* out += A2 (transverse phi_t + axial grad psi) */
WG_SPECIALISED void add_masses(wg_scalar scalar, const wg_pencil *pencil, double transverse, double complex axial,
                               double *out) {
    const double *z = pencil->solution;
    for (const wg_pencil_cell *cell = pencil->cells; cell < pencil->cells + pencil->inverse.cell_count; cell++) {
        double local[2 * WG_MAX_FUNCTIONS + WG_LANES], image[2 * WG_MAX_FUNCTIONS + WG_LANES];
        for (int k = 0; k < cell->count; k++) {
            double complex psi = wg_get(scalar, z, cell->unknowns[k][WG_AXIAL]);
            wg_put(scalar, local, k,
                   transverse * wg_get(scalar, z, cell->unknowns[k][WG_TRANSVERSE]) +
                       (scalar == WG_REAL ? creal(axial) * creal(psi) : axial * psi));
        }
        multiply_block(scalar, pencil->transposed, cell->count, cell->mass, local, image);
        for (int k = 0; k < cell->count; k++)
            if (cell->unknowns[k][WG_TRANSVERSE] < pencil->space->size)
                wg_scatter_add(scalar, 1, cell->unknowns[k], image + scalar * (size_t)k, out);
    }
}

static void add_slopes(const wg_pencil *pencil, double *out) {
    wg_scalar scalar = pencil->inverse.scalar;
    for (int c = 0; c < pencil->inverse.cell_count; c++) {
        const wg_condensed_cell *cell = &pencil->inverse.cells[c];
        size_t inside = scalar * (size_t)cell->first_interior, length = scalar * (size_t)cell->interior;
        double local[2 * WG_MAX_FUNCTIONS + WG_LANES], image[2 * WG_MAX_FUNCTIONS + WG_LANES];
        memcpy(local, pencil->solution + inside, length * sizeof *local);
        wg_gather(scalar, cell->shared, cell->unknowns, pencil->solution, local + length);
        multiply_block(scalar, pencil->transposed, cell->interior + cell->shared, pencil->cells[c].slope, local, image);
        for (size_t k = 0; k < length; k++)
            out[inside + k] += image[k];
        wg_scatter_add(scalar, cell->shared, cell->unknowns, image + length, out);
    }
}

static void add_mass_product(const wg_pencil *pencil, double transverse, double complex axial, double *out) {
    if (pencil->inverse.scalar == WG_REAL)
        add_masses(WG_REAL, pencil, transverse, axial, out);
    else
        add_masses(WG_COMPLEX, pencil, transverse, axial, out);
}

static void apply_linear(void *context, const double *in, double *out) {
    wg_pencil *pencil = context;
    size_t scalar = pencil->inverse.scalar, length = scalar * pencil->space->size;
    for (size_t k = 0; k < length; k++)
        pencil->solution[k] = in[k] * !pencil->space->is_axial[k >> (scalar - 1)];
    wg_condensed_solve(&pencil->inverse, pencil->transposed, pencil->solution);
    memset(out, 0, length * sizeof *out);
    add_mass_product(pencil, 1, 1 / pencil->beta0, out);
}

static void apply_companion(void *context, const double *in, double *out) {
    wg_pencil *pencil = context;
    size_t length = pencil->inverse.scalar * (size_t)pencil->space->size;
    double balance = 10 / sqrt(pencil->space->physics->top);
    memcpy(pencil->solution, in, length * sizeof *in);
    wg_condensed_solve(&pencil->inverse, pencil->transposed, pencil->solution);
    for (size_t k = 0; k < length; k++) {
        out[k] = -balance * in[length + k];
        out[length + k] = 0;
    }
    add_slopes(pencil, out);
    add_mass_product(pencil, 1 / balance, 0, out + length);
}

wg_operator wg_pencil_operator(wg_pencil *pencil) {
    const wg_physics *physics = pencil->space->physics;
    return (wg_operator){pencil->inverse.scalar, (physics->quadratic ? 2 : 1) * pencil->space->size,
                         physics->quadratic ? apply_companion : apply_linear, pencil, physics->sharers};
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
