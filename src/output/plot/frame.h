/* What surrounds the data: axes, colour bars, and the page that panels are laid out on. */
#ifndef WG_OUTPUT_PLOT_FRAME_H
#define WG_OUTPUT_PLOT_FRAME_H

#include "output/plot/scale.h"

typedef struct {
    wg_box box;
    wg_scale x, y;
} wg_frame;

/* Where a value lies on the page. */
double wg_frame_x(const wg_frame *frame, double x);
double wg_frame_y(const wg_frame *frame, double y);
void wg_draw_axes(wg_canvas *canvas, const wg_frame *frame);
/* Above a panel, in two lines, of which the second may be empty. */
void wg_draw_caption(wg_canvas *canvas, wg_box box, const char *first, const char *second);

typedef struct {
    wg_scale scale;
    wg_colour_map map;
    bool exceeded[2]; /* some values lie beyond its low or high end, which then has a tip */
} wg_colour_bar;

/* To the right of a panel. */
void wg_draw_colour_bar(wg_canvas *canvas, wg_box beside, const wg_colour_bar *bar);

/* Equal panels in rows, with a line of small print under them. */
typedef struct {
    int count;
    double width, height; /* of a panel's box */
    double left, top;     /* the room beside it for the axis, and above it for the caption */
} wg_page;

/* The room that an upright axis needs. */
double wg_axis_room(wg_canvas *canvas, const wg_scale *scale, double length);
wgmode_status wg_page_begin(wg_canvas *canvas, const wg_page *page, const char *small_print, wgmode_error *error);
/* It lies on whole pixels. */
wg_box wg_page_box(const wg_canvas *canvas, const wg_page *page, int panel);

static const double wg_one_caption_line = 18, wg_two_caption_lines = 28;

#endif
