#include "output/plot/curves.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_MARKED_POINTS = 40 };

static const double name_font = 6.5, marker_radius = 1.6, line_width = 1.2;

typedef struct {
    const wg_reading *reading;
    int rank;
    double x, y;
} dot;

typedef struct {
    double x, y;
    const char *text;
} name;

static int by_track(const void *first, const void *second) {
    const dot *a = first, *b = second;
    return a->reading->track != b->reading->track ? a->reading->track - b->reading->track : a->rank - b->rank;
}

static int by_height(const void *first, const void *second) {
    const name *a = first, *b = second;
    return a->y != b->y ? (a->y > b->y) - (a->y < b->y) : strcmp(a->text, b->text);
}

/* The place of a point along the cut, or -1 if it is not on it. */
static int place_on(const wg_points *points, wg_cut cut, int point) {
    const int place = wg_points_place(points, point, cut.axis);
    return point - place * wg_points_stride(points, cut.axis) == cut.origin ? place : -1;
}

static wg_colour colour_of(double te_fraction) {
    return isnan(te_fraction) ? WG_GREY : wg_colour_at(WG_FOR_LINES, te_fraction);
}

static bool are_joined(const dot *a, const dot *b) {
    return a->reading->track == b->reading->track && b->rank == a->rank + 1 && !a->reading->is_bound &&
           !b->reading->is_bound;
}

/* In pieces, each of one colour. `travelled` carries the dashes on from one piece to the next. */
static void draw_link(wg_canvas *canvas, const dot *a, const dot *b, double *travelled) {
    static const double dashes[] = {2.5, 3};
    const double from = a->reading->te_fraction, change = b->reading->te_fraction - from;
    const int pieces = (int)fmin(24, fmax(1, ceil(24 * fabs(change))));
    for (int k = 0; k < pieces; k++) {
        const bool is_dashed = a->reading->is_of_box || b->reading->is_of_box;
        canvas->cairo->set_dash(canvas->pen, dashes, is_dashed ? 2 : 0, *travelled);
        for (int end = k; end <= k + 1; end++)
            wg_trace(canvas, a->x + (b->x - a->x) * end / pieces, a->y + (b->y - a->y) * end / pieces, end == k);
        wg_stroke(canvas, colour_of(from + change * (k + 0.5) / pieces), line_width);
        *travelled += hypot(b->x - a->x, b->y - a->y) / pieces;
    }
    canvas->cairo->set_dash(canvas->pen, dashes, 0, 0);
}

static void draw_marker(wg_canvas *canvas, const dot *at) {
    const wg_colour colour = colour_of(at->reading->te_fraction);
    if (at->reading->is_bound)
        for (int k = 0; k <= 3; k++)
            wg_trace(canvas, at->x + 2.4 * sin(2 * M_PI * k / 3), at->y + 2.4 * cos(2 * M_PI * k / 3), k == 0);
    else
        canvas->cairo->arc(canvas->pen, at->x, at->y, marker_radius, 0, 2 * M_PI);
    wg_fill_and_stroke(canvas, at->reading->is_bound || at->reading->is_doubtful ? WG_WHITE : colour, colour, 0.6);
}

static void mark_failures(wg_canvas *canvas, const wg_frame *frame, const wg_readings *readings, wg_cut cut) {
    const wg_points *points = readings->points;
    const double y = frame->box.top + frame->box.height - 4;
    for (int row = 0; row < points->count; row++) {
        const int place = readings->has_failed[row] ? place_on(points, cut, points->first + row) : -1;
        for (int slope = -1; place >= 0 && slope <= 1; slope += 2) {
            const double x = wg_frame_x(frame, points->axes[cut.axis].values[place]);
            wg_trace(canvas, x - 1.8, y - 1.8 * slope, true);
            wg_trace(canvas, x + 1.8, y + 1.8 * slope, false);
        }
    }
    wg_stroke(canvas, WG_GREY, 0.6);
}

/* Names that would overlap are moved down, and then up again from the bottom of the frame. */
static void write_names(wg_canvas *canvas, wg_box box, name *names, size_t count) {
    qsort(names, count, sizeof *names, by_height);
    for (size_t k = 0; k < count; k++)
        for (size_t above = 0; above < k; above++)
            if (fabs(names[k].x - names[above].x) < wg_track_name_room)
                names[k].y = fmax(names[k].y, names[above].y + name_font);
    for (size_t k = count; k-- > 0;) {
        names[k].y = fmin(names[k].y, box.top + box.height - name_font * 0.7);
        for (size_t below = k + 1; below < count; below++)
            if (fabs(names[k].x - names[below].x) < wg_track_name_room)
                names[k].y = fmin(names[k].y, names[below].y - name_font);
        const wg_lettering style = {.size = name_font, .room = wg_track_name_room - 4};
        wg_write(canvas, names[k].x + 4, names[k].y + 0.36 * name_font, style, names[k].text);
    }
}

void wg_draw_curves(wg_canvas *canvas, const wg_frame *frame, const wg_readings *readings, wg_cut cut) {
    const wgmode_axis *axis = &readings->points->axes[cut.axis];
    size_t count = 0, name_count = 0;
    for (size_t k = 0; k < readings->count; k++)
        count += place_on(readings->points, cut, readings->at[k].point) >= 0;
    dot *dots;
    name *names;
    if (!WG_TAKE(&canvas->pool, dots, count) || !WG_TAKE(&canvas->pool, names, count))
        return;
    count = 0;
    for (const wg_reading *reading = readings->at; reading < readings->at + readings->count; reading++) {
        const int place = place_on(readings->points, cut, reading->point);
        if (place >= 0)
            dots[count++] = (dot){reading, cut.ranks[place], wg_frame_x(frame, axis->values[place]),
                                  wg_frame_y(frame, reading->value)};
    }
    qsort(dots, count, sizeof *dots, by_track);
    double travelled = 0;
    for (size_t k = 0; k + 1 < count; k++)
        if (are_joined(&dots[k], &dots[k + 1]))
            draw_link(canvas, &dots[k], &dots[k + 1], &travelled);
    for (size_t k = 0; k < count; k++) {
        const dot *at = &dots[k];
        const bool is_alone = !(k > 0 && are_joined(at - 1, at)) && !(k + 1 < count && are_joined(at, at + 1));
        if (axis->count <= MOST_MARKED_POINTS || is_alone || at->reading->is_doubtful)
            draw_marker(canvas, at);
        /* Modes of the box lie close together, and the name of one that ends early would cover the others. */
        const bool is_last = k + 1 == count || at[1].reading->track != at->reading->track;
        if (is_last && (!at->reading->is_of_box || at->rank + 1 == axis->count))
            names[name_count++] = (name){
                at->x, at->y, wg_words(canvas, "%d: %s", at->reading->track, wg_plain(canvas, at->reading->label))};
    }
    mark_failures(canvas, frame, readings, cut);
    if ((double)name_count * name_font <= frame->box.height)
        write_names(canvas, frame->box, names, name_count);
}
