#include "mode/estimate.h"

#include "mode/corners.h"
#include "mode/surplus.h"
#include "mode/view.h"

#include <math.h>

/* For the orders beyond the next, and the coupling between edges. docs/accuracy.md measures the outcome. */
static const double safety = 2.2;
/* Lengths in heights of the cell. */
static const double thin_cell = 5, long_side = 2;
static const double centre[3] = {1. / 3, 1. / 3, 1. / 3};

double wg_transverse_rate(const wg_physics *physics, const wg_grid *grid, int cell, double complex beta) {
    wg_filling filling = wg_filling_in(physics, grid, cell, centre);
    return physics->k0 * sqrt(sqrt(wg_abs2(filling.eps.at[2][2] * filling.mu.at[2][2] - beta * beta)));
}

/* Returns twice the area. */
static double side_squares(const wg_grid *grid, int cell, double squares[3]) {
    wg_place at = wg_grid_place(grid, cell, centre);
    double complex(*j)[2] = at.jacobian;
    squares[0] = wg_abs2(j[0][0]) + wg_abs2(j[1][0]);
    squares[1] = wg_abs2(j[0][1] - j[0][0]) + wg_abs2(j[1][1] - j[1][0]);
    squares[2] = wg_abs2(j[0][1]) + wg_abs2(j[1][1]);
    return sqrt(wg_abs2(j[0][0] * j[1][1] - j[0][1] * j[1][0]));
}

void wg_cell_extent(const wg_grid *grid, int cell, double *length, double *height) {
    double squares[3], area = side_squares(grid, cell, squares);
    *length = sqrt(fmax(squares[0], fmax(squares[1], squares[2])));
    *height = area / *length;
}

bool wg_cell_is_thin(const wg_grid *grid, int cell, bool is_long[3]) {
    double squares[3], area = side_squares(grid, cell, squares);
    double longest = fmax(squares[0], fmax(squares[1], squares[2])), height_squared = area * area / longest;
    for (int k = 0; k < 3; k++)
        is_long[k] = squares[k] > long_side * long_side * height_squared;
    return longest > thin_cell * thin_cell * height_squared;
}

/* 1 / sin of an angle near 180 degrees, by which approximation on such a cap suffers at every order; else 1. */
static double flatness(const wg_grid *grid, int cell) {
    double squares[3], area = side_squares(grid, cell, squares);
    double inverse_sine =
        sqrt(squares[0] * squares[1] * squares[2] / fmax(squares[0], fmax(squares[1], squares[2]))) / area;
    return inverse_sine > 3 ? inverse_sine : 1;
}

bool wg_cell_in_metal(const wg_physics *physics, const wg_grid *grid, int cell) {
    wg_filling filling = wg_filling_in(physics, grid, cell, centre);
    return wg_filling_is_metal(&filling);
}

/* depths[vertex]: how far the cells under a metal's face reach into it. 0 away from faces. */
static void find_depths(const wg_space *space, double *depths) {
    const wg_grid *grid = &space->grid;
    for (int side = 0; space->physics->has_metal && side < 3 * grid->cell_count; side++) {
        if (grid->across[side] < 0 || !wg_cell_in_metal(space->physics, grid, side / 3) ||
            wg_cell_in_metal(space->physics, grid, grid->across[side] / 3))
            continue;
        double length, height;
        wg_cell_extent(grid, side / 3, &length, &height);
        double depth = length * height / wg_grid_side_length(grid, side);
        for (int end = 0; end < 2; end++) {
            int vertex = grid->vertex_of[end ? wg_next_side(side) : side];
            depths[vertex] = fmax(depths[vertex], depth);
        }
    }
}

/* What turns a cell's terms into errors. */
typedef struct {
    double factor;
    double turn; /* the part of a term's size that may end in the imaginary part, whatever its phase is now */
} unseen;

/* One order removes only a part of the error where it falls slowly: as order^(-4 exponent) at a singular corner, and as
 * order^-2 under a skin that is thinner than the cell over order^2.
 * Such a skin also makes a metal too stiff for E, by rate depth / (order (order + 2)). The field that enters it is too
 * weak by that factor, and so is the term, against the true error. And a term has not yet the phase of the skin. */
static unseen unseen_in(const wg_fields *fields, const double *exponents, const double *depths, int cell) {
    const wg_grid *grid = &fields->space->grid;
    double order = grid->cells[cell].order, exponent = INFINITY, depth = 0, length, height;
    for (int side = 3 * cell; side < 3 * cell + 3; side++) {
        exponent = fmin(exponent, exponents[grid->vertex_of[side]]);
        depth = fmax(depth, depths[grid->vertex_of[side]]);
    }
    wg_cell_extent(grid, cell, &length, &height);
    depth = depth > 0 && wg_cell_in_metal(fields->space->physics, grid, cell) ? fmin(depth, length) : 0;
    double rate = wg_transverse_rate(fields->space->physics, grid, cell, fields->beta[0]);
    double skins = rate * fmax(height, depth) / (order * order);
    double stiffness = fields->space->physics->field == WGMODE_FIELD_E ? rate * depth / (order * (order + 2)) : 0;
    double at_corner = isfinite(exponent) ? 1 / (1 - pow(order / (order + 1), 4 * exponent)) : 1;
    double unresolved = skins * skins / (4 + skins * skins);
    unseen result = {
        fmax(fmax(at_corner, flatness(grid, cell)), 1 + order / 2 * unresolved) * sqrt(1 + stiffness * stiffness), 0};
    if (depth > 0) {
        wg_filling metal = wg_filling_in(fields->space->physics, grid, cell, centre);
        result.turn = unresolved * fabs(sin(carg(-metal.eps.at[2][2] * metal.mu.at[2][2]) / 2));
    }
    return result;
}

