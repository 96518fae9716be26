/* A panel for each mode of a result, and one for the mesh. */
#include "base/error.h"
#include "output/plot/arrows.h"
#include "output/plot/captions.h"
#include "output/plot/figures.h"
#include "output/plot/outlines.h"
#include "output/plot/shading.h"

#include <math.h>

static const double panel_size = 160, shortest_side = 48, arrow_spacing = 10; /* in points */

/* Modes of the box fill the whole guide, so they do not share the view of the others. */
enum { CLOSE_VIEW, WIDE_VIEW, VIEW_COUNT };

typedef struct {
    wg_canvas *canvas;
    const wgmode_result *result;
    const wgmode_plot_options *options;
    wg_survey survey;
    wg_outlines outlines;
    wg_raster views[VIEW_COUNT];
    int mode_count;
    struct {
        const wg_raster *view;
        const wg_layer *layer;
        const char *caption[2];
    } panels[WG_MAX_PANELS];
    wg_page page;
} figure;

static wgmode_status add_panel(figure *f, int index, wg_component component, wgmode_error *error) {
    WG_TRY(wg_result_check_mode(f->result, index, error));
    const wgmode_mode *mode = wgmode_result_mode(f->result, index);
    if (!f->options->quantity && mode->kind == WGMODE_KIND_EVANESCENT) /* It carries no power. */
        wg_component_parse("E", &component);
    wg_raster *view = &f->views[mode->kind == WGMODE_KIND_BOX && !f->options->window ? WIDE_VIEW : CLOSE_VIEW];
    wg_layer *layer = &view->layers[view->layer_count++];
    *layer = (wg_layer){.mode = index, .component = component};
    f->panels[f->mode_count].view = view;
    f->panels[f->mode_count].layer = layer;
    wg_caption_mode(f->canvas, f->result, index, f->panels[f->mode_count++].caption);
    return WGMODE_OK;
}

static wgmode_status choose_modes(figure *f, wgmode_error *error) {
    const wgmode_plot_options *options = f->options;
    wg_component component;
    if (!wg_component_parse(options->quantity ? options->quantity : "intensity", &component))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "'%s' is not a field that can be drawn; choose %s",
                       options->quantity, wg_component_choices);
    if (options->mode_count > WG_MAX_PANELS)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "a picture holds at most %d modes; draw several", WG_MAX_PANELS);
    for (int view = 0; view < VIEW_COUNT; view++)
        if (!WG_TAKE(&f->canvas->pool, f->views[view].layers, WG_MAX_PANELS))
            return WG_NO_MEMORY(error);
    const int all = wgmode_result_summary(f->result)->mode_count;
    const int count = options->mode_count ? options->mode_count : all < WG_USUAL_PANELS ? all : WG_USUAL_PANELS;
    for (int k = 0; k < count; k++)
        WG_TRY(add_panel(f, options->mode_count ? options->modes[k] : k, component, error));
    return WGMODE_OK;
}

static wgmode_status check_window(const wg_window *window, const wg_window *whole, wgmode_error *error) {
    if (!wg_windows_meet(window, whole))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the window misses the guide, which lies in %g:%g,%g:%g um",
                       whole->range[0][0], whole->range[0][1], whole->range[1][0], whole->range[1][1]);
    for (int axis = 0; axis < 2; axis++) {
        const double ratio = wg_window_span(window, axis) / wg_window_span(whole, axis);
        if (ratio < 1e-7 || ratio > 1e3)
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the window is too %s for a guide of %g by %g um",
                           ratio < 1 ? "small" : "large", wg_window_span(whole, 0), wg_window_span(whole, 1));
    }
    return WGMODE_OK;
}

/* Both axes have one scale, unless that would leave a mere strip. */
static void size_view(const figure *f, wg_raster *view) {
    const double longest = fmax(wg_window_span(&view->window, 0), wg_window_span(&view->window, 1));
    for (int axis = 0; axis < 2; axis++) {
        const double length = fmax(shortest_side, panel_size * wg_window_span(&view->window, axis) / longest);
        view->size[axis] = (int)lround(length * f->canvas->pixels_per_point) | 1;
    }
    view->probe_spacing = (int)lround(arrow_spacing * f->canvas->pixels_per_point);
}

static wg_frame frame_of(const figure *f, const wg_raster *view, wg_box box) {
    const double(*range)[2] = view->window.range;
    box.width = view->size[0] / f->canvas->pixels_per_point;
    box.height = view->size[1] / f->canvas->pixels_per_point;
    return (wg_frame){box,
                      {range[0][0], range[0][1], false, WG_ITALIC("x"), "µm"},
                      {range[1][0], range[1][1], false, WG_ITALIC("y"), "µm"}};
}

