#include "solve.h"

#include "model.h"
#include "output_file.h"
#include "plot.h"
#include "progress.h"

#include <stdio.h>
#include <stdlib.h>

/* All that a run must release. */
typedef struct {
    char *output; /* null for --no-output */
    wgmode_model *model;
    wgmode_result *result;
} run;

static cli_exit find_modes(const cli_request *request, run *job) {
    if (!request->no_output) {
        job->output = cli_output_path(request);
        if (!job->output)
            return cli_out_of_memory();
    }
    wgmode_error error = {0};
    if (cli_model_create(request, &job->model, &error) != WGMODE_OK ||
        wgmode_model_check(job->model, &request->solve, NULL, 0, &error) != WGMODE_OK)
        return cli_fail(NULL, &error);
    if (job->output && cli_check_output(job->output, request->input, &error) != WGMODE_OK)
        return cli_fail(NULL, &error);
    if (cli_check_plot(request, &error) != WGMODE_OK)
        return cli_fail(NULL, &error);
    wgmode_options options = request->solve;
    cli_progress progress;
    cli_progress_begin(&progress, request->verbosity, &options);
    wgmode_status solved = wgmode_model_solve(job->model, &options, NULL, 0, &job->result, &error);
    cli_progress_end(&progress);
    if (solved != WGMODE_OK)
        return cli_fail(NULL, &error);
    return CLI_DONE;
}

static void say_remarks(const wgmode_summary *summary, cli_verbosity verbosity) {
    for (int k = 0; verbosity > CLI_QUIET && k < summary->note_count; k++)
        cli_say("note: %s", summary->notes[k]);
    for (int k = 0; k < summary->warning_count; k++)
        cli_say("warning: %s", summary->warnings[k]);
    if (verbosity == CLI_VERBOSE && summary->dropped_modes > 0)
        cli_say("dropped %d modes of the PML or the outer wall", summary->dropped_modes);
    if (verbosity == CLI_VERBOSE)
        cli_say("time: assembly %.3f s, factorisation %.3f s, eigensolver %.3f s, estimate %.3f s, solve %.3f s",
                summary->assembly_seconds, summary->factorisation_seconds, summary->eigensolver_seconds,
                summary->estimate_seconds, summary->total_seconds);
}

static cli_exit print_report(const wgmode_result *result, const wgmode_report_options *options) {
    wgmode_error error = {0};
    char *text;
    if (wgmode_result_report(result, options, &text, &error) != WGMODE_OK)
        return cli_fail(NULL, &error);
    fputs(text, stdout);
    wgmode_text_free(text);
    return cli_flush_output();
}

/* The files come first, since a closed pipe ends the program. If one fails, the modes are still printed. */
static cli_exit deliver(const cli_request *request, const run *job, const char *command) {
    const wgmode_summary *summary = wgmode_result_summary(job->result);
    wgmode_error error = {0};
    bool save_failed = job->output && wgmode_result_save(job->result, job->output, command, &error) != WGMODE_OK;
    wgmode_error plot_error = {0};
    const wgmode_status drawn =
        request->picture ? wgmode_result_plot(job->result, NULL, request->picture, &plot_error) : WGMODE_OK;
    cli_exit status = print_report(job->result, &request->report);
    say_remarks(summary, request->verbosity);
    if (save_failed)
        status = cli_fail(NULL, &error);
    else if (job->output && request->verbosity > CLI_QUIET)
        cli_say("saved %s", job->output);
    if (request->picture && cli_report_plot(request->picture, drawn, &plot_error, request->verbosity) != CLI_DONE)
        status = CLI_UNUSABLE;
    if (!summary->shortfall)
        return status;
    cli_say("error: %s", summary->shortfall);
    return status == CLI_DONE ? CLI_NOT_REACHED : status;
}

cli_exit cli_solve(const cli_request *request, const char *command) {
    run job = {0};
    cli_exit status = find_modes(request, &job);
    if (status == CLI_DONE)
        status = deliver(request, &job, command);
    wgmode_result_free(job.result);
    wgmode_model_free(job.model);
    free(job.output);
    return status;
}
