/* From the command line to a request. */
#ifndef WG_CLI_PARSE_H
#define WG_CLI_PARSE_H

#include "messages.h"
#include "request.h"

/* Reports what is wrong. It stops at --help or --version. */
cli_exit cli_parse(int argc, char **argv, cli_request *request);
/* The same after a subcommand's name. `options` lists the long names that it takes, up to a null. Its one other word,
 * if there is one, is request->input. */
cli_exit cli_parse_subcommand(int argc, char **argv, const char *const *options, cli_request *request);

#endif
