/* Suggestions for a mistyped word. */
#ifndef WG_CLI_HINT_H
#define WG_CLI_HINT_H

#include "commands.h"

/* " (did you mean 'strip'?)", to follow the word in a message; empty if nothing is near. */
typedef struct {
    char text[96];
} cli_hint;

/* `choices` is as "pec|pmc|open". */
cli_hint cli_hint_choice(const char *word, const char *choices);
/* `word` is without its dashes, and ends at an equals sign. The suggestion starts with `dashes`. */
cli_hint cli_hint_option(const char *word, const cli_command *command, const char *dashes);
cli_hint cli_hint_subcommand(const char *word);

#endif
