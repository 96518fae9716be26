#include "progress_bar.h"

#include "messages.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { BAR_WIDTH = 20 };

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

cli_progress_bar cli_progress_bar_begin(cli_verbosity verbosity, int done, int total) {
    return (cli_progress_bar){.is_shown = verbosity > CLI_QUIET && cli_can_redraw(),
                              .is_verbose = verbosity == CLI_VERBOSE,
                              .done_before = done,
                              .done = done,
                              .total = total,
                              .start = seconds()};
}

void cli_progress_bar_advance(cli_progress_bar *bar, const wgmode_parameter *parameters, int count, bool interpolated,
                              const char *failure) {
    bar->done++;
    bar->failed += failure != NULL;
    bar->last_point = seconds();
    if (!bar->is_verbose)
        return;
    char where[512] = "";
    for (int k = 0; k < count; k++)
        snprintf(where + strlen(where), sizeof where - strlen(where), ", %s=%.9g", parameters[k].name,
                 parameters[k].value);
    cli_progress_bar_clear(bar);
    cli_say("point %d of %d%s, after %.3f s: %s", bar->done, bar->total, where, bar->last_point - bar->start,
            failure        ? failure
            : interpolated ? "interpolated"
                           : "solved");
}

void cli_progress_bar_draw(cli_progress_bar *bar) {
    static const char full[BAR_WIDTH + 1] = "####################";
    if (!bar->is_shown)
        return;
    fprintf(stderr, "\rwgmode: [%-*.*s] %d/%d", BAR_WIDTH, bar->done * BAR_WIDTH / bar->total, full, bar->done,
            bar->total);
    if (bar->failed > 0)
        fprintf(stderr, ", %d failed", bar->failed);
    if (bar->done > bar->done_before) {
        double pace = (bar->last_point - bar->start) / (bar->done - bar->done_before);
        long left = lround(fmax(0, bar->last_point + pace * (bar->total - bar->done) - seconds()));
        fprintf(stderr, ", %ld:%02ld:%02ld left", left / 3600, left / 60 % 60, left % 60);
    }
    fputs("\033[K", stderr);
    bar->line_is_open = true;
}

void cli_progress_bar_clear(cli_progress_bar *bar) {
    if (bar->line_is_open)
        fputs("\r\033[K", stderr);
    bar->line_is_open = false;
}
