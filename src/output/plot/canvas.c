#include "output/plot/canvas.h"

#include "base/error.h"
#include "output/replace.h"

#include <math.h>
#include <string.h>

enum { MAX_SIDE_PIXELS = 32767 /* Cairo's limit */, MAX_PIXELS = 200000000 };

static cairo_status_t collect(void *context, const unsigned char *bytes, unsigned count) {
    wg_text *text = context;
    wg_text_add(text, (const char *)bytes, count);
    return text->failed ? CAIRO_STATUS_NO_MEMORY : CAIRO_STATUS_SUCCESS;
}

static wgmode_status explain(const wg_canvas *canvas, cairo_status_t status, wgmode_error *error) {
    if (status == CAIRO_STATUS_NO_MEMORY || canvas->pool.failed || canvas->bytes.failed)
        return WG_FAIL(error, WGMODE_NO_MEMORY, "out of memory for the picture: lower --dpi, or draw fewer modes");
    if (status != CAIRO_STATUS_SUCCESS)
        return WG_FAIL(error, WGMODE_CANNOT_WRITE, "Cairo cannot draw the picture: %s",
                       canvas->cairo->status_to_string(status));
    return WGMODE_OK;
}

/* Without hints, text has the same width in all formats and at all resolutions. */
static void set_up_pen(wg_canvas *canvas) {
    const wg_cairo *cairo = canvas->cairo;
    cairo_font_options_t *options = cairo->font_options_create();
    cairo->font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo->font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo->font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo->set_font_options(canvas->pen, options);
    cairo->font_options_destroy(options);
    cairo->set_line_cap(canvas->pen, CAIRO_LINE_CAP_ROUND);
    cairo->set_line_join(canvas->pen, CAIRO_LINE_JOIN_ROUND);
}

wgmode_status wg_canvas_begin(wg_canvas *canvas, double width, double height, wgmode_error *error) {
    const wg_cairo *cairo = canvas->cairo;
    const double columns = ceil(width * canvas->pixels_per_point), rows = ceil(height * canvas->pixels_per_point);
    if (fmax(columns, rows) > MAX_SIDE_PIXELS || columns * rows > MAX_PIXELS)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "a picture of %.0f by %.0f pixels is too large: lower --dpi, or draw fewer modes", columns,
                       rows);
    if (canvas->format == WG_PNG)
        canvas->surface = cairo->image_surface_create(CAIRO_FORMAT_RGB24, (int)columns, (int)rows);
    else if (canvas->format == WG_SVG)
        canvas->surface = cairo->svg_surface_create_for_stream(collect, &canvas->bytes, ceil(width), ceil(height));
    else
        canvas->surface = cairo->pdf_surface_create_for_stream(collect, &canvas->bytes, ceil(width), ceil(height));
    if (canvas->format == WG_PDF) /* No date, so that the same command gives the same bytes. */
        cairo->pdf_surface_set_metadata(canvas->surface, CAIRO_PDF_METADATA_CREATE_DATE, "");
    canvas->pen = cairo->create(canvas->surface);
    if (canvas->format == WG_PNG)
        cairo->scale(canvas->pen, canvas->pixels_per_point, canvas->pixels_per_point);
    set_up_pen(canvas);
    wg_set_colour(canvas, WG_WHITE, 1);
    cairo->paint(canvas->pen);
    return explain(canvas, cairo->status(canvas->pen), error);
}

wgmode_status wg_canvas_save(wg_canvas *canvas, const char *path, wgmode_error *error) {
    const wg_cairo *cairo = canvas->cairo;
    WG_TRY(explain(canvas, cairo->status(canvas->pen), error));
    if (canvas->format == WG_PNG)
        WG_TRY(explain(canvas, cairo->surface_write_to_png_stream(canvas->surface, collect, &canvas->bytes), error));
    cairo->surface_finish(canvas->surface);
    WG_TRY(explain(canvas, cairo->surface_status(canvas->surface), error));
    return wg_replace_file(path, canvas->bytes.bytes, canvas->bytes.length, error);
}

void wg_canvas_release(wg_canvas *canvas) {
    if (canvas->pen) {
        canvas->cairo->destroy(canvas->pen);
        canvas->cairo->surface_destroy(canvas->surface);
    }
    wg_text_release(&canvas->bytes);
    wg_pool_release(&canvas->pool);
}

double wg_snap(const wg_canvas *canvas, double length) {
    return round(length * canvas->pixels_per_point) / canvas->pixels_per_point;
}

/* Cairo counts pixels in 24 bits, and wraps round beyond them. */
static double within_reach(double coordinate) {
    return fmin(fmax(coordinate, -1e5), 1e5);
}

void wg_trace(wg_canvas *canvas, double x, double y, bool starts) {
    (starts ? canvas->cairo->move_to : canvas->cairo->line_to)(canvas->pen, within_reach(x), within_reach(y));
}

void wg_set_colour(wg_canvas *canvas, wg_colour colour, double opacity) {
    canvas->cairo->set_source_rgba(canvas->pen, (colour >> 16 & 255) / 255.0, (colour >> 8 & 255) / 255.0,
                                   (colour & 255) / 255.0, opacity);
}

void wg_stroke(wg_canvas *canvas, wg_colour colour, double width) {
    wg_set_colour(canvas, colour, 1);
    canvas->cairo->set_line_width(canvas->pen, width);
    canvas->cairo->stroke(canvas->pen);
}

void wg_stroke_rimmed(wg_canvas *canvas, wg_colour colour, double width) {
    wg_set_colour(canvas, WG_BLACK, 0.55);
    canvas->cairo->set_line_width(canvas->pen, 2.2 * width);
    canvas->cairo->stroke_preserve(canvas->pen);
    wg_stroke(canvas, colour, width);
}

void wg_fill_and_stroke(wg_canvas *canvas, wg_colour inside, wg_colour edge, double width) {
    wg_set_colour(canvas, inside, 1);
    canvas->cairo->fill_preserve(canvas->pen);
    wg_stroke(canvas, edge, width);
}

void wg_trace_box(wg_canvas *canvas, wg_box box) {
    canvas->cairo->rectangle(canvas->pen, box.left, box.top, box.width, box.height);
}

void wg_clip(wg_canvas *canvas, wg_box box) {
    canvas->cairo->save(canvas->pen);
    wg_trace_box(canvas, box);
    canvas->cairo->clip(canvas->pen);
}

void wg_unclip(wg_canvas *canvas) {
    canvas->cairo->restore(canvas->pen);
}

void wg_draw_image(wg_canvas *canvas, wg_box box, int columns, int rows, const wg_colour *pixels) {
    const wg_cairo *cairo = canvas->cairo;
    cairo_surface_t *image = cairo->image_surface_create(CAIRO_FORMAT_RGB24, columns, rows);
    if (cairo->surface_status(image) == CAIRO_STATUS_SUCCESS) {
        cairo->surface_flush(image);
        unsigned char *data = cairo->image_surface_get_data(image);
        for (size_t row = 0; row < (size_t)rows; row++)
            memcpy(data + row * cairo->image_surface_get_stride(image), pixels + row * columns,
                   columns * sizeof *pixels);
        cairo->surface_mark_dirty(image);
    }
    cairo->save(canvas->pen);
    cairo->translate(canvas->pen, box.left, box.top);
    cairo->scale(canvas->pen, box.width / columns, box.height / rows);
    cairo->set_source_surface(canvas->pen, image, 0, 0); /* A failed image passes its error on to the pen. */
    cairo->paint(canvas->pen);
    cairo->restore(canvas->pen);
    cairo->surface_destroy(image);
}
