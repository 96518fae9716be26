/* wgmode materials [NAME] */
#ifndef WG_CLI_MATERIALS_H
#define WG_CLI_MATERIALS_H

#include "messages.h"

cli_exit cli_materials(int argc, char **argv);

#endif
