#include "mode/plan.h"

#include "mesh/refine.h"
#include "mode/corners.h"

#include <math.h>

static const double layer_ratio = 0.25;
/* The model, measured on silicon strips: one more order multiplies a smooth cell's error by gain_per_order, and a cell
 * of the ring round a corner has ring_share of the corner's error at order 2. */
static const double gain_per_order = 0.12, ring_share = 0.12;
/* A layer costs more unknowns than an order, so a cell at a corner may keep more error. */
static const double corner_weight = 6;
enum { HIGHEST_ORDER = 9, CORNER_ORDER = 2, MOST_LAYERS = 8 };
/* Area coordinates hold no smaller part of a root. */
static const double smallest_part = 1e-12;

/* The error that a cell is expected to have at its present order: away from its corners, and at each of them. */
typedef struct {
    double smooth;
    struct {
        double error, exponent;
        int layers; /* still to come */
    } corners[3];
} forecast;

typedef struct {
    wg_pool *pool;
    wg_grid grid;
    forecast *cells;
    double allowance; /* the error that one cell may keep */
} plan;

/* The least number of steps, each multiplying by `gain`, that brings an error within an allowance. */
static int steps_needed(double error, double allowance, double gain) {
    return error > allowance ? (int)fmin(ceil(log(allowance / error) / log(gain)), 40) : 0;
}

static double layer_gain(double exponent) {
    return pow(layer_ratio, 2 * exponent);
}

/* A cell at singular corners is taken to owe its error to them. */
static void start_forecast(plan *p, const double *exponents, const double *errors) {
    for (int cell = 0; cell < p->grid.cell_count; cell++) {
        const int *vertices = p->grid.vertex_of + 3 * (size_t)cell;
        int singular =
            isfinite(exponents[vertices[0]]) + isfinite(exponents[vertices[1]]) + isfinite(exponents[vertices[2]]);
        p->cells[cell].smooth = singular ? 0 : errors[cell];
        for (int k = 0; k < 3; k++) {
            p->cells[cell].corners[k].exponent = exponents[vertices[k]];
            p->cells[cell].corners[k].error = isfinite(exponents[vertices[k]]) ? errors[cell] / singular : 0;
        }
    }
}

static double expected_total(const plan *p, double allowance) {
    double total = 0;
    for (int cell = 0; cell < p->grid.cell_count; cell++) {
        const forecast *f = &p->cells[cell];
        total += f->smooth > allowance ? 0.45 * allowance : f->smooth;
        for (int k = 0; k < 3; k++) {
            double error = f->corners[k].error;
            int layers =
                error > 0 ? steps_needed(error, corner_weight * allowance, layer_gain(f->corners[k].exponent)) : 0;
            total += layers > 0 ? (0.45 * corner_weight + 0.9 * layers) * allowance : error;
        }
    }
    return total;
}

static double find_allowance(const plan *p, double target) {
    double low = 1e-3 * target / p->grid.cell_count, high = target;
    while (high > 1.1 * low) {
        double middle = sqrt(low * high);
        *(expected_total(p, middle) > target ? &high : &low) = middle;
    }
    return low;
}

static double part_of_root(const wg_cell *cell) {
    double most = 0;
    for (int k = 0; k < 3; k++)
        most = fmax(most, fabs(cell->corners[0][k] - cell->corners[1][k]));
    return most;
}

static bool choose_layers(plan *p) {
    struct {
        double error, smallest;
        int cells;
    } * vertices;
    if (!WG_TAKE(p->pool, vertices, p->grid.vertex_count))
        return false;
    for (int side = 0; side < 3 * p->grid.cell_count; side++) {
        int vertex = p->grid.vertex_of[side];
        double part = part_of_root(&p->grid.cells[side / 3]);
        vertices[vertex].error += p->cells[side / 3].corners[side % 3].error;
        vertices[vertex].smallest = vertices[vertex].cells++ ? fmin(vertices[vertex].smallest, part) : part;
    }
    for (int side = 0; side < 3 * p->grid.cell_count; side++) {
        int vertex = p->grid.vertex_of[side];
        double exponent = p->cells[side / 3].corners[side % 3].exponent;
        if (!isfinite(exponent) || exponent == wg_critical_exponent)
            continue;
        int layers = steps_needed(vertices[vertex].error / vertices[vertex].cells, corner_weight * p->allowance,
                                  layer_gain(exponent));
        int room = steps_needed(vertices[vertex].smallest, smallest_part, layer_ratio);
        p->cells[side / 3].corners[side % 3].layers = (int)fmin(fmin(layers, room), MOST_LAYERS);
    }
    return true;
}

