/* From the options of an export to its points. */
#include "output/export.h"

#include "base/dense.h"
#include "base/error.h"
#include "base/sized.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

/* Points times modes. Their fields take 2 GB. */
enum { MOST_SAMPLES = 20000000 };
static const double farthest_um = 1e15;

static wgmode_status choose_modes(const wgmode_export_options *options, wg_export *plan, wgmode_error *error) {
    if (options->mode_count < 0 || (options->mode_count > 0 && !options->modes))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the list of modes is null, or its count is negative");
    WG_TRY(wg_result_check_mode(plan->result, 0, error));
    plan->mode_count = options->mode_count ? options->mode_count : wgmode_result_summary(plan->result)->mode_count;
    int *modes;
    if (!WG_TAKE(&plan->pool, modes, plan->mode_count))
        return WG_NO_MEMORY(error);
    plan->modes = modes;
    for (int k = 0; k < plan->mode_count; k++) {
        modes[k] = options->mode_count ? options->modes[k] : k;
        WG_TRY(wg_result_check_mode(plan->result, modes[k], error));
    }
    return WGMODE_OK;
}

static wgmode_status count_points(const wgmode_export_options *options, wg_export *plan, wgmode_error *error) {
    plan->is_line = options->line_points != 0;
    if (plan->is_line && (options->grid[0] || options->grid[1] || options->window))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "an export is along a line, or on a grid in a window, but not both");
    if (plan->is_line ? options->line_points < 2 : options->grid[0] < 1 || options->grid[1] < 1)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "a grid needs a point along x and y, and a line needs two");
    for (int axis = 0; axis < 2; axis++)
        plan->counts[axis] = (size_t)(plan->is_line ? options->line_points : options->grid[axis]);
    const double points = (double)plan->counts[0] * (plan->is_line ? 1 : (double)plan->counts[1]);
    if (points * plan->mode_count > MOST_SAMPLES)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "the points times the modes come to %.0f, and an export holds %d; take fewer points, or pick "
                       "modes with --mode",
                       points * plan->mode_count, MOST_SAMPLES);
    plan->point_count = (size_t)points;
    return WGMODE_OK;
}

/* Both ends are exact, and a range that is symmetric about 0 gives symmetric values. One value is the middle. */
static double *space_evenly(double from, double to, size_t count, wg_pool *pool) {
    double *values;
    if (!WG_TAKE(pool, values, count))
        return NULL;
    values[0] = count > 1 ? from : (from + to) / 2;
    for (size_t k = 1; k < count; k++)
        values[k] =
            k + 1 == count || from == to ? to : (from * (double)(count - 1 - k) + to * (double)k) / (double)(count - 1);
    return values;
}

static wgmode_status place_points(const wgmode_export_options *options, wg_export *plan, wgmode_error *error) {
    const wgmode_window window = options->window ? *options->window : wg_locator_window(plan->locator);
    const double *from = plan->is_line ? options->line[0] : (const double[]){window.x_min, window.y_min};
    const double *to = plan->is_line ? options->line[1] : (const double[]){window.x_max, window.y_max};
    for (int axis = 0; axis < 2; axis++) {
        if (!(fabs(from[axis]) < farthest_um && fabs(to[axis]) < farthest_um))
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "coordinates must be numbers within %g um", farthest_um);
        if (!plan->is_line && from[axis] >= to[axis])
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the window is empty: each minimum must be below its maximum");
        plan->lines[axis] = space_evenly(from[axis], to[axis], plan->counts[axis], &plan->pool);
    }
    const double length = hypot(to[0] - from[0], to[1] - from[1]);
    if (length == 0)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the line ends where it starts; give two different points");
    if (plan->is_line)
        plan->length = space_evenly(0, length, plan->point_count, &plan->pool);
    return plan->pool.failed ? WG_NO_MEMORY(error) : WGMODE_OK;
}

