/* The steps of --tol: a line each with -v, else one line that a terminal overwrites. */
#ifndef WG_CLI_PROGRESS_H
#define WG_CLI_PROGRESS_H

#include "request.h"

typedef struct {
    bool keep_lines, line_is_open;
} cli_progress;

/* Hooks it into the options, if there is anyone to see it. */
void cli_progress_begin(cli_progress *progress, cli_verbosity verbosity, wgmode_options *options);
void cli_progress_end(cli_progress *progress);

#endif
