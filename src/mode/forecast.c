/* The constants are fitted to the estimates of strips, ribs, slots, fibres and metal guides. They decide only how much
 * work a tolerance takes: whether it is met is the estimate's to say. */
#include "mode/forecast.h"

#include "base/dense.h"

#include <math.h>

/* Beyond this ellipse a corner does not matter. */
static const double widest_ellipse = 12;
static const double wary_gain = 0.1;

static double distance(const double complex a[2], const double complex b[2]) {
    return sqrt(wg_abs2(a[0] - b[0]) + wg_abs2(a[1] - b[1]));
}

static void measure(const wg_grid *grid, int cell, wg_forecast *f) {
    const wg_root *root = wg_root_of(grid, cell);
    double corners[3][2];
    wg_grid_corners(grid, cell, corners);
    for (int k = 0; k < 3; k++)
        for (int i = 0; i < 2; i++) {
            f->corners[k][i] = corners[k][i];
            for (int j = 0; j < 3 && root->offsets; j++)
                f->corners[k][i] += grid->cells[cell].corners[k][j] * root->offsets[j][i];
        }
    wg_cell_extent(grid, cell, &f->length, &f->height);
    f->size = sqrt(f->length * f->height);
}

/* What one more order multiplies the waves' error by. A thin cell in a metal lies along the skin. */
static double wave_gain(const wg_forecast *f) {
    double extent = f->in_metal ? fmin(f->length, 2 * f->height) : f->length;
    return fmin(f->least_gain + 0.008 * f->rate * extent, 0.3);
}

/* That gain in a small cell. Near a curve or a metal the field also varies on the scale of their shapes, and in a PML
 * it falls steeply through each layer. */
static double least_gain(const wg_physics *physics, const wg_root *root) {
    return root->offsets ? 0.04 : physics->has_metal ? 0.015 : root->bulges ? 0.011 : 0.004;
}

/* A singularity outside a cell leaves it the error scale gain^order / order. */
typedef struct {
    double scale, gain;
} influence;

/* Polynomials on a side converge as rho^-order, where rho is the sum of the half axes of the ellipse through the
 * singularity that has its foci at the side's ends, in half sides (Bernstein). Errors of neff go as the square. */
static influence influence_on(const wg_forecast *f, const wg_singularity *source) {
    if (!source)
        return (influence){0, 0};
    double reach[3], axis = INFINITY;
    for (int k = 0; k < 3; k++)
        reach[k] = distance(f->corners[k], source->at);
    for (int k = 0; k < 3; k++)
        axis = fmin(axis, (reach[k] + reach[(k + 1) % 3]) / wg_forecast_side_length(f, k));
    if (!(axis > 1 + 1e-6 && 2 * axis < widest_ellipse))
        return (influence){0, 0};
    double rho = axis + sqrt(axis * axis - 1), farthest = fmax(reach[0], fmax(reach[1], reach[2]));
    return (influence){3 * source->strength * pow(farthest, 2 * source->exponent), 1 / (rho * rho)};
}

static double error_from(influence source, int order) {
    return source.scale * pow(source.gain, order) / order;
}

/* Whether the singularity matters more to the cell than the one that it has. */
static bool adopt(wg_forecast *f, const wg_singularity *source) {
    enum { TYPICAL_ORDER = 4 };
    if (!source || source == f->near ||
        error_from(influence_on(f, source), TYPICAL_ORDER) <= error_from(influence_on(f, f->near), TYPICAL_ORDER))
        return false;
    f->near = source;
    return true;
}

static double tip_gain(double exponent, int order) {
    return order == 2 ? 1 : pow(2.0 / order, 3 * exponent);
}

double wg_forecast_tip_error(const wg_forecast *forecast, int corner, int order) {
    const wg_singularity *tip = forecast->tips[corner];
    return tip ? forecast->tip_errors[corner] * tip_gain(tip->exponent, order) : 0;
}

static void tabulate(wg_forecast *f) {
    influence near = influence_on(f, f->near);
    double gain = wave_gain(f), near_gain = fmax(near.gain, gain), back = 1 - f->solved_order;
    double wave = f->wave_error * pow(gain, back);
    double corner = f->near_fit * error_from(near, f->solved_order) * f->solved_order * pow(near_gain, back);
    for (int order = 1; order <= WG_MAX_ORDER; order++) {
        f->errors[order] = wave + corner / order;
        wave *= gain;
        corner *= near_gain;
    }
    for (int k = 0; k < 3; k++)
        f->tip_errors[k] = f->tips[k] ? f->tips[k]->strength * pow(f->size, 2 * f->tips[k]->exponent) : 0;
}

/* The cells round a singular vertex. */
typedef struct {
    double error;  /* theirs */
    double weight; /* what that would be for a strength of 1 */
    double waves;  /* the part of the error that is the waves', over the part that is the corner's */
} fan;

/* The waves prevail in large cells of low order, and at a weak corner, whose exponent is near 1; but not at a metal's,
 * which is strong and sharp on the scale of its skin. */
static void add_to_fan(const wg_forecast *f, double exponent, double error, fan *sum) {
    double phase = f->in_metal ? 0 : f->rate * f->length, gain = tip_gain(exponent, f->solved_order);
    double at_order_2 = phase * phase * phase * (0.25 + 0.007 / ((1 - exponent) * (1 - exponent) + 1e-6));
    sum->error += error;
    sum->weight += pow(f->size, 2 * exponent) * gain;
    sum->waves = fmax(sum->waves, at_order_2 * pow(wave_gain(f), f->solved_order - 2) / gain);
}