static void add_term(double complex term, unseen by, wg_error_bar *share) {
    double size = sqrt(wg_abs2(term));
    share->whole += safety * by.factor * size;
    share->imaginary += safety * by.factor * fmin(size, fabs(cimag(term)) + by.turn * size);
}

/* An edge's term goes to the cell whose order limits it, or half to each. */
static double part_of_edge(const wg_grid *grid, int side) {
    int other = grid->across[side];
    if (other < 0)
        return 1;
    int difference = grid->cells[other / 3].order - grid->cells[side / 3].order;
    return difference == 0 ? 0.5 : difference > 0;
}

static void share_out(const wg_fields *fields, const wg_balance *balances, const wg_surplus *surplus,
                      const double *depths, int cell, wg_estimate *estimate) {
    const wg_grid *grid = &fields->space->grid;
    size_t count = (size_t)fields->count;
    unseen by = unseen_in(fields, estimate->exponents, depths, cell);
    for (size_t mode = 0; mode < count; mode++) {
        double complex scale = 1 / balances[mode].slope, term = scale * surplus->in_cells[cell * count + mode];
        wg_error_bar *share = &estimate->shares[cell * count + mode];
        add_term(term, by, share);
        estimate->shifts[mode] += by.factor * term;
        for (int side = 3 * cell; side < 3 * cell + 3; side++) {
            int leader = wg_leading_side(grid, side);
            term = part_of_edge(grid, side) * scale * surplus->on_sides[leader * count + mode];
            add_term(term, by, share);
            estimate->shifts[mode] += by.factor * term;
        }
        if (fields->space->physics->hermitian && cimag(fields->beta[mode]) == 0)
            share->imaginary = 0;
        estimate->bars[mode].whole += share->whole;
        estimate->bars[mode].imaginary += share->imaginary;
    }
}

/* Adds `sign` times y . Q(beta) x on a cell, by one rule, to each mode's sum. */
WG_VECTORISED static void add_defects(wg_view *view, int cell, wg_rule rule, double sign, double complex *sums) {
    wg_view_visit(view, cell, rule);
    for (int pack = 0; pack < view->table->pack_count; pack++)
        for (int mode = 0; mode < view->fields->count; mode++) {
            wg_states x = wg_view_states(view, view->right, pack, mode),
                      y = wg_view_states(view, view->left, pack, mode);
            wg_states flux = wg_fluxes(&wg_view_points(view, pack)->forms, &x);
            sums[mode] += sign * wg_total(wg_weighted(wg_table_weights(view->table, pack), wg_tested(&y, &flux)));
        }
}

/* The matrices' rule is not exact in a graded cell. A finer one shows what that costs. */
static bool add_quadrature_errors(const wg_fields *fields, const wg_balance *balances, wg_pool *scratch,
                                  wg_estimate *estimate) {
    const wg_space *space = fields->space;
    wg_view view = {0};
    double complex *sums = NULL;
    for (int cell = 0; fields->count > 0 && cell < space->grid.cell_count; cell++) {
        if (!space->physics->fillings[wg_root_of(&space->grid, cell)->patch].graded)
            continue;
        if (!sums && (!wg_view_open(&view, fields, scratch) || !WG_TAKE(scratch, sums, fields->count)))
            return false;
        add_defects(&view, cell, WG_RULE_QUARTIC, 1, sums);
        add_defects(&view, cell, WG_RULE_MATRIX, -1, sums);
        for (int mode = 0; mode < fields->count; mode++) {
            add_term(sums[mode] / balances[mode].slope, (unseen){1, 0},
                     &estimate->shares[(size_t)cell * fields->count + mode]);
            sums[mode] = 0;
        }
    }
    return true;
}

bool wg_estimate_errors(const wg_fields *fields, const wg_balance *balances, wg_pool *pool, wg_estimate *estimate) {
    const wg_space *space = fields->space;
    wg_pool scratch = {0};
    wg_surplus surplus;
    double *depths;
    bool done = WG_TAKE(pool, estimate->bars, fields->count) && WG_TAKE(pool, estimate->rounding, fields->count) &&
                WG_TAKE(pool, estimate->shifts, fields->count) &&
                WG_TAKE(pool, estimate->shares, (size_t)space->grid.cell_count * fields->count) &&
                WG_TAKE(pool, estimate->exponents, space->grid.vertex_count) &&
                wg_corner_exponents(space->physics, &space->grid, estimate->exponents) &&
                WG_TAKE(&scratch, depths, space->grid.vertex_count) && wg_surplus_compute(fields, &scratch, &surplus) &&
                add_quadrature_errors(fields, balances, &scratch, estimate);
    if (done)
        find_depths(space, depths);
    for (int cell = 0; done && fields->count > 0 && cell < space->grid.cell_count; cell++)
        share_out(fields, balances, &surplus, depths, cell, estimate);
    for (int mode = 0; done && mode < fields->count; mode++) {
        /* It is neff^2 that is rounded, against the size of the permittivities. */
        double size = cabs(fields->beta[mode]), residual = balances[mode].residual;
        double rounding = (size + space->physics->top / size) * (5e-15 + residual * residual);
        estimate->rounding[mode] = rounding;
        estimate->bars[mode].whole += rounding;
        if (estimate->bars[mode].imaginary > 0)
            estimate->bars[mode].imaginary += 0.1 * rounding;
    }
    wg_pool_release(&scratch);
    return done;
}
