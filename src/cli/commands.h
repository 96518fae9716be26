/* The subcommands. To add one: a function in a file of its own, and a row in commands.c. */
#ifndef WG_CLI_COMMANDS_H
#define WG_CLI_COMMANDS_H

#include "messages.h"

typedef struct {
    const char *name;
    const char *arguments, *help; /* for --help */
    /* Gets the whole command line: argv[1] is its own name. */
    cli_exit (*run)(int argc, char **argv);
} cli_command;

/* Ends with a row without a name. */
extern const cli_command cli_commands[];

/* Null if `word` names none. */
const cli_command *cli_find_command(const char *word);

#endif
