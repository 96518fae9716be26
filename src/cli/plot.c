#include "plot.h"

#include "output_file.h"
#include "shared_options.h"

wgmode_status cli_set_plot(const cli_use *use) {
    use->request->picture = use->value;
    return cli_check_file_name(use);
}

wgmode_status cli_check_plot(const cli_request *request, wgmode_error *error) {
    if (!request->picture)
        return WGMODE_OK;
    const wgmode_status status = wgmode_plot_check(NULL, request->picture, error);
    return status == WGMODE_OK ? cli_check_output(request->picture, request->input, error) : status;
}

cli_exit cli_report_plot(const char *path, wgmode_status drawn, const wgmode_error *error, cli_verbosity verbosity) {
    if (drawn != WGMODE_OK)
        return cli_fail(NULL, error);
    if (verbosity > CLI_QUIET)
        cli_say("saved %s", path);
    return CLI_DONE;
}

static wgmode_status set_quantity(const cli_use *use) {
    use->request->plot.quantity = use->value;
    return WGMODE_OK;
}

static wgmode_status set_against(const cli_use *use) {
    use->request->plot.against = use->value;
    return WGMODE_OK;
}

static wgmode_status set_log(const cli_use *use) {
    use->request->plot.log_scale = true;
    return WGMODE_OK;
}

static wgmode_status set_mesh(const cli_use *use) {
    use->request->plot.mesh = true;
    return WGMODE_OK;
}

static wgmode_status set_no_arrows(const cli_use *use) {
    use->request->plot.no_arrows = true;
    return WGMODE_OK;
}

static wgmode_status set_dpi(const cli_use *use) {
    return wgmode_parse_count(use->value, &use->request->plot.dpi, use->error);
}

static cli_exit plot(const cli_request *request, const char *command_text) {
    (void)command_text;
    if (!request->output) {
        cli_say("error: the picture needs a name: add -o modes.png, or .svg or .pdf");
        return CLI_WRONG_COMMAND;
    }
    const cli_selection *chosen = &request->selection;
    const double *window = chosen->window_um;
    wgmode_plot_options options = request->plot;
    options.size = sizeof options;
    options.modes = chosen->modes;
    options.mode_count = chosen->mode_count;
    options.has_point = chosen->has_point;
    options.point = chosen->point;
    options.window = chosen->has_window ? &(wgmode_window){window[0], window[1], window[2], window[3]} : NULL;
    wgmode_error error = {0};
    wgmode_saved *saved = NULL;
    wgmode_status status = wgmode_saved_open(request->input, &saved, &error);
    if (status == WGMODE_OK)
        status = cli_check_output(request->output, request->input, &error);
    if (status == WGMODE_OK)
        status = wgmode_saved_plot(saved, &options, request->output, &error);
    wgmode_saved_free(saved);
    return cli_report_plot(request->output, status, &error, request->verbosity);
}

static const cli_option plot_options[] = {
    {CLI_OUTPUT, .help = "the picture: .png, .svg or .pdf", .files = "png|svg|pdf"},
    {"quantity", 0, "Q", set_quantity, .help = "what to draw (default: intensity, or neff)",
     .choices = "intensity|E|H|Ex|Ey|Ez|Hx|Hy|Hz|neff|loss_db_per_cm|group_index|te_fraction|area_um2"},
    {CLI_MODE, .help = "only these modes, or these tracks of a sweep"},
    {"log", 0, NULL, set_log, .help = "a logarithmic scale for the quantity"},
    {CLI_WINDOW, .help = "in um (default: round the modes)"},
    {"mesh", 0, NULL, set_mesh, .help = "add a panel of the mesh, with its orders"},
    {"no-arrows", 0, NULL, set_no_arrows, .help = "leave out the polarisation"},
    {CLI_POINT, .help = "the fields at this point of a sweep, from 0"},
    {"against", 0, "NAME", set_against, .help = "the swept parameter along the x axis"},
    {"dpi", 0, "N", set_dpi, .help = "pixels per inch (default 300)"},
    {CLI_NO_NOTES},
    {0},
};

const cli_command cli_plot_command = {
    .name = "plot",
    .arguments = "FILE -o PICTURE",
    .help = "draw the modes of a saved result, or a sweep",
    .details = "Q  for fields: intensity, E, H, or Ex .. Hz, which may end in _re, _im or _abs.\n"
               "   For a sweep: a mode's column of --csv, such as neff, loss_db_per_cm,\n"
               "   group_index, power_fraction.REGION or derivatives.NAME.",
    .least_inputs = 1,
    .most_inputs = 1,
    .files = "hdf",
    .tables = {plot_options},
    .run = plot,
};
