#include "mode/surplus.h"

#include "assemble/builder.h"
#include "mode/edge_system.h"
#include "mode/estimate.h"
#include "mode/view.h"

#include <math.h>
#include <string.h>

/* Each side gains a gradient and an axial function. */
enum { PER_SIDE = 2, RIGHT = WG_EDGE_RIGHT, LEFT = WG_EDGE_LEFT };

/* Modes of similar beta share K, which is taken at their mean. */
typedef struct {
    const wg_fields *fields;
    int first, count;
    double complex beta;
    wg_scalar scalar;

    wg_builder builder;
    wg_selection selection;                           /* the interior functions, then the new ones of `sides` */
    int interior, side_count, sides[3], own_sides[3]; /* the leading sides, and the cell's own from 0 to 2 */
    wg_components *components;                        /* [mode][pack] */
    double complex *residuals[2];                     /* [function][mode], right and left */
    double *block;
    wg_edge_system edges; /* numbered by their leading sides */
    wg_surplus *surplus;
} batch;

static void select_functions(batch *b, int cell) {
    const wg_space *space = b->fields->space;
    const wg_table *table = b->builder.table;
    wg_selection *selection = &b->selection;
    selection->count = b->side_count = 0;
    for (int k = 0; k < table->function_count; k++)
        if (table->functions[k].support == WG_INSIDE) {
            selection->signs[selection->count] = 1;
            selection->functions[selection->count++] = k;
        }
    b->interior = selection->count;
    for (int side = 3 * cell; side < 3 * cell + 3; side++) {
        if (wg_side_is_fixed(space, side))
            continue;
        int order = wg_side_order(&space->grid, side), leader = wg_leading_side(&space->grid, side);
        b->own_sides[b->side_count] = side % 3;
        b->sides[b->side_count++] = leader;
        for (int block = 0; block < PER_SIDE; block++) {
            selection->signs[selection->count] = leader != side && order % 2 == 0 ? -1 : 1;
            selection->functions[selection->count++] =
                wg_block_start(table->order, block) + wg_block_size(order, block) + side % 3;
        }
    }
}

WG_VECTORISED static void turn_to_fluxes(batch *b, int hand) {
    const wg_table *table = b->builder.table;
    for (int pack = 0; pack < table->pack_count; pack++) {
        const wg_forms *forms = &b->builder.points[b->builder.route == WG_BY_QUADRATURE ? pack : 0].forms;
        wg_forms adjoint;
        if (hand == LEFT) {
            adjoint = wg_forms_transposed(forms);
            forms = &adjoint;
        }
        for (int mode = 0; mode < b->count; mode++) {
            wg_components *at = &b->components[mode * table->pack_count + pack];
            double complex beta = b->fields->beta[b->first + mode];
            wg_states x = wg_states_from(at, beta), flux = wg_fluxes(forms, &x);
            wg_put_flux(&flux, beta, wg_table_weights(table, pack), at);
        }
    }
}

/* A gradient grad u enters d as beta grad u, so testing with the batch's beta rather than the mode's own is a change of
 * basis that makes the batch's K right for the mode wherever cells are small. */
static void find_residuals(batch *b, int cell, int hand) {
    const wg_fields *fields = b->fields;
    const wg_table *table = b->builder.table;
    size_t count = (size_t)b->count;
    const double complex *row =
        (hand == RIGHT ? fields->right : fields->left) + fields->space->first_row[cell] * fields->count + b->first;
    wg_table_evaluate(table, table->order - 1, b->count, row, (size_t)fields->count, b->components);
    turn_to_fluxes(b, hand);
    double complex *residuals = b->residuals[hand];
    wg_table_integrate(table, b->count, b->components, residuals);
    size_t axial = (size_t)wg_block_start(table->order, WG_AXIAL);
    for (size_t k = 0, partner = axial; k < axial; k++) {
        if (table->functions[k].has_curl)
            continue;
        for (size_t mode = 0; mode < count; mode++)
            residuals[k * count + mode] +=
                (b->beta - fields->beta[b->first + mode]) * residuals[partner * count + mode];
        partner++;
    }
}

static double complex residual_at(const batch *b, int hand, int row, int mode) {
    return b->selection.signs[row] * b->residuals[hand][b->selection.functions[row] * b->count + mode];
}

/* In real arithmetic a complex column is kept as two. */
static int columns_per_mode(const batch *b) {
    return b->scalar == WG_REAL ? 2 : 1;
}

static double *column_of(const batch *b, int column) {
    return b->block + wg_block_height(b->scalar, b->selection.count) * column;
}

static double complex solved_entry(const batch *b, int row, int outer) {
    return wg_get(b->scalar, column_of(b, b->interior + outer), row);
}

static double complex solved_residual(const batch *b, int row, int mode) {
    int column = b->selection.count + columns_per_mode(b) * mode;
    return b->scalar == WG_REAL ? wg_complex(column_of(b, column)[row], column_of(b, column + 1)[row])
                                : wg_get(WG_COMPLEX, column_of(b, column), row);
}

/* The right residuals follow K in the block. Their interior rows, and those of the sides' functions, get multiplied by
 * K_ii^-1, and the other rows condensed. */
