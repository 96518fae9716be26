#include "mode/plan.h"

#include "mode/corners.h"

#include <math.h>

static const double layer_ratio = 0.27;
enum { HIGHEST_ORDER = 9, TIP_ORDER = 2, MOST_LAYERS = 16 };
static const double widest_angle = 99 * M_PI / 180;
/* Area coordinates hold no smaller part of a root. */
static const double smallest_part = 1e-12;

/* The cheapest grid for a given error buys every remedy that removes more error per unit of work than some price. */
typedef struct {
    wg_pool pool; /* of the grid and its forecasts */
    wg_grid grid; /* with the lowest order that each cell may have */
    wg_forecast *cells;
    double price;
} plan;

/* A cell's part in the time of a solve. */
static double work_at(int order) {
    return wg_function_count(order) * (wg_function_count(order) + 25.0);
}

static double error_at(const wg_forecast *f, int order, bool with_tips) {
    double error = f->errors[order];
    for (int k = 0; k < 3 && with_tips; k++)
        error += f->tips[k] ? wg_forecast_tip_error(f, k, order) : 0;
    return error;
}

static int best_order(const plan *p, int cell, bool with_tips) {
    int order = p->grid.cells[cell].order;
    for (double error = error_at(&p->cells[cell], order, with_tips); order < WG_MAX_ORDER; order++) {
        double next = error_at(&p->cells[cell], order + 1, with_tips);
        if (error - next <= p->price * (work_at(order + 1) - work_at(order)))
            break;
        error = next;
    }
    return order;
}

/* The error below which a tip is not worth the two cells of another layer. */
static double tip_allowance(const plan *p) {
    return 4 * p->price * work_at(TIP_ORDER);
}

/* Layers are counted but not laid yet. The orders in them rise outwards, and the errors with the work. */
static double expected_before_layers(const plan *p) {
    double total = 0, allowance = tip_allowance(p);
    for (int cell = 0; cell < p->grid.cell_count; cell++) {
        const wg_forecast *f = &p->cells[cell];
        total += fmin(f->errors[best_order(p, cell, false)], p->price * work_at(WG_MAX_ORDER));
        for (int k = 0; k < 3; k++)
            if (f->tip_errors[k] > allowance) {
                double layers = log(allowance / f->tip_errors[k]) / (2 * f->tips[k]->exponent * log(layer_ratio));
                total += allowance * (1 + 0.06 * pow(fmin(layers, MOST_LAYERS), 2));
            } else
                total += f->tip_errors[k];
    }
    return total;
}

/* What no order can remove is left to the next step, and does not drive up the orders elsewhere. */
static double expected_after_layers(const plan *p) {
    double total = 0;
    for (int cell = 0; cell < p->grid.cell_count; cell++)
        total += fmin(error_at(&p->cells[cell], best_order(p, cell, true), true), p->price * work_at(WG_MAX_ORDER));
    return total;
}

static void find_price(plan *p, double (*expected)(const plan *), double target) {
    double low = target / (work_at(WG_MAX_ORDER) * p->grid.cell_count), high = target;
    while (high > 1.05 * low) {
        p->price = sqrt(low) * sqrt(high);
        *(expected(p) > target ? &high : &low) = p->price;
    }
    p->price = low;
}

/* A new tip may have a lower order than its parent. */
static bool apply_cuts(plan *p, const double *cuts) {
    wg_pool pool = {0};
    wg_refinement fine;
    wg_forecast *cells = wg_refine(&p->grid, cuts, &pool, &fine) ? wg_forecast_children(p->cells, &fine, &pool) : NULL;
    if (!cells) {
        wg_pool_release(&pool);
        return false;
    }
    for (int cell = 0; cell < fine.grid.cell_count; cell++)
        if (wg_is_part(&fine, cell) && (cells[cell].tips[0] || cells[cell].tips[1] || cells[cell].tips[2]))
            fine.grid.cells[cell].order = TIP_ORDER;
    wg_pool_release(&p->pool);
    *p = (plan){pool, fine.grid, cells, p->price};
    return true;
}

static double part_of_root(const wg_cell *cell) {
    double most = 0;
    for (int k = 0; k < 3; k++)
        most = fmax(most, fabs(cell->corners[0][k] - cell->corners[1][k]));
    return most;
}

typedef struct {
    double excess; /* of its tips' errors over their allowances */
    bool barred, chosen;
} vertex;

/* The vertices that are worth a layer. Of two such neighbours, one waits for the next round. */
static void choose_vertices(const plan *p, vertex *vertices) {
    const wg_grid *grid = &p->grid;
    for (int side = 0; side < 3 * grid->cell_count; side++) {
        const wg_forecast *f = &p->cells[side / 3];
        vertex *v = &vertices[grid->vertex_of[side]];
        if (!f->tips[side % 3])
            continue;
        int order = best_order(p, side / 3, false);
        v->excess += wg_forecast_tip_error(f, side % 3, order) - tip_allowance(p);
        v->barred |=
            f->tips[side % 3]->exponent == wg_critical_exponent || part_of_root(&grid->cells[side / 3]) < smallest_part;
        v->chosen = v->excess > 0 && !v->barred;
    }
    for (int side = 0; side < 3 * grid->cell_count; side++) {
        int from = grid->vertex_of[side], to = grid->vertex_of[wg_next_side(side)];
        if (vertices[from].chosen && vertices[to].chosen && from != to)
            vertices[from > to ? from : to].chosen = false;
    }
}

