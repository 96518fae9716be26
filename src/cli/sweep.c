#include "sweep.h"

#include "crew.h"
#include "fingerprint.h"
#include "output_file.h"
#include "plot.h"
#include "saved.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* All that a run must release. */
typedef struct {
    char *output; /* null for --no-output */
    wgmode_sweep *sweep;
    wgmode_saved *saved;
    int stop_signal;
} run;

bool cli_asks_for_sweep(const cli_request *request) {
    return request->axis_count > 0 || request->shard_count > 0 || request->resume || request->series ||
           request->no_interpolation;
}

static void say_waiting(void) {
    cli_say("waiting for another run of the same sweep, with the same output, to end");
}

static void note_overrides(const cli_request *request) {
    for (const wgmode_axis *axis = request->axes; axis < request->axes + request->axis_count; axis++) {
        bool is_set = (strcmp(axis->name, "wavelength") == 0 && !request->report.wavelength_is_default) ||
                      (strcmp(axis->name, "bend-radius") == 0 && request->solve.bend_radius_um != 0);
        for (int k = 0; k < request->parameter_count; k++)
            is_set |= strcmp(axis->name, request->parameters[k].name) == 0;
        if (is_set && request->verbosity > CLI_QUIET)
            cli_say("note: %s is swept, which takes the place of the single value given for it", axis->name);
    }
}

static cli_exit open_sweep(const cli_request *request, const char *command, run *job) {
    if (access(request->input, R_OK) != 0) {
        cli_say("error: cannot read %s: %s", request->input, strerror(errno));
        return CLI_UNUSABLE;
    }
    if (!request->no_output) {
        job->output = cli_output_path(request);
        if (!job->output)
            return cli_out_of_memory();
    }
    char identity[24];
    snprintf(identity, sizeof identity, "%" PRIx64, cli_request_fingerprint(request));
    const wgmode_sweep_options options = {.size = sizeof options,
                                          .axes = request->axes,
                                          .axis_count = request->axis_count,
                                          .shard = request->shard_count ? request->shard : 1,
                                          .shard_count = request->shard_count ? request->shard_count : 1,
                                          .identity = identity,
                                          .output = job->output,
                                          .input = request->input,
                                          .command = command,
                                          .resume = request->resume,
                                          .pictures = request->series,
                                          .waiting = say_waiting};
    wgmode_error error = {0};
    if ((job->output && cli_check_output(job->output, request->input, &error) != WGMODE_OK) ||
        cli_check_plot(request, &error) != WGMODE_OK || wgmode_sweep_open(&options, &job->sweep, &error) != WGMODE_OK)
        return cli_fail(NULL, &error);
    note_overrides(request);
    return CLI_DONE;
}

static void say_what_is_kept(const run *job) {
    const int total = wgmode_sweep_point_count(job->sweep);
    int solved = 0;
    for (int point = 0; job->output && point < total; point++)
        solved += wgmode_sweep_is_solved(job->sweep, point);
    if (solved > 0)
        cli_say("stopped: %d of %d points are kept. Repeat the command with --resume to go on", solved, total);
}

static cli_exit solve_and_save(const cli_request *request, run *job) {
    wgmode_error error = {0};
    cli_exit status = cli_solve_points(request, job->sweep, &job->stop_signal);
    if (status == CLI_DONE && wgmode_sweep_finish(job->sweep, &job->saved, &error) != WGMODE_OK)
        status = cli_fail(NULL, &error);
    if (status != CLI_DONE)
        say_what_is_kept(job);
    return status;
}

cli_exit cli_sweep(const cli_request *request, const char *command) {
    if (request->axis_count == 0) {
        cli_say("error: --%s is for a sweep; add --sweep NAME=A:B:COUNT", request->resume   ? "resume"
                                                                          : request->series ? "series"
                                                                          : request->shard_count > 0
                                                                              ? "shard"
                                                                              : "no-interpolation");
        return CLI_WRONG_COMMAND;
    }
    run job = {0};
    cli_exit status = open_sweep(request, command, &job);
    if (status == CLI_DONE)
        status = solve_and_save(request, &job);
    /* Before printing, since a closed pipe ends the program. */
    wgmode_sweep_free(job.sweep);
    if (status == CLI_DONE)
        status = cli_deliver_saved(job.saved, &(cli_delivery){.report = request->report,
                                                              .verbosity = request->verbosity,
                                                              .path = job.output,
                                                              .picture = request->picture,
                                                              .is_new = job.output != NULL,
                                                              .series = request->series && request->shard_count <= 1});
    wgmode_saved_free(job.saved);
    free(job.output);
    if (job.stop_signal)
        raise(job.stop_signal);
    return status;
}
