/* Cairo is loaded on first use, since it brings the libraries of fonts and of X11 with it. */
#ifndef WG_OUTPUT_PLOT_CAIRO_CALLS_H
#define WG_OUTPUT_PLOT_CAIRO_CALLS_H

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <cairo.h>

// clang-format off
#define WG_CAIRO_CALLS(EACH)                                                                                           \
    EACH(create) EACH(destroy) EACH(status) EACH(status_to_string) EACH(save) EACH(restore) EACH(translate)            \
    EACH(scale) EACH(rotate) EACH(move_to) EACH(line_to) EACH(rectangle) EACH(arc) EACH(new_path)                      \
    EACH(stroke) EACH(stroke_preserve) EACH(fill) EACH(fill_preserve) EACH(clip) EACH(paint) EACH(set_source_rgba)     \
    EACH(set_source_surface) EACH(set_line_width) EACH(set_line_cap) EACH(set_line_join) EACH(set_dash)                \
    EACH(select_font_face) EACH(set_font_size) EACH(text_extents) EACH(show_text) EACH(font_options_create)            \
    EACH(font_options_destroy) EACH(font_options_set_antialias) EACH(font_options_set_hint_style)                      \
    EACH(font_options_set_hint_metrics) EACH(set_font_options) EACH(image_surface_create)                              \
    EACH(image_surface_get_data) EACH(image_surface_get_stride) EACH(svg_surface_create_for_stream)                    \
    EACH(pdf_surface_create_for_stream) EACH(pdf_surface_set_metadata) EACH(surface_write_to_png_stream)               \
    EACH(surface_mark_dirty) EACH(surface_flush) EACH(surface_finish) EACH(surface_status) EACH(surface_destroy)     \
    EACH(get_scaled_font) EACH(scaled_font_get_type)
// clang-format on

typedef struct {
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a member
#define WG_MEMBER(name) __typeof__(cairo_##name) *name;
    WG_CAIRO_CALLS(WG_MEMBER)
#undef WG_MEMBER
} wg_cairo;

/* Null if it is not installed. */
const wg_cairo *wg_cairo_load(void);

#endif