static bool condense(batch *b) {
    int n = b->selection.count, columns = n + columns_per_mode(b) * b->count;
    memset(column_of(b, n), 0, (size_t)(column_of(b, columns) - column_of(b, n)) * sizeof *b->block);
    for (int mode = 0; mode < b->count; mode++)
        for (int row = 0; row < n; row++) {
            double complex residual = residual_at(b, RIGHT, row, mode);
            wg_put(b->scalar, column_of(b, n + columns_per_mode(b) * mode), row, residual);
            if (b->scalar == WG_REAL)
                column_of(b, n + 2 * mode + 1)[row] = cimag(residual);
        }
    return wg_block_eliminate(b->scalar, n, columns, b->interior, false, b->block);
}

static void add_to_edges(batch *b) {
    for (int outer = 0; outer < PER_SIDE * b->side_count; outer++) {
        int side = b->sides[outer / PER_SIDE], i = outer % PER_SIDE, row = b->interior + outer;
        for (int j = 0; j < PER_SIDE; j++)
            b->edges.edges[side].diagonal.at[i][j] += solved_entry(b, row, outer - i + j);
        for (int mode = 0; mode < b->count; mode++) {
            double complex left = residual_at(b, LEFT, row, mode);
            for (int k = 0; k < b->interior; k++)
                left -= solved_entry(b, k, outer) * residual_at(b, LEFT, k, mode);
            b->edges.residuals[(size_t)side * b->count + mode][RIGHT][i] += solved_residual(b, row, mode);
            b->edges.residuals[(size_t)side * b->count + mode][LEFT][i] += left;
        }
    }
}

/* The condensed block of K between two of `sides`. */
static wg_edge_block block_between(const batch *b, int from, int to) {
    wg_edge_block block;
    for (int i = 0; i < PER_SIDE; i++)
        for (int j = 0; j < PER_SIDE; j++)
            block.at[i][j] = solved_entry(b, b->interior + PER_SIDE * from + i, PER_SIDE * to + j);
    return block;
}

static void link_long_sides(batch *b, int cell) {
    bool is_long[3];
    if (!wg_cell_is_thin(&b->fields->space->grid, cell, is_long))
        return;
    for (int i = 0; i < b->side_count; i++)
        for (int j = 0; j < i; j++)
            if (is_long[b->own_sides[i]] && is_long[b->own_sides[j]])
                wg_edge_system_link(&b->edges, b->sides[i], b->sides[j],
                                    (const wg_edge_block[]){block_between(b, i, j), block_between(b, j, i)});
}

static void visit_cell(batch *b, int cell) {
    wg_builder_visit(&b->builder, cell, b->fields->space->grid.cells[cell].order + 1);
    select_functions(b, cell);
    find_residuals(b, cell, RIGHT);
    if (b->residuals[LEFT] != b->residuals[RIGHT])
        find_residuals(b, cell, LEFT);
    wg_powers powers = wg_powers_at(b->beta);
    wg_builder_matrix(&b->builder, &powers, &b->selection, b->scalar, b->block);
    if (!condense(b))
        return;
    for (int mode = 0; mode < b->count; mode++)
        for (int k = 0; k < b->interior; k++)
            b->surplus->in_cells[(size_t)cell * b->fields->count + b->first + mode] +=
                residual_at(b, LEFT, k, mode) * solved_residual(b, k, mode);
    add_to_edges(b);
    link_long_sides(b, cell);
}

static bool run_batch(batch *b, wg_pool *pool) {
    const wg_space *space = b->fields->space;
    const wg_table *largest = space->tables->made[space->max_order + 1][WG_RULE_MATRIX];
    size_t functions = (size_t)largest->function_count, count = (size_t)b->count,
           sides = 3 * (size_t)space->grid.cell_count;
    if (!wg_builder_open(&b->builder, space, pool) || !WG_TAKE(pool, b->components, count * largest->pack_count) ||
        !WG_TAKE(pool, b->residuals[RIGHT], 2 * functions * count) ||
        !WG_TAKE(pool, b->block, wg_block_height(b->scalar, (int)functions) * (functions + 2 * count)) ||
        !wg_edge_system_open(&b->edges, (int)sides, b->count, pool))
        return false;
    b->residuals[LEFT] = b->residuals[RIGHT] + (b->fields->left == b->fields->right ? 0 : functions * count);
    for (int cell = 0; cell < space->grid.cell_count; cell++)
        visit_cell(b, cell);
    wg_edge_system_solve(&b->edges, b->surplus->on_sides + b->first, (size_t)b->fields->count);
    return !pool->failed;
}

static void choose_batch(batch *b) {
    const wg_physics *physics = b->fields->space->physics;
    const double complex *beta = b->fields->beta + b->first;
    double complex sum = 0;
    double reach = 0.6 * fmax(cabs(beta[0] * beta[0]), cabs(physics->top - beta[0] * beta[0]));
    for (b->count = 0; b->first + b->count < b->fields->count && b->count < 32; b->count++) {
        if (cabs((beta[b->count] - beta[0]) * beta[0]) > reach / 2)
            break;
        sum += beta[b->count];
    }
    b->beta = sum / b->count;
    b->scalar = physics->real && cimag(b->beta) == 0 ? WG_REAL : WG_COMPLEX;
}

bool wg_surplus_compute(const wg_fields *fields, wg_pool *pool, wg_surplus *surplus) {
    size_t terms = (size_t)fields->space->grid.cell_count * fields->count;
    bool done = WG_TAKE(pool, surplus->in_cells, terms) && WG_TAKE(pool, surplus->on_sides, 3 * terms);
    for (batch b = {.fields = fields, .surplus = surplus}; done && b.first < fields->count; b.first += b.count) {
        wg_pool scratch = {0};
        choose_batch(&b);
        done = run_batch(&b, &scratch);
        wg_pool_release(&scratch);
    }
    return done;
}
