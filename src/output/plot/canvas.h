/* A page in one of the three formats. Lengths are in points, from its top left corner. */
#ifndef WG_OUTPUT_PLOT_CANVAS_H
#define WG_OUTPUT_PLOT_CANVAS_H

#include "base/pool.h"
#include "base/text.h"
#include "output/plot/cairo_calls.h"
#include "output/plot/colour.h"

typedef enum { WG_PNG, WG_SVG, WG_PDF } wg_picture_format;

typedef struct {
    double left, top, width, height;
} wg_box;

/* Set the first three and zero the rest. A failure in drawing shows when it is saved. */
typedef struct {
    const wg_cairo *cairo;
    wg_picture_format format;
    double pixels_per_point;
    wg_pool pool; /* for all that the figure needs */
    cairo_surface_t *surface;
    cairo_t *pen;
    wg_text bytes;
} wg_canvas;

/* Starts a white page. */
wgmode_status wg_canvas_begin(wg_canvas *canvas, double width, double height, wgmode_error *error);
wgmode_status wg_canvas_save(wg_canvas *canvas, const char *path, wgmode_error *error);
void wg_canvas_release(wg_canvas *canvas);

/* The nearest length of whole pixels. */
double wg_snap(const wg_canvas *canvas, double length);

/* Adds a point to the path, or starts a new piece of it there. */
void wg_trace(wg_canvas *canvas, double x, double y, bool starts);
void wg_trace_box(wg_canvas *canvas, wg_box box);
void wg_set_colour(wg_canvas *canvas, wg_colour colour, double opacity);
/* These use up the path. */
void wg_stroke(wg_canvas *canvas, wg_colour colour, double width);
/* A light line on a dark rim shows on every colour. */
void wg_stroke_rimmed(wg_canvas *canvas, wg_colour colour, double width);
void wg_fill_and_stroke(wg_canvas *canvas, wg_colour inside, wg_colour edge, double width);

/* Keeps drawing inside the box, until wg_unclip. */
void wg_clip(wg_canvas *canvas, wg_box box);
void wg_unclip(wg_canvas *canvas);

/* pixels[rows][columns], from the top. */
void wg_draw_image(wg_canvas *canvas, wg_box box, int columns, int rows, const wg_colour *pixels);

#endif