/* Takes the tips' errors out of wave_error. Each side has its own singularity, since periodic sides join vertices that
 * lie apart. */
static bool find_tips(const wg_grid *grid, const double *exponents, wg_pool *pool, wg_forecast *cells) {
    fan *fans;
    wg_singularity *tip;
    int count = 0;
    if (!WG_TAKE(pool, fans, grid->vertex_count))
        return false;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        const int *vertices = grid->vertex_of + 3 * (size_t)cell;
        int tips = 0;
        for (int k = 0; k < 3; k++)
            tips += isfinite(exponents[vertices[k]]) != 0;
        for (int k = 0; k < 3; k++)
            if (isfinite(exponents[vertices[k]]))
                add_to_fan(&cells[cell], exponents[vertices[k]], cells[cell].wave_error / tips, &fans[vertices[k]]);
        count += tips;
    }
    if (!WG_TAKE(pool, tip, count))
        return false;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        wg_forecast *f = &cells[cell];
        double tips = 0, wave_shares = 0;
        for (int k = 0; k < 3; k++) {
            int vertex = grid->vertex_of[3 * cell + k];
            if (!isfinite(exponents[vertex]))
                continue;
            double share = 1 / (1 + fans[vertex].waves);
            *tip = (wg_singularity){{f->corners[k][0], f->corners[k][1]},
                                    exponents[vertex],
                                    share * fans[vertex].error / fans[vertex].weight};
            f->tips[k] = tip++;
            tips++;
            wave_shares += 1 - share;
        }
        f->wave_error *= tips > 0 ? wave_shares / tips : 1;
    }
    return true;
}

/* Each singularity spreads from its cell for as long as it matters most. */
static bool find_near(const wg_grid *grid, wg_pool *pool, wg_forecast *cells) {
    int *waiting;
    if (!WG_TAKE(pool, waiting, grid->cell_count))
        return false;
    for (int start = 0; start < 3 * grid->cell_count; start++) {
        const wg_singularity *source = cells[start / 3].tips[start % 3];
        waiting[0] = start / 3;
        for (int count = source != NULL; count > 0;) {
            const int *across = grid->across + 3 * (size_t)waiting[--count];
            for (int k = 0; k < 3; k++)
                if (across[k] >= 0 && adopt(&cells[across[k] / 3], source))
                    waiting[count++] = across[k] / 3;
        }
    }
    return true;
}

/* Takes the near corner's error out of wave_error. In a cell that is far smaller than a wave, that is all of it. */
static void fit_near(wg_forecast *f) {
    double model = error_from(influence_on(f, f->near), f->solved_order), phase = f->rate * f->length;
    f->near_fit = model > 0 ? fmin(f->wave_error / model, 1.2 + 1 / (phase * phase + 1e-3)) : 1;
    f->wave_error = fmax(f->wave_error - f->near_fit * model, 0);
}

wg_forecast *wg_forecast_cells(const wg_evidence *evidence, wg_pool *pool) {
    const wg_fields *fields = evidence->fields;
    const wg_grid *grid = &fields->space->grid;
    wg_forecast *cells;
    if (!WG_TAKE(pool, cells, grid->cell_count))
        return NULL;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        wg_forecast *f = &cells[cell];
        measure(grid, cell, f);
        f->solved_order = grid->cells[cell].order;
        f->wave_error = evidence->errors[cell];
        f->rate = fmax(wg_transverse_rate(fields->space->physics, grid, cell, fields->beta[0]),
                       wg_transverse_rate(fields->space->physics, grid, cell, fields->beta[fields->count - 1]));
        f->in_metal = wg_filling_is_metal(&fields->space->physics->fillings[wg_root_of(grid, cell)->patch]);
        f->least_gain = evidence->wary ? wary_gain : least_gain(fields->space->physics, wg_root_of(grid, cell));
    }
    if (!find_tips(grid, evidence->exponents, pool, cells) || !find_near(grid, pool, cells))
        return NULL;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        fit_near(&cells[cell]);
        tabulate(&cells[cell]);
    }
    return cells;
}

static void inherit(const wg_forecast *parent, const wg_refinement *fine, int child, wg_forecast *f) {
    measure(&fine->grid, child, f);
    double shrinkage = fmin(fmax(f->length / parent->length, f->height / parent->height), 1);
    f->wave_error *= pow(f->size / parent->size, 2) * pow(shrinkage, 2 * f->solved_order);
    for (int k = 0; k < 3; k++) {
        int old = fine->corner_of[3 * child + k];
        f->tips[k] = old < 0 ? NULL : parent->tips[old % 3];
        if (adopt(f, parent->tips[k]))
            f->near_fit = 1;
    }
    tabulate(f);
}

wg_forecast *wg_forecast_children(const wg_forecast *parents, const wg_refinement *fine, wg_pool *pool) {
    wg_forecast *children;
    if (!WG_TAKE(pool, children, fine->grid.cell_count))
        return NULL;
    for (int child = 0; child < fine->grid.cell_count; child++) {
        children[child] = parents[fine->parent_of[child]];
        if (wg_is_part(fine, child))
            inherit(&parents[fine->parent_of[child]], fine, child, &children[child]);
    }
    return children;
}

double wg_forecast_side_length(const wg_forecast *forecast, int k) {
    return distance(forecast->corners[k % 3], forecast->corners[(k + 1) % 3]);
}
