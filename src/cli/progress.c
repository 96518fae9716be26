#include "progress.h"

#include "messages.h"

#include <stdio.h>

static void show_step(const wgmode_progress *step, void *context) {
    cli_progress *progress = context;
    cli_progress_end(progress);
    fprintf(stderr, "wgmode: step %d: %d triangles, order up to %d, %ld unknowns, error %.1e%s", step->step,
            step->triangles, step->highest_order, step->unknowns, step->neff_error, progress->keep_lines ? "\n" : "");
    progress->line_is_open = !progress->keep_lines;
}

void cli_progress_begin(cli_progress *progress, cli_verbosity verbosity, wgmode_options *options) {
    *progress = (cli_progress){.keep_lines = verbosity == CLI_VERBOSE};
    if (verbosity == CLI_VERBOSE || (verbosity == CLI_NORMAL && cli_can_redraw())) {
        options->progress = show_step;
        options->progress_context = progress;
    }
}

void cli_progress_end(cli_progress *progress) {
    if (progress->line_is_open)
        fputs("\r\033[K", stderr);
    progress->line_is_open = false;
}
