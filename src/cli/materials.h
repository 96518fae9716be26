/* wgmode materials [NAME] */
#ifndef WG_CLI_MATERIALS_H
#define WG_CLI_MATERIALS_H

#include "commands.h"

extern const cli_command cli_materials_command;

#endif
