/* From the command line to a request. */
#ifndef WG_CLI_PARSE_H
#define WG_CLI_PARSE_H

#include "commands.h"

/* Finds the command and reads its options. Reports what is wrong. It stops at --help or --version. */
cli_exit cli_parse(int argc, char **argv, cli_request *request);

#endif
