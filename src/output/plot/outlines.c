#include "output/plot/outlines.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_CHORDS = 256 };

typedef struct {
    int low, high; /* its vertices */
    int side;
} edge;

static int by_vertices(const void *first, const void *second) {
    const edge *a = first, *b = second;
    return a->low != b->low ? a->low - b->low : a->high != b->high ? a->high - b->high : a->side - b->side;
}

/* At s, from 0 to 1 along a side. */
static wg_sample sample_side(const wg_outlines *outlines, int side, double s) {
    double point[1][3] = {{0}};
    point[0][side % 3] = 1 - s;
    point[0][(side + 1) % 3] = s;
    wg_result_sample(outlines->result, side / 3, 1, (const double(*)[3])point, outlines->samples);
    return outlines->samples[0];
}

/* NaN, which stands for a graded material, differs from nothing. */
static bool tensors_differ(const wgmode_complex a[3][3], const wgmode_complex b[3][3]) {
    bool differ = false;
    for (int k = 0; k < 9; k++)
        differ |= hypot(a[k / 3][k % 3].re - b[k / 3][k % 3].re, a[k / 3][k % 3].im - b[k / 3][k % 3].im) > 0;
    return differ;
}

/* Not where one material was merely drawn in two pieces. */
static bool is_interface(const wg_outlines *outlines, int side, int other) {
    const wgmode_result *result = outlines->result;
    const wg_result_cell here = wg_result_cell_at(result, side / 3), there = wg_result_cell_at(result, other / 3);
    if (here.patch == there.patch)
        return false;
    const double complex index = sample_side(outlines, side, 0.5).index;
    if (cabs(index - sample_side(outlines, other, 0.5).index) > 1e-9 * cabs(index))
        return true;
    const wgmode_region *a = wgmode_result_region(result, wg_result_region_of(result, side / 3));
    const wgmode_region *b = wgmode_result_region(result, wg_result_region_of(result, other / 3));
    return a && b &&
           (tensors_differ(a->eps, b->eps) || tensors_differ(a->mu, b->mu) ||
            !isnan(a->eps[0][0].re) != !isnan(b->eps[0][0].re));
}

bool wg_outlines_find(const wgmode_result *result, const wg_survey *survey, wg_pool *pool, wg_outlines *outlines) {
    const int count = 3 * wg_result_cell_count(result);
    *outlines = (wg_outlines){.result = result, .survey = survey};
    edge *edges;
    if (!WG_TAKE(pool, outlines->samples, wg_samples_per_point(result)) || !WG_TAKE(pool, edges, count) ||
        !WG_TAKE(pool, outlines->is_outline, count))
        return false;
    for (int side = 0; side < count; side++) {
        const wg_result_cell cell = wg_result_cell_at(result, side / 3);
        const int a = cell.vertices[side % 3], b = cell.vertices[(side + 1) % 3];
        edges[side] = (edge){a < b ? a : b, a < b ? b : a, side};
    }
    qsort(edges, (size_t)count, sizeof *edges, by_vertices);
    for (int k = 0; k < count; k++) {
        const bool is_shared = k + 1 < count && edges[k + 1].low == edges[k].low && edges[k + 1].high == edges[k].high;
        outlines->is_outline[edges[k].side] = !is_shared || is_interface(outlines, edges[k].side, edges[k + 1].side);
        k += is_shared;
    }
    return true;
}

static double complex on_page(const wg_frame *frame, const wg_outlines *outlines, int side, double s) {
    const wg_sample sample = sample_side(outlines, side, s);
    return wg_frame_x(frame, sample.position[0]) + I * wg_frame_y(frame, sample.position[1]);
}

/* With n chords, the distance from the curve falls as 1 / n^2. It is brought to a fiftieth of a point. */
static void trace_side(wg_canvas *canvas, const wg_frame *frame, const wg_outlines *outlines, int side, bool starts) {
    const double complex start = on_page(frame, outlines, side, 0), end = on_page(frame, outlines, side, 1);
    const double bulge = fmax(cabs(on_page(frame, outlines, side, 1.0 / 3) - (2 * start + end) / 3),
                              cabs(on_page(frame, outlines, side, 2.0 / 3) - (start + 2 * end) / 3));
    const int chords = (int)fmin(MAX_CHORDS, 1 + sqrt(bulge / 0.02));
    for (int k = starts ? 0 : 1; k <= chords; k++) {
        const double complex point = k == 0        ? start
                                     : k == chords ? end
                                                   : on_page(frame, outlines, side, 1.0 * k / chords);
        wg_trace(canvas, creal(point), cimag(point), k == 0);
    }
}

static bool is_in_view(const wg_frame *frame, const wg_outlines *outlines, int cell) {
    const wg_window window = {{{frame->x.low, frame->x.high}, {frame->y.low, frame->y.high}}};
    return wg_windows_meet(&outlines->survey->cells[cell], &window);
}

void wg_draw_outlines(wg_canvas *canvas, const wg_frame *frame, const wg_outlines *outlines, bool on_dark) {
    for (int side = 0; side < 3 * wg_result_cell_count(outlines->result); side++)
        if (outlines->is_outline[side] && is_in_view(frame, outlines, side / 3))
            trace_side(canvas, frame, outlines, side, true);
    if (on_dark)
        wg_stroke_rimmed(canvas, WG_PALE, 0.4);
    else
        wg_stroke(canvas, WG_BLACK, 0.5);
}

static wg_colour colour_of_order(int order, int lowest, int highest) {
    return wg_colour_at(WG_SEQUENTIAL, 1 - (order - lowest) * fmin(0.15, 0.62 / fmax(1, highest - lowest)));
}

static void draw_key(wg_canvas *canvas, wg_box beside, int lowest, int highest) {
    const int count = highest - lowest + 1;
    const double step = fmin(12, beside.height / count), left = beside.left + beside.width + 6;
    const double middle = beside.top + beside.height / 2;
    for (int order = lowest; order <= highest; order++) {
        const double top = middle + step * (count / 2.0 - 1 - (order - lowest));
        wg_trace_box(canvas, (wg_box){left, top, 6, step});
        wg_fill_and_stroke(canvas, colour_of_order(order, lowest, highest), WG_BLACK, 0.5);
        wg_write(canvas, left + 9, top + step / 2 + 2.5, (wg_lettering){.size = fmin(wg_tick_font, step)},
                 wg_words(canvas, "%d", order));
    }
    wg_write(canvas, left + 27, middle, (wg_lettering){.size = wg_title_font, .anchor = 0.5, .upwards = true}, "order");
}

void wg_draw_mesh(wg_canvas *canvas, const wg_frame *frame, const wg_outlines *outlines) {
    const wgmode_result *result = outlines->result;
    const int cells = wg_result_cell_count(result);
    int lowest = wg_result_element_order(result, 0), highest = lowest;
    for (int cell = 1; cell < cells; cell++) {
        const int order = wg_result_element_order(result, cell);
        lowest = order < lowest ? order : lowest;
        highest = order > highest ? order : highest;
    }
    wg_clip(canvas, frame->box);
    for (int cell = 0; cell < cells; cell++)
        if (is_in_view(frame, outlines, cell)) {
            for (int k = 0; k < 3; k++)
                trace_side(canvas, frame, outlines, 3 * cell + k, k == 0);
            wg_fill_and_stroke(canvas, colour_of_order(wg_result_element_order(result, cell), lowest, highest),
                               0x404040, 0.15);
        }
    wg_draw_outlines(canvas, frame, outlines, false);
    wg_unclip(canvas);
    wg_draw_axes(canvas, frame);
    draw_key(canvas, frame->box, lowest, highest);
}
