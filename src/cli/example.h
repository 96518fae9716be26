/* wgmode example: lists the templates, or writes one into the current folder. */
#ifndef WG_CLI_EXAMPLE_H
#define WG_CLI_EXAMPLE_H

#include "commands.h"

extern const cli_command cli_example_command;

#endif
