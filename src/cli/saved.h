/* Printing a result file, and the subcommands that start from such files. */
#ifndef WG_CLI_SAVED_H
#define WG_CLI_SAVED_H

#include "commands.h"

typedef struct {
    wgmode_report_options report;
    cli_verbosity verbosity;
    const char *path; /* null for a file that is not kept */
    bool is_new;      /* say that it was saved */
    bool series;
    const char *picture; /* or null */
} cli_delivery;

/* Writes the series and the picture, prints the report, and repeats what the run had to say. */
cli_exit cli_deliver_saved(const wgmode_saved *saved, const cli_delivery *delivery);

extern const cli_command cli_show_command, cli_merge_command;

#endif
