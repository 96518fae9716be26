/* A quantity of a sweep: as curves, in a panel for each setting of the other parameters, or as a map for each track. */
#include "base/error.h"
#include "output/plot/captions.h"
#include "output/plot/curves.h"
#include "output/plot/figures.h"
#include "output/saved.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A grid of two parameters is a map if each has more values than this. */
enum { MOST_VALUES_FOR_CURVES = 6 };

/* A swept parameter. */
typedef struct {
    int axis, count;
    int *ranks;     /* [place] */
    double *sorted; /* [rank] */
    wg_scale scale; /* from its least value to its greatest */
} ruler;

typedef struct {
    wg_canvas *canvas;
    const wgmode_plot_options *options;
    wg_readings readings;
    const char *small_print;
} figure;

static int by_first_number(const void *first, const void *second) {
    const double *a = first, *b = second;
    return a[0] != b[0] ? (a[0] > b[0]) - (a[0] < b[0]) : (a[1] > b[1]) - (a[1] < b[1]);
}

/* The scale is logarithmic if the values span a factor of 20 and lie more evenly so. */
static bool make_ruler(figure *f, int number, ruler *r) {
    const wgmode_axis *axis = &f->readings.points->axes[number];
    const int count = axis->count;
    wg_pool *pool = &f->canvas->pool;
    double(*pairs)[2];
    *r = (ruler){.axis = number, .count = count};
    if (!WG_TAKE(pool, r->ranks, count) || !WG_TAKE(pool, r->sorted, count) || !WG_TAKE(pool, pairs, count))
        return false;
    for (int k = 0; k < count; k++) {
        pairs[k][0] = axis->values[k];
        pairs[k][1] = k;
    }
    qsort(pairs, (size_t)count, sizeof *pairs, by_first_number);
    for (int k = 0; k < count; k++) {
        r->sorted[k] = pairs[k][0];
        r->ranks[(int)pairs[k][1]] = k;
    }
    const double low = r->sorted[0], high = r->sorted[count - 1];
    const bool is_log = low > 0 && high >= 20 * low && count > 2 && r->sorted[(count - 1) / 2] < 0.25 * high;
    r->scale = (wg_scale){low, high, is_log, wg_plain(f->canvas, axis->name), wg_parameter_unit(axis->name)};
    return true;
}

/* By these shares of its span. A range that is no more than rounding errors first gets a span. */
static wg_scale widened(wg_scale scale, double below, double above) {
    const double size = fmax(fabs(scale.low), fabs(scale.high));
    if (scale.high - scale.low <= 1e-11 * size) {
        scale.low -= size > 0 ? 0.05 * size : 1;
        scale.high += size > 0 ? 0.05 * size : 1;
    }
    const double span = scale.high - scale.low, ratio = scale.is_log ? scale.high / scale.low : 1;
    scale.low = scale.is_log ? scale.low / pow(ratio, below) : scale.low - below * span;
    scale.high = scale.is_log ? scale.high * pow(ratio, above) : scale.high + above * span;
    return scale;
}

static void add_small_print(figure *f, const char *item) {
    f->small_print = wg_caption_join(f->canvas, f->small_print, item);
}

static void explain_marks(figure *f) {
    bool has_box = false, has_bound = false, has_doubt = false, has_failure = false;
    for (size_t k = 0; k < f->readings.count; k++) {
        has_box |= f->readings.at[k].is_of_box;
        has_bound |= f->readings.at[k].is_bound;
        has_doubt |= f->readings.at[k].is_doubtful;
    }
    for (int row = 0; row < f->readings.points->count; row++)
        has_failure |= f->readings.has_failed[row];
    add_small_print(f, has_box ? "dashed: box mode" : "");
    add_small_print(f, has_bound ? "▽ upper bound" : "");
    add_small_print(f, has_doubt ? "○ not converged" : "");
    add_small_print(f, has_failure ? "× no mode" : "");
}

/* The values at a point of all parameters but one or two. */
static const char *other_values(const figure *f, int point, int axis, int second_axis) {
    wgmode_parameter values[WGMODE_MAX_AXES];
    wg_points_values(f->readings.points, point, values);
    const char *text = "";
    for (int k = 0; k < f->readings.points->axis_count; k++)
        if (k != axis && k != second_axis)
            text = wg_caption_join(f->canvas, text, wg_caption_parameter(f->canvas, values[k]));
    return text;
}

