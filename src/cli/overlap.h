/* wgmode overlap A B */
#ifndef WG_CLI_OVERLAP_H
#define WG_CLI_OVERLAP_H

#include "commands.h"

extern const cli_command cli_overlap_command;

#endif
