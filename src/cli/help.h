/* The text of --help. */
#ifndef WG_CLI_HELP_H
#define WG_CLI_HELP_H

void cli_print_help(void);

#endif
