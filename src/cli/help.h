/* The text of --help. */
#ifndef WG_CLI_HELP_H
#define WG_CLI_HELP_H

#include "commands.h"

void cli_print_help(const cli_command *command);

#endif
