/* Divides the unsolved points of a sweep among workers, and watches over them. */
#ifndef WG_CLI_CREW_H
#define WG_CLI_CREW_H

#include "messages.h"
#include "request.h"

/* CLI_DONE once every point is kept, solved or failed. It reports what else happens, but for a signal that asks the
 * program to end: that goes to `stop_signal`, which is otherwise 0. No worker is left running. */
cli_exit cli_solve_points(const cli_request *request, wgmode_sweep *sweep, int *stop_signal);

#endif