static bool cut_round_corners(const plan *p, vertex *vertices, double *cuts) {
    const wg_grid *grid = &p->grid;
    bool any = false;
    choose_vertices(p, vertices);
    for (int side = 0; side < 3 * grid->cell_count; side++) {
        bool from = vertices[grid->vertex_of[side]].chosen, to = vertices[grid->vertex_of[wg_next_side(side)]].chosen;
        if (from || to)
            wg_cut_side(grid, side, from && to ? 0.5 : from ? layer_ratio : 1 - layer_ratio, cuts);
        any |= from;
    }
    return any;
}

/* Halves the wide angles at the corners that will have layers, whose cells would else need far higher orders. */
static bool cut_wide_angles(const plan *p, vertex *vertices, double *cuts) {
    bool any = false;
    (void)vertices;
    for (int side = 0; side < 3 * p->grid.cell_count; side++) {
        const wg_forecast *f = &p->cells[side / 3];
        if (f->tip_errors[side % 3] <= 100 * tip_allowance(p))
            continue;
        double a = wg_forecast_side_length(f, side % 3), opposite = wg_forecast_side_length(f, side % 3 + 1),
               b = wg_forecast_side_length(f, side % 3 + 2);
        if (a * a + b * b - opposite * opposite < 2 * a * b * cos(widest_angle)) {
            wg_cut_side(&p->grid, wg_next_side(side), a / (a + b), cuts);
            any = true;
        }
    }
    return any;
}

/* Quarters the cells that would need too high an order. */
static bool cut_large_cells(const plan *p, vertex *vertices, double *cuts) {
    bool any = false;
    (void)vertices;
    for (int cell = 0; cell < p->grid.cell_count; cell++) {
        if (best_order(p, cell, false) <= HIGHEST_ORDER)
            continue;
        for (int side = 3 * cell; side < 3 * cell + 3; side++)
            wg_cut_side(&p->grid, side, 0.5, cuts);
        any = true;
    }
    return any;
}

/* Cuts by a rule until it finds nothing to cut. */
static bool refine(plan *p, bool (*rule)(const plan *, vertex *, double *), int most_rounds) {
    bool done = true, any = true;
    for (int round = 0; done && any && round < most_rounds; round++) {
        wg_pool scratch = {0};
        vertex *vertices;
        double *cuts;
        done = WG_TAKE(&scratch, vertices, p->grid.vertex_count) &&
               WG_TAKE(&scratch, cuts, 3 * (size_t)p->grid.cell_count);
        any = done && rule(p, vertices, cuts);
        done = any ? apply_cuts(p, cuts) : done;
        wg_pool_release(&scratch);
    }
    return done;
}

/* Whether the modes have died away so far that a cell can give up order 2. No mode lives in it that could suffer: they
 * all decay there, and no metal or bend can hold another. */
static bool is_idle(const plan *p, const wg_fields *fields, int cell) {
    const wg_physics *physics = fields->space->physics;
    const wg_root *root = wg_root_of(&p->grid, cell);
    const wg_filling *filling = &physics->fillings[root->patch];
    double complex lowest = fields->beta[fields->count - 1];
    return error_at(&p->cells[cell], 1, true) < 0.01 / p->grid.cell_count && !root->offsets && !physics->has_metal &&
           physics->curvature == 0 && !filling->graded && wg_filling_top(filling) < creal(lowest * lowest);
}

bool wg_plan_grid(const wg_evidence *evidence, double reduction, wg_pool *pool, wg_grid *grid) {
    const wg_fields *fields = evidence->fields;
    wg_pool scratch = {0};
    plan p = {.grid = fields->space->grid, .cells = wg_forecast_cells(evidence, &scratch)};
    double target = 0;
    for (int cell = 0; cell < p.grid.cell_count; cell++)
        target += reduction * evidence->errors[cell];
    if (p.cells)
        find_price(&p, expected_before_layers, target);
    bool done = p.cells && refine(&p, cut_wide_angles, 2) && refine(&p, cut_round_corners, 2 * MOST_LAYERS) &&
                refine(&p, cut_large_cells, 2) && wg_grid_copy(&p.grid, pool, grid);
    if (done)
        find_price(&p, expected_after_layers, target);
    for (int cell = 0; done && cell < p.grid.cell_count; cell++) {
        int order = best_order(&p, cell, true);
        grid->cells[cell].order = order == 2 && is_idle(&p, fields, cell) ? 1 : order;
    }
    wg_pool_release(&p.pool);
    wg_pool_release(&scratch);
    return done;
}