/* Cuts are numbered as the points would be without that axis. A shard may hold only some of them. */
static int *list_cuts(figure *f, int axis, int *count) {
    const wg_points *points = f->readings.points;
    const int stride = wg_points_stride(points, axis), length = points->axes[axis].count, all = points->total / length;
    int *origins;
    *count = 0;
    if (!WG_TAKE(&f->canvas->pool, origins, all))
        return NULL;
    for (int point = points->first; point < points->first + points->count; point++)
        origins[point / (stride * length) * stride + point % stride] = 1;
    for (int cut = 0; cut < all; cut++)
        if (origins[cut])
            origins[(*count)++] = cut / stride * stride * length + cut % stride;
    return origins;
}

static wgmode_status draw_curves(figure *f, int axis, wgmode_error *error) {
    wg_canvas *canvas = f->canvas;
    ruler along;
    int cuts;
    const int *origins = list_cuts(f, axis, &cuts);
    if (!origins || !make_ruler(f, axis, &along))
        return WG_NO_MEMORY(error);
    wg_page page = {.count = cuts < WG_USUAL_PANELS ? cuts : WG_USUAL_PANELS, .width = cuts > 1 ? 160 : 220};
    page.height = 0.75 * page.width;
    page.top = f->readings.points->axis_count > 1 ? wg_one_caption_line : 8;
    wg_frame frame = {.x = widened(along.scale, 0.04, 1.04 * wg_track_name_room / (page.width - wg_track_name_room)),
                      .y = widened(f->readings.scale, 0.07, 0.06)};
    page.left = wg_axis_room(canvas, &frame.y, page.height);
    explain_marks(f);
    if (page.count < cuts)
        add_small_print(f, wg_words(canvas, "%d of %d settings of the other parameters", page.count, cuts));
    WG_TRY(wg_page_begin(canvas, &page, f->small_print, error));
    for (int panel = 0; panel < page.count; panel++) {
        const int origin = origins[panel ? (long)panel * (cuts - 1) / (page.count - 1) : 0];
        frame.box = wg_page_box(canvas, &page, panel);
        wg_draw_curves(canvas, &frame, &f->readings, (wg_cut){origin, axis, along.ranks});
        wg_draw_axes(canvas, &frame);
        wg_draw_colour_bar(canvas, frame.box,
                           &(wg_colour_bar){.scale = {0, 1, false, "TE fraction", ""}, .map = WG_FOR_LINES});
        wg_draw_caption(canvas, frame.box, other_values(f, origin, axis, -1), "");
    }
    return WGMODE_OK;
}

/* Where the tile of one rank ends and the next begins, from 0 to count. */
static double tile_edge(const ruler *r, int edge) {
    const int left = edge == 0 ? 0 : edge == r->count ? edge - 2 : edge - 1;
    const double a = r->sorted[left], b = r->sorted[left + 1], t = edge - left - 0.5;
    return r->scale.is_log ? a * pow(b / a, t) : a + t * (b - a);
}

static bool is_reliable(const wg_reading *reading) {
    return !reading->is_bound && !reading->is_doubtful;
}

static void draw_map(figure *f, const wg_frame *frame, const ruler rulers[2], int track) {
    wg_canvas *canvas = f->canvas;
    const wg_readings *readings = &f->readings;
    wg_colour_bar bar = {.scale = readings->scale, .map = WG_SEQUENTIAL};
    bar.scale.low = INFINITY;
    bar.scale.high = -INFINITY;
    const char *label = NULL;
    for (const wg_reading *at = readings->at; at < readings->at + readings->count; at++)
        if (at->track == track) {
            bar.scale.low = is_reliable(at) ? fmin(bar.scale.low, at->value) : bar.scale.low;
            bar.scale.high = is_reliable(at) ? fmax(bar.scale.high, at->value) : bar.scale.high;
            label = !label || strcmp(label, at->label) == 0 ? at->label : "";
        }
    bar.scale = widened(bar.scale.low <= bar.scale.high ? bar.scale : readings->scale, 0, 0);
    wg_trace_box(canvas, frame->box);
    wg_fill_and_stroke(canvas, WG_PALE, WG_PALE, 0);
    for (const wg_reading *at = readings->at; at < readings->at + readings->count; at++) {
        if (at->track != track || !is_reliable(at))
            continue;
        const int i = rulers[0].ranks[wg_points_place(readings->points, at->point, rulers[0].axis)];
        const int j = rulers[1].ranks[wg_points_place(readings->points, at->point, rulers[1].axis)];
        wg_box tile = {wg_frame_x(frame, tile_edge(&rulers[0], i)), wg_frame_y(frame, tile_edge(&rulers[1], j + 1)), 0,
                       0};
        tile.width = wg_frame_x(frame, tile_edge(&rulers[0], i + 1)) - tile.left;
        tile.height = wg_frame_y(frame, tile_edge(&rulers[1], j)) - tile.top;
        const wg_colour colour = wg_colour_at(bar.map, wg_scale_fraction(&bar.scale, at->value));
        wg_trace_box(canvas, tile);
        wg_fill_and_stroke(canvas, colour, colour, 0.3);
    }
    wg_draw_axes(canvas, frame);
    wg_draw_colour_bar(canvas, frame->box, &bar);
    wg_draw_caption(canvas, frame->box,
                    wg_words(canvas, "track %d  " WG_BOLD("%s"), track, wg_plain(canvas, label ? label : "")), "");
}

