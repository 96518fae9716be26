/* The progress of a sweep: a bar with the time left on a terminal, or a line for each point with -v. */
#ifndef WG_CLI_PROGRESS_BAR_H
#define WG_CLI_PROGRESS_BAR_H

#include "request.h"

typedef struct {
    bool is_shown, is_verbose, line_is_open;
    int done_before, done, failed, total;
    double start, last_point; /* seconds */
} cli_progress_bar;

cli_progress_bar cli_progress_bar_begin(cli_verbosity verbosity, int done, int total);
/* `failure` is null for a point that was solved or interpolated. */
void cli_progress_bar_advance(cli_progress_bar *bar, const wgmode_parameter *parameters, int count, bool interpolated,
                              const char *failure);
void cli_progress_bar_draw(cli_progress_bar *bar);
void cli_progress_bar_clear(cli_progress_bar *bar);

#endif
