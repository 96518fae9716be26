#include "output/plot/view.h"

#include "base/dense.h"

#include <math.h>
#include <stdlib.h>

const double wg_six_points[6][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0.5, 0.5, 0}, {0, 0.5, 0.5}, {0.5, 0, 0.5}};

static const wg_window empty = {{{INFINITY, -INFINITY}, {INFINITY, -INFINITY}}};

static void include(wg_window *window, int axis, double value) {
    window->range[axis][0] = fmin(window->range[axis][0], value);
    window->range[axis][1] = fmax(window->range[axis][1], value);
}

bool wg_windows_meet(const wg_window *a, const wg_window *b) {
    return a->range[0][0] <= b->range[0][1] && b->range[0][0] <= a->range[0][1] && a->range[1][0] <= b->range[1][1] &&
           b->range[1][0] <= a->range[1][1];
}

/* A parabola lies in the hull of its ends and its Bezier point, which is 2 middle - (start + end) / 2. */
wg_window wg_window_of_triangle(const wg_sample *samples, int stride) {
    wg_window box = empty;
    for (int k = 0; k < 3; k++)
        for (int axis = 0; axis < 2; axis++) {
            const double start = samples[k * stride].position[axis], end = samples[(k + 1) % 3 * stride].position[axis];
            include(&box, axis, start);
            include(&box, axis, 2 * samples[(3 + k) * stride].position[axis] - (start + end) / 2);
        }
    return box;
}

/* One cell's share of a mode, along one axis. */
typedef struct {
    double place, weight;
} lump;

static int by_place(const void *a, const void *b) {
    const double first = ((const lump *)a)->place, second = ((const lump *)b)->place;
    return (first > second) - (first < second);
}

static void find_bulk(lump *lumps, size_t count, double tail, double range[2]) {
    qsort(lumps, count, sizeof *lumps, by_place);
    double total = 0, sum = 0;
    for (size_t k = 0; k < count; k++)
        total += lumps[k].weight;
    range[0] = range[1] = lumps[0].place;
    for (size_t k = 0; k < count; k++) {
        if (sum <= tail * total)
            range[0] = lumps[k].place;
        if (sum <= (1 - tail) * total)
            range[1] = lumps[k].place;
        sum += lumps[k].weight;
    }
}

/* |E| |H|, which unlike the flow of power is never negative, and is not zero for an evanescent mode. */
static double density(const wg_sample *sample) {
    double E = 0, H = 0;
    for (int axis = 0; axis < 3; axis++) {
        E += wg_abs2(sample->E[axis]);
        H += wg_abs2(sample->H[axis]);
    }
    return sqrt(E * H);
}

/* Weighing by the square of the density finds the part that shows on a linear scale. */
bool wg_survey_take(const wgmode_result *result, bool with_tails, wg_pool *pool, wg_survey *survey) {
    const int cells = wg_result_cell_count(result), modes = wg_samples_per_point(result);
    const size_t count = 3 * (size_t)cells;
    wg_pool scratch = {0};
    wg_sample *samples;
    lump *lumps; /* [mode][axis][cell][side] */
    const bool has_room = WG_TAKE(pool, survey->cells, cells) && WG_TAKE(pool, survey->modes, modes) &&
                          WG_TAKE(&scratch, samples, 6 * modes) && WG_TAKE(&scratch, lumps, 2 * modes * count);
    survey->whole = empty;
    for (int cell = 0; has_room && cell < cells; cell++) {
        wg_result_sample(result, cell, 6, wg_six_points, samples);
        survey->cells[cell] = wg_window_of_triangle(samples, modes);
        for (int k = 0; k < 12; k++)
            include(&survey->whole, k % 2, samples[k / 2 * modes].position[k % 2]);
        const double *a = samples[0].position, *b = samples[modes].position, *c = samples[2 * modes].position;
        const double area = fabs((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]));
        for (int k = 0; k < 3 * modes; k++)
            for (int axis = 0; axis < 2; axis++) {
                const wg_sample *middle = &samples[3 * modes + k];
                lumps[(k % modes * 2 + axis) * count + 3 * (size_t)cell + k / modes] =
                    (lump){middle->position[axis], area * pow(density(middle), with_tails ? 1 : 2)};
            }
    }
    for (int k = 0; has_room && k < 2 * modes; k++)
        find_bulk(lumps + k * count, count, with_tails ? 1e-4 : 0.005, survey->modes[k / 2].range[k % 2]);
    wg_pool_release(&scratch);
    return has_room;
}

/* Sets a range of that span round a centre, inside the guide. A range that is nearly the whole becomes the whole. */
static void place_range(double centre, double span, const double whole[2], double range[2]) {
    const double middle = (whole[0] + whole[1]) / 2;
    if (fabs(centre) < 0.05 * span) /* A mesh is seldom as symmetric as its guide. */
        centre = 0;
    else if (fabs(centre - middle) < 0.05 * span)
        centre = middle;
    const bool is_whole = span > 0.8 * (whole[1] - whole[0]);
    range[0] = is_whole ? whole[0] : fmin(fmax(centre - span / 2, whole[0]), whole[1] - span);
    range[1] = is_whole ? whole[1] : range[0] + span;
}

wg_window wg_window_round(const wg_survey *survey, const int *modes, int count) {
    wg_window bulk = empty, window = survey->whole;
    for (int k = 0; k < count; k++)
        for (int side = 0; side < 4; side++)
            include(&bulk, side / 2, survey->modes[modes[k]].range[side / 2][side % 2]);
    const double margin = 1.7, width = margin * wg_window_span(&bulk, 0), height = margin * wg_window_span(&bulk, 1);
    if (!(width > 0 && height > 0))
        return window;
    /* A slab's mode fills the mesh along the slab, which says nothing of the size across it. */
    const bool fills[2] = {width > wg_window_span(&window, 0), height > wg_window_span(&window, 1)};
    double spans[2] = {fills[1] ? width : fmax(width, height), fills[0] ? height : fmax(height, 0.6 * width)};
    if (spans[1] > 0.9 * spans[0] && !fills[0] && !fills[1])
        spans[1] = spans[0];
    for (int axis = 0; axis < 2; axis++)
        place_range((bulk.range[axis][0] + bulk.range[axis][1]) / 2, spans[axis], survey->whole.range[axis],
                    window.range[axis]);
    return window;
}
