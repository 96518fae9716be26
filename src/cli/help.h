/* The texts of --help and --help-all. */
#ifndef WG_CLI_HELP_H
#define WG_CLI_HELP_H

#include "commands.h"

/* It fits a screen of 24 lines: for the solve, that is a choice of the options. */
void cli_print_help(const cli_command *command);
void cli_print_all_help(const cli_command *command);

#endif
