/* The solve and the subcommands. To add one: a cli_command with its table in a file of its own, and a row in
 * commands.c. What its options store goes in a field of cli_request. materials.c is a short model. */
#ifndef WG_CLI_COMMANDS_H
#define WG_CLI_COMMANDS_H

#include "messages.h"
#include "option.h"

enum { CLI_MAX_TABLES = 8, CLI_MAX_OPTIONS = 96 };

typedef struct cli_command {       // NOLINT(clang-analyzer-optin.performance.Padding): in the order that it reads
    const char *name;              /* null for the solve */
    const char *arguments;         /* for the usage line, as "FILE... -o OUT" */
    const char *help;              /* at most 50 columns */
    const char *details;           /* printed after the options, in lines of at most 80 columns; or null */
    int least_inputs, most_inputs; /* how many words it takes that are no options */
    const char *choices, *files;   /* of those words, as in cli_option */
    const cli_option *tables[CLI_MAX_TABLES]; /* a table may serve several commands; --help is added to them */
    /* Called once the command line is found right. `command_text` is that line, for the files that record it. */
    cli_exit (*run)(const cli_request *request, const char *command_text);
} cli_command;

extern const cli_command cli_solve_command;
/* Ends with a null. */
extern const cli_command *const cli_subcommands[];

/* The subcommand that `word` names, or null. */
const cli_command *cli_find_command(const char *word);
/* "wgmode", or "wgmode show". */
typedef struct {
    char text[32];
} cli_command_title;
cli_command_title cli_title(const cli_command *command);
/* Counts through all of a command's tables, from 0. Null after the last. */
const cli_option *cli_option_at(const cli_command *command, int row);
/* By its long name, or null. */
const cli_option *cli_find_option(const cli_command *command, const char *name);

#endif
