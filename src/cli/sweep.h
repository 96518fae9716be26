/* A run with --sweep. */
#ifndef WG_CLI_SWEEP_H
#define WG_CLI_SWEEP_H

#include "messages.h"
#include "request.h"

/* Also true for an option that needs --sweep, which cli_sweep then refuses. */
bool cli_asks_for_sweep(const cli_request *request);
/* After a signal that asks the program to end, it says what is kept and ends by that signal. */
cli_exit cli_sweep(const cli_request *request, const char *command);

#endif