/* Carries the forecast over to the children. Sharing a corner, they halve its error. */
static bool apply_cuts(plan *p, const double *cuts, wg_refinement *fine, forecast **children) {
    int *heirs;
    if (!wg_refine(&p->grid, cuts, p->pool, fine) || !WG_TAKE(p->pool, *children, fine->grid.cell_count) ||
        !WG_TAKE(p->pool, heirs, 3 * (size_t)p->grid.cell_count))
        return false;
    for (int side = 0; side < 3 * fine->grid.cell_count; side++)
        if (fine->corner_of[side] >= 0)
            heirs[fine->corner_of[side]]++;
    for (int side = 0; side < 3 * fine->grid.cell_count; side++) {
        int old = fine->corner_of[side];
        forecast *child = &(*children)[side / 3];
        child->smooth = p->cells[fine->parent_of[side / 3]].smooth;
        if (old < 0)
            continue;
        child->corners[side % 3] = p->cells[old / 3].corners[old % 3];
        child->corners[side % 3].error /= heirs[old];
    }
    return true;
}

/* Cuts the edges at the vertices that are owed a layer. Of two such neighbours, one waits for the next round. */
static bool cut_round_corners(const plan *p, bool *chosen, double *cuts) {
    const wg_grid *grid = &p->grid;
    bool any = false;
    for (int side = 0; side < 3 * grid->cell_count; side++)
        chosen[grid->vertex_of[side]] = p->cells[side / 3].corners[side % 3].layers > 0;
    for (int side = 0; side < 3 * grid->cell_count; side++) {
        int from = grid->vertex_of[side], to = grid->vertex_of[wg_next_side(side)];
        if (chosen[from] && chosen[to] && from != to)
            chosen[from > to ? from : to] = false;
    }
    for (int side = 0; side < 3 * grid->cell_count; side++) {
        bool from = chosen[grid->vertex_of[side]], to = chosen[grid->vertex_of[wg_next_side(side)]];
        if (from || to)
            wg_cut_side(grid, side, from && to ? 0.5 : from ? layer_ratio : 1 - layer_ratio, cuts);
        any |= from;
    }
    return any;
}

/* The tip of a layered cell keeps a scaled copy of the corner's error. The ring behind it is smooth, at a distance from
 * the corner that gives it a fixed part of that error at order 2, and the usual gain per order. */
static void forecast_layer(const plan *p, int corner, int child, wg_refinement *fine, forecast *f) {
    const forecast *parent = &p->cells[corner / 3];
    int order = p->grid.cells[corner / 3].order;
    double exponent = parent->corners[corner % 3].exponent;
    double at_order_2 = parent->corners[corner % 3].error * pow(order / 2.0, 3 * exponent);
    for (int k = 0; k < 3; k++)
        if (fine->corner_of[3 * child + k] == corner) {
            fine->grid.cells[child].order = CORNER_ORDER;
            f->corners[k].error = at_order_2 * layer_gain(exponent) * pow(2.0 / CORNER_ORDER, 3 * exponent);
            f->corners[k].layers--;
            f->smooth = 0;
            return;
        }
    f->smooth += ring_share * at_order_2 * pow(gain_per_order, order - 2);
}

static bool add_layers(plan *p) {
    for (;;) {
        bool *chosen;
        double *cuts;
        if (!WG_TAKE(p->pool, chosen, p->grid.vertex_count) || !WG_TAKE(p->pool, cuts, 3 * (size_t)p->grid.cell_count))
            return false;
        if (!cut_round_corners(p, chosen, cuts))
            return true;
        wg_refinement fine;
        forecast *children;
        if (!apply_cuts(p, cuts, &fine, &children))
            return false;
        for (int child = 0; child < fine.grid.cell_count; child++)
            for (int corner = 3 * fine.parent_of[child]; corner < 3 * fine.parent_of[child] + 3; corner++)
                if (chosen[p->grid.vertex_of[corner]])
                    forecast_layer(p, corner, child, &fine, &children[child]);
        p->grid = fine.grid;
        p->cells = children;
    }
}

