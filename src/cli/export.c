#include "export.h"

#include "numbers.h"
#include "output_file.h"
#include "shared_options.h"

#include <string.h>

enum { DEFAULT_SAMPLES = 201 };

static wgmode_status set_grid(const cli_use *use) {
    int *grid = use->request->sampling.grid;
    const char *times = strstr(use->value, "×");
    const size_t length = times ? (size_t)(times - use->value) : strcspn(use->value, "xX");
    const char *rest = times ? times + strlen("×") : use->value + length + (use->value[length] != '\0');
    if (cli_read_index(use->value, length, &grid[0]) && cli_read_index(rest, strlen(rest), &grid[1]) && grid[0] > 0 &&
        grid[1] > 0)
        return WGMODE_OK;
    return cli_refuse(use->error, "'%s' is not the counts of points along x and y, such as 201x101", use->value);
}

static wgmode_status set_line(const cli_use *use) {
    use->request->sampling.has_line = true;
    return cli_read_coordinates(use->value, ",:,", "two points X0,Y0:X1,Y1 in um, such as -1,0:1,0",
                                use->request->sampling.line_um, use->error);
}

static wgmode_status set_samples(const cli_use *use) {
    return wgmode_parse_count(use->value, &use->request->sampling.samples, use->error);
}

static wgmode_status check_request(const cli_request *request, wgmode_error *error) {
    const cli_sampling *sampling = &request->sampling;
    if (!sampling->has_line && sampling->grid[0] == 0)
        return cli_refuse(error, "say where to sample: add --grid 201x101, or --line -1,0:1,0");
    if (!sampling->has_line && sampling->samples > 0)
        return cli_refuse(error, "--samples counts the points of --line; those of a grid are in --grid");
    if (sampling->has_line && request->selection.has_window)
        return cli_refuse(error, "--window is for --grid; a --line has its own ends");
    return request->output ? cli_check_output(request->output, request->input, error) : WGMODE_OK;
}

static wgmode_status load(const cli_request *request, wgmode_result **result, wgmode_error *error) {
    wgmode_saved *saved;
    wgmode_status status = wgmode_saved_open(request->input, &saved, error);
    if (status != WGMODE_OK)
        return status;
    const wgmode_saved_summary *summary = wgmode_saved_summarise(saved);
    const int first = summary->first_point;
    if (request->selection.has_point || summary->point_count == 1)
        status =
            wgmode_saved_result(saved, request->selection.has_point ? request->selection.point : first, result, error);
    else
        status = cli_refuse(error, "%s is a sweep: choose one of its points, %d to %d, with --point", request->input,
                            first, first + summary->point_count - 1);
    wgmode_saved_free(saved);
    return status;
}

static wgmode_status write_fields(const cli_request *request, const char *command_text, const wgmode_result *result,
                                  size_t *outside, wgmode_error *error) {
    const cli_sampling *sampling = &request->sampling;
    const double *edges = request->selection.window_um;
    const wgmode_window window = {edges[0], edges[1], edges[2], edges[3]};
    wgmode_export_options options = WGMODE_EXPORT_OPTIONS_INIT;
    memcpy(options.grid, sampling->grid, sizeof options.grid);
    options.window = request->selection.has_window ? &window : NULL;
    if (sampling->has_line)
        options.line_points = sampling->samples > 0 ? sampling->samples : DEFAULT_SAMPLES;
    memcpy(options.line, sampling->line_um, sizeof options.line);
    options.modes = request->selection.modes;
    options.mode_count = request->selection.mode_count;
    options.command = command_text;
    return request->output ? wgmode_result_export(result, &options, request->output, outside, error)
                           : wgmode_result_export_text(result, &options, cli_print_piece, NULL, outside, error);
}

/* What the solve warned of holds for its fields too. */
static void remark(const cli_request *request, const wgmode_summary *summary, size_t outside) {
    if (outside > 0 && request->verbosity > CLI_QUIET)
        cli_say("note: %zu of the points %s outside the mesh, where the fields are written as 0 and the index as NaN",
                outside, outside == 1 ? "lies" : "lie");
    for (int k = 0; k < summary->warning_count; k++)
        cli_say("warning: %s", summary->warnings[k]);
    if (summary->shortfall)
        cli_say("warning: the solve fell short: %s", summary->shortfall);
    if (request->output && request->verbosity > CLI_QUIET)
        cli_say("saved %s", request->output);
}

static cli_exit run_export(const cli_request *request, const char *command_text) {
    wgmode_error error = {0};
    wgmode_result *result = NULL;
    size_t outside = 0;
    const bool failed = check_request(request, &error) || load(request, &result, &error) ||
                        write_fields(request, command_text, result, &outside, &error);
    const cli_exit status = failed ? cli_fail(NULL, &error) : cli_flush_output();
    if (status == CLI_DONE)
        remark(request, wgmode_result_summary(result), outside);
    wgmode_result_free(result);
    return status;
}

static const cli_option options[] = {
    {"grid", 0, "NXxNY", set_grid, .help = "points along x and y, from edge to edge"},
    {CLI_WINDOW, .help = "the grid's edges in um (default: the mesh's)"},
    {"line", 0, "X0,Y0:X1,Y1", set_line, .help = "instead of a grid: a line's ends in um", .excludes = "grid"},
    {"samples", 0, "N", set_samples, .help = "points along the line (default 201)"},
    {CLI_MODE, .help = "which modes, from 0 (default: all)"},
    {CLI_POINT, .help = "which point of a sweep, from 0"},
    {CLI_OUTPUT, .help = "NAME.h5 or NAME.csv (default: print CSV)", .files = "h5|hdf5|csv"},
    {CLI_NO_NOTES},
    {0},
};

const cli_command cli_export_command = {
    .name = "export",
    .arguments = "FILE --grid NXxNY -o OUT",
    .help = "write E and H on a grid or along a line",
    .details = "E is in V/m and H in A/m, for 1 W. In HDF5, Ex to Hz are complex [mode, x, y].\n",
    .least_inputs = 1,
    .most_inputs = 1,
    .files = "hdf",
    .tables = {options},
    .run = run_export,
};
