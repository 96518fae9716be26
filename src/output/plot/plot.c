/* The public functions: they check the request, choose the figure and save it. */
#include "base/error.h"
#include "base/shortage.h"
#include "base/sized.h"
#include "output/plot/captions.h"
#include "output/plot/figures.h"
#include "output/saved.h"

#include <math.h>
#include <string.h>

enum { DEFAULT_DPI = 300, LEAST_DPI = 36, MOST_DPI = 1200, POINTS_PER_INCH = 72 };

static wgmode_status find_format(const char *path, wg_picture_format *format, wgmode_error *error) {
    static const char *const endings[] = {[WG_PNG] = ".png", [WG_SVG] = ".svg", [WG_PDF] = ".pdf"};
    const char *dot = path ? strrchr(path, '.') : NULL;
    for (*format = WG_PNG; dot && *format <= WG_PDF; ++*format)
        if (wg_same_letters(dot, endings[*format]))
            return WGMODE_OK;
    return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "'%s' is no name for a picture: end it in .png, .svg or .pdf",
                   path ? path : "");
}

static wgmode_status read_options(const wgmode_plot_options *given, wgmode_plot_options *options, wgmode_error *error) {
    *options = (wgmode_plot_options)WGMODE_PLOT_OPTIONS_INIT;
    WG_TRY(wg_read_sized(given, offsetof(wgmode_plot_options, quantity), "WGMODE_PLOT_OPTIONS_INIT", options, error));
    if (options->dpi == 0)
        options->dpi = DEFAULT_DPI;
    if (options->dpi < LEAST_DPI || options->dpi > MOST_DPI)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "a picture has from %d to %d pixels per inch, not %d", LEAST_DPI,
                       MOST_DPI, options->dpi);
    if (options->mode_count < 0 || (options->mode_count > 0 && !options->modes))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the list of modes to draw is missing, or its count is negative");
    for (int axis = 0; options->window && axis < 2; axis++) {
        const wgmode_window *window = options->window;
        const double range[2] = {axis ? window->y_min : window->x_min, axis ? window->y_max : window->x_max};
        if (!(range[0] < range[1] && isfinite(range[1] - range[0])))
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the window's %c must rise, but goes from %g to %g", "xy"[axis],
                           range[0], range[1]);
    }
    return WGMODE_OK;
}

static wgmode_status check_font(const wg_cairo *cairo, wgmode_error *error) {
    wg_canvas trial = {.cairo = cairo, .format = WG_PNG, .pixels_per_point = 1};
    const unsigned long before = wg_shortages();
    wgmode_status status = wg_canvas_begin(&trial, 1, 1, error);
    if (status == WGMODE_OK && !wg_has_font(&trial))
        status = WG_FAIL(error, WGMODE_CANNOT_WRITE, "pictures need a font; on Debian, install fonts-dejavu-core");
    wg_canvas_release(&trial);
    return wg_unless_short(before, status, error);
}

static wgmode_status prepare(const char *path, const wgmode_plot_options *given, wgmode_plot_options *options,
                             wg_canvas *canvas, wgmode_error *error) {
    *canvas = (wg_canvas){0};
    WG_TRY(find_format(path, &canvas->format, error));
    WG_TRY(read_options(given, options, error));
    WG_TRY(wgmode_check_writable(path, error));
    canvas->pixels_per_point = (double)options->dpi / POINTS_PER_INCH;
    canvas->cairo = wg_cairo_load();
    if (!canvas->cairo)
        return WG_FAIL(error, WGMODE_CANNOT_WRITE,
                       "pictures need Cairo 1.16 or later, and libcairo.so.2 cannot be loaded; on Debian, install "
                       "libcairo2 and fonts-dejavu-core");
    return check_font(canvas->cairo, error);
}

static wgmode_status finish(wg_canvas *canvas, wgmode_status status, const char *path, wgmode_error *error) {
    if (status == WGMODE_OK)
        status = wg_canvas_save(canvas, path, error);
    wg_canvas_release(canvas);
    return status;
}

wgmode_status wgmode_plot_check(const wgmode_plot_options *options, const char *path, wgmode_error *error) {
    wgmode_plot_options whole;
    wg_canvas canvas;
    return prepare(path, options, &whole, &canvas, error);
}

static wgmode_status refuse_curve_options(const wgmode_plot_options *options, wgmode_error *error) {
    if (options->against)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "--against is for the curves of a sweep, not for fields");
    return WGMODE_OK;
}

wgmode_status wgmode_result_plot(const wgmode_result *result, const wgmode_plot_options *options, const char *path,
                                 wgmode_error *error) {
    wgmode_plot_options whole;
    wg_canvas canvas;
    if (!result)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_result_plot needs a result");
    WG_TRY(prepare(path, options, &whole, &canvas, error));
    WG_TRY(refuse_curve_options(&whole, error));
    if (whole.has_point && whole.point != 0)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "there is no point %d: a result has only point 0", whole.point);
    return finish(&canvas, wg_draw_modes(&canvas, result, &whole, "", error), path, error);
}

/* The swept values at a point, but for those that every picture of fields names. */
static const char *describe_point(wg_canvas *canvas, const wg_points *points, int point) {
    wgmode_parameter values[WGMODE_MAX_AXES];
    wg_points_values(points, point, values);
    const char *text = "";
    for (int k = 0; k < points->axis_count; k++)
        if (!*wg_parameter_unit(values[k].name))
            text = wg_caption_join(canvas, text, wg_caption_parameter(canvas, values[k]));
    return text;
}

static wgmode_status draw_point(wg_canvas *canvas, const wgmode_saved *saved, const wgmode_plot_options *options,
                                wgmode_error *error) {
    const int point = options->has_point ? options->point : 0;
    wgmode_result *result = NULL;
    WG_TRY(refuse_curve_options(options, error));
    WG_TRY(wgmode_saved_result(saved, point, &result, error));
    const char *where = describe_point(canvas, &saved->points, point);
    const wgmode_status status = wg_draw_modes(canvas, result, options, where, error);
    wgmode_result_free(result);
    return status;
}

wgmode_status wgmode_saved_plot(const wgmode_saved *saved, const wgmode_plot_options *options, const char *path,
                                wgmode_error *error) {
    wgmode_plot_options whole;
    wg_canvas canvas;
    if (!saved)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_saved_plot needs a saved result");
    WG_TRY(prepare(path, options, &whole, &canvas, error));
    if (whole.has_point || saved->points.axis_count == 0)
        return finish(&canvas, draw_point(&canvas, saved, &whole, error), path, error);
    if (whole.window || whole.mesh || whole.no_arrows)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "--%s is for fields; choose the point of the sweep with --point",
                       whole.window ? "window"
                       : whole.mesh ? "mesh"
                                    : "no-arrows");
    const unsigned long before = wg_shortages();
    return finish(&canvas, wg_unless_short(before, wg_draw_sweep(&canvas, saved, &whole, error), error), path, error);
}
