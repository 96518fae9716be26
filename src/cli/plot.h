/* Pictures: the subcommand, and --plot of a solve. */
#ifndef WG_CLI_PLOT_H
#define WG_CLI_PLOT_H

#include "commands.h"

wgmode_status cli_set_plot(const cli_use *use);
/* Refuses, before anything is solved, a --plot that could not be written. */
wgmode_status cli_check_plot(const cli_request *request, wgmode_error *error);
/* Says that a picture was saved, or why not. */
cli_exit cli_report_plot(const char *path, wgmode_status drawn, const wgmode_error *error, cli_verbosity verbosity);

extern const cli_command cli_plot_command;

#endif