/* The least track above that one, or -1. */
static int next_track(const wg_readings *readings, int after) {
    int next = -1;
    for (size_t k = 0; k < readings->count; k++)
        if (readings->at[k].track > after && (next < 0 || readings->at[k].track < next))
            next = readings->at[k].track;
    return next;
}

static wgmode_status draw_maps(figure *f, int across, int up, wgmode_error *error) {
    ruler rulers[2];
    if (!make_ruler(f, across, &rulers[0]) || !make_ruler(f, up, &rulers[1]))
        return WG_NO_MEMORY(error);
    for (ruler *r = rulers; r < rulers + 2; r++) {
        r->scale.low = tile_edge(r, 0);
        r->scale.high = tile_edge(r, r->count);
    }
    wg_frame frame = {.x = widened(rulers[0].scale, 0, 0), .y = widened(rulers[1].scale, 0, 0)};
    wg_page page = {.width = 160, .height = 130, .top = wg_one_caption_line};
    page.left = wg_axis_room(f->canvas, &frame.y, page.height) + 6;
    int tracks[WG_USUAL_PANELS], track = next_track(&f->readings, -1);
    for (; track >= 0 && page.count < WG_USUAL_PANELS; track = next_track(&f->readings, track))
        tracks[page.count++] = track;
    if (page.count == 0)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "the modes of this sweep have no tracks; merge its shards first");
    add_small_print(f, other_values(f, f->readings.points->first, across, up));
    add_small_print(f, track >= 0 ? "the first tracks only" : "");
    add_small_print(f, "grey: no reliable value");
    WG_TRY(wg_page_begin(f->canvas, &page, f->small_print, error));
    for (int panel = 0; panel < page.count; panel++) {
        frame.box = wg_page_box(f->canvas, &page, panel);
        draw_map(f, &frame, rulers, tracks[panel]);
    }
    return WGMODE_OK;
}

static wgmode_status draw_against(figure *f, const char *name, wgmode_error *error) {
    const wg_points *points = f->readings.points;
    const char *names = "";
    for (int axis = 0; axis < points->axis_count; axis++) {
        if (strcmp(points->axes[axis].name, name) == 0)
            return draw_curves(f, axis, error);
        names = wg_words(f->canvas, "%s%s%s", names, axis ? ", " : "", points->axes[axis].name);
    }
    return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "'%s' was not swept; the parameters are %s", name, names);
}

wgmode_status wg_draw_sweep(wg_canvas *canvas, const wgmode_saved *saved, const wgmode_plot_options *options,
                            wgmode_error *error) {
    figure f = {.canvas = canvas, .options = options};
    WG_TRY(wg_readings_take(canvas, saved, options, &f.readings, error));
    f.small_print = wg_caption_problem(canvas, saved->input, f.readings.wavelength_um, f.readings.bend_radius_um);
    if (options->against)
        return draw_against(&f, options->against, error);
    const wgmode_axis *axes = saved->points.axes;
    int longest = 0, varying[WGMODE_MAX_AXES], count = 0;
    for (int axis = 0; axis < saved->points.axis_count; axis++) {
        longest = axes[axis].count > axes[longest].count ? axis : longest;
        if (axes[axis].count > 1)
            varying[count++] = axis;
    }
    if (count == 2 && axes[varying[0]].count > MOST_VALUES_FOR_CURVES &&
        axes[varying[1]].count > MOST_VALUES_FOR_CURVES)
        return draw_maps(&f, varying[0], varying[1], error);
    return draw_curves(&f, longest, error);
}