static wgmode_status prepare_view(figure *f, wg_raster *view, wgmode_error *error) {
    int modes[WG_MAX_PANELS];
    for (int k = 0; k < view->layer_count; k++)
        modes[k] = view->layers[k].mode;
    view->window = wg_window_round(&f->survey, modes, view->layer_count);
    const wgmode_window *given = f->options->window;
    if (given) {
        view->window = (wg_window){{{given->x_min, given->x_max}, {given->y_min, given->y_max}}};
        WG_TRY(check_window(&view->window, &f->survey.whole, error));
    }
    size_view(f, view);
    const wg_frame frame = frame_of(f, view, (wg_box){0});
    f->page.width = fmax(f->page.width, fmax(frame.box.width, 0.7 * panel_size));
    f->page.height = fmax(f->page.height, frame.box.height);
    f->page.left = fmax(f->page.left, wg_axis_room(f->canvas, &frame.y, frame.box.height));
    return WGMODE_OK;
}

static const char *small_print(const figure *f, const char *where) {
    wg_canvas *canvas = f->canvas;
    const wgmode_summary *summary = wgmode_result_summary(f->result);
    const char *text = wg_caption_problem(canvas, summary->input, summary->wavelength_um, summary->bend_radius_um);
    text = wg_caption_join(canvas, text, where);
    if (f->options->mode_count == 0 && f->mode_count < summary->mode_count)
        text = wg_caption_join(canvas, text, wg_words(canvas, "%d of %d modes", f->mode_count, summary->mode_count));
    if (f->mode_count > 0 && !f->options->no_arrows)
        text = wg_caption_join(canvas, text,
                               f->panels[0].layer->component.field == 'H' ? "arrows: " WG_ITALIC("H")
                                                                          : "arrows: " WG_ITALIC("E"));
    return text;
}

static void draw_mode(const figure *f, int panel) {
    wg_canvas *canvas = f->canvas;
    const wg_raster *view = f->panels[panel].view;
    const wg_frame frame = frame_of(f, view, wg_page_box(canvas, &f->page, panel));
    wg_clip(canvas, frame.box);
    const wg_colour_bar bar = wg_draw_layer(canvas, frame.box, view, f->panels[panel].layer, f->options->log_scale);
    wg_draw_outlines(canvas, &frame, &f->outlines, bar.map != WG_DIVERGING);
    if (!f->options->no_arrows)
        wg_draw_arrows(canvas, frame.box, view, f->panels[panel].layer);
    wg_unclip(canvas);
    wg_draw_axes(canvas, &frame);
    wg_draw_colour_bar(canvas, frame.box, &bar);
    wg_draw_caption(canvas, wg_page_box(canvas, &f->page, panel), f->panels[panel].caption[0],
                    f->panels[panel].caption[1]);
}

static void draw_mesh(const figure *f, const wg_raster *view) {
    const wgmode_summary *summary = wgmode_result_summary(f->result);
    const wg_box box = wg_page_box(f->canvas, &f->page, f->mode_count);
    const wg_frame frame = frame_of(f, view, box);
    wg_draw_mesh(f->canvas, &frame, &f->outlines);
    wg_draw_caption(f->canvas, box,
                    wg_words(f->canvas, WG_BOLD("%s") "   %d triangles, %ld unknowns",
                             summary->mode_count ? "mesh" : "no modes", summary->triangles, summary->unknowns),
                    "");
}

wgmode_status wg_draw_modes(wg_canvas *canvas, const wgmode_result *result, const wgmode_plot_options *options,
                            const char *where, wgmode_error *error) {
    figure f = {.canvas = canvas, .result = result, .options = options, .page = {.top = wg_one_caption_line}};
    WG_TRY(choose_modes(&f, error));
    if (!wg_survey_take(result, options->log_scale, &canvas->pool, &f.survey) ||
        !wg_outlines_find(result, &f.survey, &canvas->pool, &f.outlines))
        return WG_NO_MEMORY(error);
    const bool only_wide = f.views[CLOSE_VIEW].layer_count == 0 && f.mode_count > 0;
    wg_raster *main_view = &f.views[only_wide ? WIDE_VIEW : CLOSE_VIEW];
    for (wg_raster *view = f.views; view < f.views + VIEW_COUNT; view++)
        if (view->layer_count > 0 || view == main_view)
            WG_TRY(prepare_view(&f, view, error));
    for (int k = 0; k < f.mode_count; k++)
        if (*f.panels[k].caption[1])
            f.page.top = wg_two_caption_lines;
    f.page.count = f.mode_count + (options->mesh || f.mode_count == 0);
    WG_TRY(wg_page_begin(canvas, &f.page, small_print(&f, where), error));
    for (wg_raster *view = f.views; view < f.views + VIEW_COUNT; view++)
        if (view->layer_count > 0 && !wg_raster_fill(result, &f.survey, &canvas->pool, view))
            return WG_NO_MEMORY(error);
    for (int panel = 0; panel < f.mode_count; panel++)
        draw_mode(&f, panel);
    if (f.page.count > f.mode_count)
        draw_mesh(&f, main_view);
    return WGMODE_OK;
}
