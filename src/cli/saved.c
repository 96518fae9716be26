#include "saved.h"

#include "output_file.h"
#include "parse.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool print_piece(const char *text, void *context) {
    (void)context;
    return fputs(text, stdout) >= 0;
}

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
    wgmode_error error = {0};
    const bool printed = wgmode_saved_report(saved, &delivery->report, print_piece, NULL, &error) == WGMODE_OK;
    const cli_exit status = printed ? cli_flush_output() : cli_fail(NULL, &error);
    for (int k = 0; delivery->verbosity > CLI_QUIET && k < summary->note_count; k++)
        cli_say("note: %s", summary->notes[k]);
    for (int k = 0; k < summary->warning_count; k++)
        cli_say("warning: %s", summary->warnings[k]);
    if (delivery->is_new && delivery->verbosity > CLI_QUIET)
        cli_say("saved %s", delivery->path);
    if (summary->incomplete_count > 1)
        cli_say("error: %d of %d points are incomplete, first %s", summary->incomplete_count, summary->point_count,
                summary->shortfall);
    else if (summary->shortfall)
        cli_say("error: %s", summary->shortfall);
    if (status != CLI_DONE || series != CLI_DONE)
        return CLI_UNUSABLE;
    return summary->shortfall ? CLI_NOT_REACHED : CLI_DONE;
}

static cli_exit open_to_show(const cli_request *request, const char *command, wgmode_saved **saved) {
    (void)command;
    wgmode_error error = {0};
    return wgmode_saved_open(request->input, saved, &error) == WGMODE_OK ? CLI_DONE : cli_fail(NULL, &error);
}

static cli_exit merge(const cli_request *request, const char *command, wgmode_saved **saved) {
    if (!request->output) {
        cli_say("error: the merged sweep needs a name: add -o whole.hdf");
        return CLI_WRONG_COMMAND;
    }
    const cli_entries *words = &request->typed;
    const char **files = calloc((size_t)words->count, sizeof *files);
    if (!files)
        return cli_out_of_memory();
    int count = 0;
    for (int k = 0; k < words->count; k++)
        if (!words->at[k].option)
            files[count++] = words->at[k].value;
    wgmode_error error = {0};
    wgmode_status status = WGMODE_OK;
    for (int k = 0; status == WGMODE_OK && k < count; k++)
        status = cli_check_output(request->output, files[k], &error);
    if (status == WGMODE_OK)
        status = wgmode_sweep_merge(files, count, request->output, command, saved, &error);
    free(files);
    return status == WGMODE_OK ? CLI_DONE : cli_fail(NULL, &error);
}

typedef struct {
    const char *usage;
    const char *options[7]; /* up to a null */
    bool takes_many_inputs;
    cli_exit (*open)(const cli_request *request, const char *command, wgmode_saved **saved);
} subcommand;

static cli_exit act(const subcommand *own, const cli_request *request, const char *command) {
    if (request->action != CLI_SOLVE) {
        printf("Usage: %s\n", own->usage);
        return cli_flush_output();
    }
    if (!request->input) {
        cli_say("error: no file given. Usage: %s", own->usage);
        return CLI_WRONG_COMMAND;
    }
    cli_delivery delivery = {request->report, request->verbosity, request->output ? request->output : request->input,
                             request->output != NULL, request->series};
    delivery.report.wavelength_is_default = false;
    wgmode_saved *saved = NULL;
    cli_exit status = own->open(request, command, &saved);
    if (status == CLI_DONE)
        status = cli_deliver_saved(saved, &delivery);
    wgmode_saved_free(saved);
    return status;
}

static cli_exit run(const subcommand *own, int argc, char **argv) {
    cli_request request = cli_request_defaults();
    request.takes_many_inputs = own->takes_many_inputs;
    char *command = cli_command_text(argc, argv);
    cli_exit status = command ? cli_parse_subcommand(argc, argv, own->options, &request) : cli_out_of_memory();
    if (status == CLI_DONE)
        status = act(own, &request, command);
    free(command);
    cli_request_release(&request);
    return status;
}

cli_exit cli_show(int argc, char **argv) {
    static const subcommand own = {"wgmode show FILE [--json | --csv] [--series] [-q]",
                                   {"json", "csv", "series", "quiet", "help"},
                                   false,
                                   open_to_show};
    return run(&own, argc, argv);
}

cli_exit cli_merge(int argc, char **argv) {
    static const subcommand own = {"wgmode merge FILE... -o OUT [--json | --csv] [--series] [-q]",
                                   {"output", "json", "csv", "series", "quiet", "help"},
                                   true,
                                   merge};
    return run(&own, argc, argv);
}
