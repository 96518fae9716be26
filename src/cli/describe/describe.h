/* The parts of the man page and of the bash completion that come from the option tables. */
#ifndef WG_CLI_DESCRIBE_H
#define WG_CLI_DESCRIBE_H

#include <stdio.h>

void cli_write_man_title(FILE *out);
void cli_write_man_synopsis(FILE *out);
void cli_write_man_options(FILE *out);
void cli_write_man_subcommands(FILE *out);
void cli_write_completion_table(FILE *out);

#endif