static int wanted_order(const plan *p, int cell) {
    return p->grid.cells[cell].order + steps_needed(p->cells[cell].smooth, p->allowance, gain_per_order);
}

/* Quarters the cells that would need too high an order. */
static bool split_cells(plan *p) {
    double *cuts;
    bool *quartered, any = false;
    if (!WG_TAKE(p->pool, cuts, 3 * (size_t)p->grid.cell_count) || !WG_TAKE(p->pool, quartered, p->grid.cell_count))
        return false;
    for (int side = 0; side < 3 * p->grid.cell_count; side++)
        if (wanted_order(p, side / 3) > HIGHEST_ORDER) {
            wg_cut_side(&p->grid, side, 0.5, cuts);
            any = quartered[side / 3] = true;
        }
    if (!any)
        return true;
    wg_refinement fine;
    forecast *children;
    if (!apply_cuts(p, cuts, &fine, &children))
        return false;
    for (int child = 0; child < fine.grid.cell_count; child++)
        if (quartered[fine.parent_of[child]])
            children[child].smooth *= pow(0.5, fine.grid.cells[child].order);
    p->grid = fine.grid;
    p->cells = children;
    return true;
}

bool wg_plan_grid(const wg_fields *fields, const double *exponents, const double *errors, double reduction,
                  wg_pool *pool, wg_grid *grid) {
    wg_pool scratch = {0};
    plan p = {.pool = &scratch, .grid = fields->space->grid};
    bool done = WG_TAKE(&scratch, p.cells, p.grid.cell_count);
    if (done) {
        start_forecast(&p, exponents, errors);
        p.allowance = find_allowance(&p, reduction * expected_total(&p, INFINITY));
        done = choose_layers(&p) && add_layers(&p) && split_cells(&p) && wg_grid_copy(&p.grid, pool, grid);
    }
    for (int cell = 0; done && cell < p.grid.cell_count; cell++)
        grid->cells[cell].order = (int)fmin(wanted_order(&p, cell), WG_MAX_ORDER);
    wg_pool_release(&scratch);
    return done;
}

static bool in_metal(const wg_physics *physics, const wg_grid *grid, int side) {
    wg_filling filling = wg_filling_in(physics, grid, side / 3, (const double[]){1. / 3, 1. / 3, 1. / 3});
    return wg_filling_is_metal(&filling);
}

/* In cells more than a few skin depths high, cuts the edges that lead from a face into the metal. */
static bool cut_under_faces(const wg_physics *physics, const wg_grid *grid, bool *on_face, double *cuts) {
    bool any = false;
    for (int side = 0; side < 3 * grid->cell_count; side++)
        on_face[grid->vertex_of[side]] |= !in_metal(physics, grid, side);
    for (int side = 0; side < 3 * grid->cell_count; side++) {
        bool from = on_face[grid->vertex_of[side]], to = on_face[grid->vertex_of[wg_next_side(side)]];
        if (!(from || to) || !in_metal(physics, grid, side) ||
            (grid->across[side] >= 0 && !in_metal(physics, grid, grid->across[side])))
            continue;
        double length, height;
        wg_cell_extent(grid, side / 3, &length, &height);
        if (wg_transverse_rate(physics, grid, side / 3, 0) * height > 8) {
            wg_cut_side(grid, side, from && to ? 0.5 : from ? layer_ratio : 1 - layer_ratio, cuts);
            any = true;
        }
    }
    return any;
}

bool wg_resolve_skins(const wg_physics *physics, wg_pool *pool, wg_grid *grid) {
    for (int layer = 0; physics->has_metal && layer < MOST_LAYERS; layer++) {
        bool *on_face;
        double *cuts;
        wg_refinement fine;
        if (!WG_TAKE(pool, on_face, grid->vertex_count) || !WG_TAKE(pool, cuts, 3 * (size_t)grid->cell_count))
            return false;
        if (!cut_under_faces(physics, grid, on_face, cuts))
            break;
        if (!wg_refine(grid, cuts, pool, &fine))
            return false;
        *grid = fine.grid;
    }
    return true;
}
