/* The main job: read a mesh, find its modes, save them and print them. */
#ifndef WG_CLI_SOLVE_H
#define WG_CLI_SOLVE_H

#include "messages.h"
#include "request.h"

/* `command` is recorded in the output file. */
cli_exit cli_solve(const cli_request *request, const char *command);

#endif
