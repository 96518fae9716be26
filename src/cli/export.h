/* wgmode export: the fields of a saved result on a grid or a line. */
#ifndef WG_CLI_EXPORT_H
#define WG_CLI_EXPORT_H

#include "commands.h"

extern const cli_command cli_export_command;

#endif
