#include "saved.h"

#include "output_file.h"
#include "plot.h"
#include "shared_options.h"
#include "sweep_options.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Into NAME.series, for the file NAME.hdf. */
static cli_exit write_series(const wgmode_saved *saved, const cli_delivery *delivery) {
    const char *dot = strrchr(delivery->path, '.');
    const size_t stem = dot && strcmp(dot, ".hdf") == 0 ? (size_t)(dot - delivery->path) : strlen(delivery->path);
    char *folder = malloc(stem + sizeof ".series");
    if (!folder)
        return cli_out_of_memory();
    snprintf(folder, stem + sizeof ".series", "%.*s.series", (int)stem, delivery->path);
    wgmode_error error = {0};
    cli_exit status = wgmode_saved_write_series(saved, folder, &error) == WGMODE_OK ? CLI_DONE : cli_fail(NULL, &error);
    if (status == CLI_DONE && delivery->verbosity > CLI_QUIET)
        cli_say("saved the series %s/point_..hdf", folder);
    free(folder);
    return status;
}

cli_exit cli_deliver_saved(const wgmode_saved *saved, const cli_delivery *delivery) {
    const wgmode_saved_summary *summary = wgmode_saved_summarise(saved);
    const cli_exit series = delivery->series ? write_series(saved, delivery) : CLI_DONE;
    wgmode_error error = {0}, plot_error = {0};
    const wgmode_status drawn =
        delivery->picture ? wgmode_saved_plot(saved, NULL, delivery->picture, &plot_error) : WGMODE_OK;
    const bool printed = wgmode_saved_report(saved, &delivery->report, cli_print_piece, NULL, &error) == WGMODE_OK;
    const cli_exit status = printed ? cli_flush_output() : cli_fail(NULL, &error);
    for (int k = 0; delivery->verbosity > CLI_QUIET && k < summary->note_count; k++)
        cli_say("note: %s", summary->notes[k]);
    for (int k = 0; k < summary->warning_count; k++)
        cli_say("warning: %s", summary->warnings[k]);
    if (delivery->is_new && delivery->verbosity > CLI_QUIET)
        cli_say("saved %s", delivery->path);
    if (delivery->picture)
        cli_report_plot(delivery->picture, drawn, &plot_error, delivery->verbosity);
    if (summary->incomplete_count > 1)
        cli_say("error: %d of %d points are incomplete, first %s", summary->incomplete_count, summary->point_count,
                summary->shortfall);
    else if (summary->shortfall)
        cli_say("error: %s", summary->shortfall);
    /* A sweep without any mode has no picture, and its status says that it fell short. */
    if (status != CLI_DONE || series != CLI_DONE ||
        (drawn != WGMODE_OK && !(drawn == WGMODE_BAD_INPUT && summary->shortfall)))
        return CLI_UNUSABLE;
    return summary->shortfall ? CLI_NOT_REACHED : CLI_DONE;
}

/* It frees `saved`. */
static cli_exit deliver(const cli_request *request, wgmode_saved *saved) {
    cli_delivery delivery = {.report = request->report,
                             .verbosity = request->verbosity,
                             .path = request->output ? request->output : request->input,
                             .is_new = request->output != NULL,
                             .series = request->series};
    delivery.report.wavelength_is_default = false;
    const cli_exit status = cli_deliver_saved(saved, &delivery);
    wgmode_saved_free(saved);
    return status;
}

static cli_exit show(const cli_request *request, const char *command_text) {
    (void)command_text;
    wgmode_error error = {0};
    wgmode_saved *saved = NULL;
    return wgmode_saved_open(request->input, &saved, &error) == WGMODE_OK ? deliver(request, saved)
                                                                          : cli_fail(NULL, &error);
}

static cli_exit merge(const cli_request *request, const char *command_text) {
    if (!request->output) {
        cli_say("error: the merged sweep needs a name: add -o whole.hdf");
        return CLI_WRONG_COMMAND;
    }
    wgmode_error error = {0};
    wgmode_saved *saved = NULL;
    wgmode_status status = WGMODE_OK;
    for (int k = 0; status == WGMODE_OK && k < request->input_count; k++)
        status = cli_check_output(request->output, request->inputs[k], &error);
    if (status == WGMODE_OK)
        status =
            wgmode_sweep_merge(request->inputs, request->input_count, request->output, command_text, &saved, &error);
    return status == WGMODE_OK ? deliver(request, saved) : cli_fail(NULL, &error);
}

static const cli_option delivery_options[] = {
    {CLI_JSON},     {CLI_CSV}, {"series", 0, NULL, cli_set_series, .help = "also write an animation for ParaView"},
    {CLI_NO_NOTES}, {0},
};

const cli_command cli_show_command = {
    .name = "show",
    .arguments = "FILE",
    .help = "print a saved result again",
    .least_inputs = 1,
    .most_inputs = 1,
    .files = "hdf",
    .tables = {delivery_options},
    .run = show,
};

static const cli_option merge_options[] = {{CLI_RESULT_OUTPUT, .help = "the whole sweep", .files = "hdf"}, {0}};

const cli_command cli_merge_command = {
    .name = "merge",
    .arguments = "FILE... -o OUT",
    .help = "join the shards of a sweep",
    .least_inputs = 1,
    .most_inputs = INT_MAX,
    .files = "hdf",
    .tables = {merge_options, delivery_options},
    .run = merge,
};
