#include "output/plot/frame.h"

#include <math.h>

static const double line_width = 0.5, tick_length = 2.5, label_gap = 4.5;
static const double bar_gap = 6, bar_width = 6, right_room = 56, bottom_room = 29, small_print_room = 13;

double wg_frame_x(const wg_frame *frame, double x) {
    return frame->box.left + frame->box.width * wg_scale_fraction(&frame->x, x);
}

double wg_frame_y(const wg_frame *frame, double y) {
    return frame->box.top + frame->box.height * (1 - wg_scale_fraction(&frame->y, y));
}

/* `side` is -1 for labels to the left of x, and 1 for labels to its right. */
static void draw_upright_axis(wg_canvas *canvas, const wg_frame *frame, double x, double side) {
    const wg_ticks ticks = wg_scale_ticks(canvas, &frame->y, frame->box.height, false);
    double widest = 0;
    for (int k = 0; k < ticks.count; k++) {
        const double y = wg_frame_y(frame, ticks.values[k]);
        wg_trace(canvas, x, y, true);
        wg_trace(canvas, x + side * tick_length * (ticks.labels[k] ? 1 : 0.55), y, false);
        wg_stroke(canvas, WG_BLACK, line_width);
        if (!ticks.labels[k])
            continue;
        wg_write(canvas, x + side * label_gap, y + 0.36 * wg_tick_font,
                 (wg_lettering){.size = wg_tick_font, .anchor = side < 0}, ticks.labels[k]);
        widest = fmax(widest, wg_text_width(canvas, wg_tick_font, ticks.labels[k]));
    }
    const wg_lettering style = {.size = wg_title_font, .anchor = 0.5, .room = frame->box.height + 40, .upwards = true};
    wg_write(canvas, x + side * (label_gap + widest + (side < 0 ? 5 : 10)), frame->box.top + frame->box.height / 2,
             style, ticks.title);
}

void wg_draw_axes(wg_canvas *canvas, const wg_frame *frame) {
    const wg_box box = frame->box;
    const double bottom = box.top + box.height;
    const wg_ticks ticks = wg_scale_ticks(canvas, &frame->x, box.width, true);
    for (int k = 0; k < ticks.count; k++) {
        const double x = wg_frame_x(frame, ticks.values[k]);
        wg_trace(canvas, x, bottom, true);
        wg_trace(canvas, x, bottom + tick_length * (ticks.labels[k] ? 1 : 0.55), false);
        wg_stroke(canvas, WG_BLACK, line_width);
        if (ticks.labels[k])
            wg_write(canvas, x, bottom + 11, (wg_lettering){.size = wg_tick_font, .anchor = 0.5}, ticks.labels[k]);
    }
    wg_write(canvas, box.left + box.width / 2, bottom + 22,
             (wg_lettering){.size = wg_title_font, .anchor = 0.5, .room = box.width + 40}, ticks.title);
    draw_upright_axis(canvas, frame, box.left, -1);
    wg_trace_box(canvas, box);
    wg_stroke(canvas, WG_BLACK, line_width);
}

void wg_draw_caption(wg_canvas *canvas, wg_box box, const char *first, const char *second) {
    const double room = box.width + right_room - 6;
    wg_write(canvas, box.left, box.top - (*second ? 16 : 6), (wg_lettering){.size = wg_title_font, .room = room},
             first);
    wg_write(canvas, box.left, box.top - 6, (wg_lettering){.size = wg_tick_font, .room = room}, second);
}

void wg_draw_colour_bar(wg_canvas *canvas, wg_box beside, const wg_colour_bar *bar) {
    enum { STEPS = 128 };
    const double tip = 5, above = bar->exceeded[1] ? tip : 0, below = bar->exceeded[0] ? tip : 0;
    const wg_box box = {beside.left + beside.width + bar_gap, beside.top + above, bar_width,
                        beside.height - above - below};
    /* Each band reaches to the top, so that no viewer shows a seam between two. */
    for (int k = 0; k < STEPS; k++) {
        wg_trace_box(canvas, (wg_box){box.left, box.top, box.width, box.height * (STEPS - k) / STEPS});
        wg_set_colour(canvas, wg_colour_at(bar->map, (k + 0.5) / STEPS), 1);
        canvas->cairo->fill(canvas->pen);
    }
    for (int end = 0; end < 2; end++)
        if (bar->exceeded[end]) {
            const double y = end ? box.top : box.top + box.height;
            wg_trace(canvas, box.left, y, true);
            wg_trace(canvas, box.left + box.width / 2, end ? y - tip : y + tip, false);
            wg_trace(canvas, box.left + box.width, y, false);
            wg_fill_and_stroke(canvas, wg_colour_at(bar->map, end), WG_BLACK, line_width);
        }
    wg_trace_box(canvas, box);
    wg_stroke(canvas, WG_BLACK, line_width);
    draw_upright_axis(canvas, &(wg_frame){.box = box, .y = bar->scale}, box.left + box.width, 1);
}

double wg_axis_room(wg_canvas *canvas, const wg_scale *scale, double length) {
    return label_gap + wg_scale_ticks(canvas, scale, length, false).widest + 16;
}

static int column_count(const wg_page *page) {
    return page->count == 1 ? 1 : page->count <= 6 ? 2 : page->count <= 15 ? 3 : 4;
}

wgmode_status wg_page_begin(wg_canvas *canvas, const wg_page *page, const char *small_print, wgmode_error *error) {
    const int columns = column_count(page), rows = (page->count + columns - 1) / columns;
    const double width = columns * (page->left + page->width + right_room);
    const double height = rows * (page->top + page->height + bottom_room) + small_print_room;
    const wgmode_status status = wg_canvas_begin(canvas, width, height, error);
    if (status == WGMODE_OK)
        wg_write(canvas, 5, height - 5, (wg_lettering){.size = 6, .room = width - 10, .colour = WG_GREY}, small_print);
    return status;
}

wg_box wg_page_box(const wg_canvas *canvas, const wg_page *page, int panel) {
    const int column = panel % column_count(page), row = panel / column_count(page);
    return (wg_box){wg_snap(canvas, page->left + column * (page->left + page->width + right_room)),
                    wg_snap(canvas, page->top + row * (page->top + page->height + bottom_room)),
                    wg_snap(canvas, page->width), wg_snap(canvas, page->height)};
}
