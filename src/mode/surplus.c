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
    bool symmetric;

    wg_builder builder;
    wg_selection selection; /* the interior functions, then the new ones of `sides` */
    bool selected[WG_MAX_FUNCTIONS];
    int interior, side_count, sides[3], own_sides[3]; /* the leading sides, and the cell's own from 0 to 2 */
    wg_components *components;                        /* [mode][pack] */
    double complex *residuals[2];                     /* [function][mode], right and left */
    int parts;                                        /* of a residual: 2 in real arithmetic, else 1 */
    int size;
    double *block;        /* [K r; s^T 0], with a row and a column for each part of each mode */
    wg_edge_system edges; /* numbered by their leading sides */
    wg_surplus *surplus;
} batch;

/* The axial functions come first, since without row exchanges a gradient's pivot would vanish with beta^2 - eps. */
static void select_functions(batch *b, int cell, const wg_table *table) {
    const wg_space *space = b->fields->space;
    wg_selection *selection = &b->selection;
    selection->count = b->side_count = 0;
    for (int k = table->function_count - 1; k >= 0; k--)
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

static int padded_size(const batch *b, int functions) {
    return (functions + b->parts * b->count + 3) / 4 * 4;
}

static void put_entry(batch *b, int row, int column, double complex value) {
    wg_put(b->scalar, b->block, row + (size_t)b->size * column, value);
}

static double complex entry_at(const batch *b, int row, int column) {
    bool mirrored = b->symmetric && row < column;
    return wg_get(b->scalar, b->block, mirrored ? column + (size_t)b->size * row : row + (size_t)b->size * column);
}

static void fill_border(batch *b) {
    int n = b->selection.count;
    for (int border = n; border < b->size; border++) {
        int mode = (border - n) / b->parts, imaginary = (border - n) % b->parts, filled = mode < b->count ? n : 0;
        for (int hand = b->symmetric ? LEFT : RIGHT; hand <= LEFT; hand++)
            for (int k = 0; k < b->size; k++) {
                double complex residual =
                    k < filled ? b->selection.signs[k] * b->residuals[hand][b->selection.functions[k] * b->count + mode]
                               : 0;
                put_entry(b, hand == LEFT ? border : k, hand == LEFT ? k : border,
                          imaginary ? cimag(residual) : residual);
            }
    }
}

/* Condensing the interior leaves the sides' own K, r and s, and -s . K^-1 r of the interior in the corner. */
static void collect(batch *b, int cell) {
    static const double complex units[2] = {1, I};
    for (int mode = 0; mode < b->count; mode++)
        for (int part = 0; part < b->parts; part++) {
            int first = b->selection.count + b->parts * mode;
            for (int other = 0; other < b->parts; other++)
                b->surplus->in_cells[(size_t)cell * b->fields->count + b->first + mode] -=
                    units[part] * units[other] * entry_at(b, first + part, first + other);
            for (int outer = 0; outer < PER_SIDE * b->side_count; outer++) {
                double complex(*sums)[2] = b->edges.residuals[(size_t)b->sides[outer / PER_SIDE] * b->count + mode];
                sums[RIGHT][outer % PER_SIDE] += units[part] * entry_at(b, b->interior + outer, first + part);
                sums[LEFT][outer % PER_SIDE] += units[part] * entry_at(b, first + part, b->interior + outer);
            }
        }
    for (int side = 0; side < b->side_count; side++)
        for (int i = 0, first = b->interior + PER_SIDE * side; i < PER_SIDE; i++)
            for (int j = 0; j < PER_SIDE; j++)
                b->edges.edges[b->sides[side]].diagonal.at[i][j] += entry_at(b, first + i, first + j);
}

/* The condensed block of K between two of `sides`. */
static wg_edge_block block_between(const batch *b, int from, int to) {
    wg_edge_block block;
    for (int i = 0; i < PER_SIDE; i++)
        for (int j = 0; j < PER_SIDE; j++)
            block.at[i][j] = entry_at(b, b->interior + PER_SIDE * from + i, b->interior + PER_SIDE * to + j);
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
    const wg_space *space = b->fields->space;
    int order = space->grid.cells[cell].order + 1;
    select_functions(b, cell, space->tables->made[order][WG_RULE_MATRIX]);
    memset(b->selected, 0, sizeof b->selected);
    for (int k = 0; k < b->selection.count; k++)
        b->selected[b->selection.functions[k]] = true;
    wg_builder_visit(&b->builder, cell, order, b->selected);
    find_residuals(b, cell, RIGHT);
    if (!b->symmetric)
        find_residuals(b, cell, LEFT);
    wg_powers powers = wg_powers_at(b->beta);
    b->size = padded_size(b, b->selection.count);
    wg_builder_corner(&b->builder, &powers, &b->selection, b->scalar, b->size, b->symmetric, b->block);
    fill_border(b);
    if (b->symmetric ? !wg_block_complement(b->scalar, b->size, b->interior, b->block)
                     : !wg_block_eliminate(b->scalar, b->size, b->size, b->interior, false, b->block))
        return;
    collect(b, cell);
    link_long_sides(b, cell);
}

static bool run_batch(batch *b, wg_pool *pool) {
    const wg_space *space = b->fields->space;
    const wg_table *largest = space->tables->made[space->max_order + 1][WG_RULE_MATRIX];
    size_t functions = (size_t)largest->function_count, count = (size_t)b->count,
           size = (size_t)padded_size(b, largest->function_count), sides = 3 * (size_t)space->grid.cell_count;
    if (!wg_builder_open(&b->builder, space, pool) || !WG_TAKE(pool, b->components, count * largest->pack_count) ||
        !WG_TAKE(pool, b->residuals[RIGHT], 2 * functions * count) ||
        !WG_TAKE(pool, b->block, b->scalar * size * size) ||
        !wg_edge_system_open(&b->edges, (int)sides, b->count, pool))
        return false;
    b->residuals[LEFT] = b->residuals[RIGHT] + (b->symmetric ? 0 : functions * count);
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
    b->parts = b->scalar == WG_REAL ? 2 : 1;
    b->symmetric = physics->symmetric;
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
