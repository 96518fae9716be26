/* Printing a result file, and the subcommands that start from such files. */
#ifndef WG_CLI_SAVED_H
#define WG_CLI_SAVED_H

#include "messages.h"
#include "request.h"

typedef struct {
    wgmode_report_options report;
    cli_verbosity verbosity;
    const char *path; /* null for a file that is not kept */
    bool is_new;      /* say that it was saved */
    bool series;
} cli_delivery;

/* Writes the series, prints the report, and repeats what the run had to say. */
cli_exit cli_deliver_saved(const wgmode_saved *saved, const cli_delivery *delivery);

cli_exit cli_show(int argc, char **argv);
cli_exit cli_merge(int argc, char **argv);

#endif