void wg_export_position(const wg_export *plan, size_t point, double position[2]) {
    position[0] = plan->lines[0][plan->is_line ? point : point / plan->counts[1]];
    position[1] = plan->lines[1][point % plan->counts[1]];
}

static bool locate(const wg_export *plan, size_t point, wg_location *location) {
    double position[2];
    wg_export_position(plan, point, position);
    return wg_locate(plan->locator, position, location);
}

int wg_export_sample(const wg_export *plan, size_t point, int first, int count, wg_sample *samples) {
    wg_location at;
    const bool inside = locate(plan, point, &at);
    for (int k = 0; k < count; k++)
        if (inside)
            wg_result_sample_modes(plan->result, plan->modes[first + k], 1, at.cell, 1, (const double(*)[3])at.point,
                                   &samples[k]);
        else
            samples[k] = (wg_sample){.index = wg_complex(NAN, NAN)};
    return inside ? wg_result_cell_at(plan->result, at.cell).region_tag : -1;
}

static wgmode_status make_plan(const wgmode_export_options *given, wg_export *plan, wgmode_error *error) {
    if (!plan->result || !given)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "an export needs a result and options");
    wgmode_export_options options = WGMODE_EXPORT_OPTIONS_INIT;
    WG_TRY(wg_read_sized(given, offsetof(wgmode_export_options, modes), "WGMODE_EXPORT_OPTIONS_INIT", &options, error));
    plan->command = options.command ? options.command : "";
    WG_TRY(choose_modes(&options, plan, error));
    WG_TRY(count_points(&options, plan, error));
    plan->locator = wg_result_locator(plan->result);
    if (!plan->locator)
        return WG_NO_MEMORY(error);
    WG_TRY(place_points(&options, plan, error));
    for (size_t point = 0; point < plan->point_count; point++)
        plan->outside_count += !locate(plan, point, &(wg_location){0});
    if (plan->outside_count < plan->point_count)
        return WGMODE_OK;
    const wgmode_window window = wg_locator_window(plan->locator);
    return WG_FAIL(error, WGMODE_BAD_INPUT,
                   "no point lies in the mesh, which spans x = %g to %g and y = %g to %g um; move them, or take more",
                   window.x_min, window.x_max, window.y_min, window.y_max);
}

static wgmode_status finish(wg_export *plan, wgmode_status status, size_t *outside_count) {
    if (outside_count)
        *outside_count = plan->outside_count;
    wg_pool_release(&plan->pool);
    return status;
}

wgmode_status wgmode_result_export(const wgmode_result *result, const wgmode_export_options *options, const char *path,
                                   size_t *outside_count, wgmode_error *error) {
    const char *dot = path ? strrchr(path, '.') : NULL;
    const bool is_csv = dot && wg_same_letters(dot, ".csv");
    if (!is_csv && !(dot && (wg_same_letters(dot, ".h5") || wg_same_letters(dot, ".hdf5"))))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "the name '%.300s' must end in .h5, .hdf5 or .csv, which picks the format", path ? path : "");
    WG_TRY(wgmode_check_writable(path, error));
    wg_export plan = {.result = result};
    wgmode_status status = make_plan(options, &plan, error);
    if (status == WGMODE_OK)
        status = is_csv ? wg_export_csv(&plan, path, error) : wg_export_hdf(&plan, path, error);
    return finish(&plan, status, outside_count);
}

wgmode_status wgmode_result_export_text(const wgmode_result *result, const wgmode_export_options *options,
                                        bool (*take)(const char *text, void *context), void *context,
                                        size_t *outside_count, wgmode_error *error) {
    if (!take)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_result_export_text needs a taker for the text");
    wg_export plan = {.result = result};
    wgmode_status status = make_plan(options, &plan, error);
    if (status == WGMODE_OK)
        status = wg_export_text(&plan, take, context, error);
    return finish(&plan, status, outside_count);
}
