#include "hint.h"

#include <stdio.h>
#include <string.h>

static cli_hint hint_among(const char *word, const char *const *known, int count, const char *prefix) {
    cli_hint hint = {""};
    const char *nearest = wgmode_nearest_word(word, known, count);
    if (nearest)
        snprintf(hint.text, sizeof hint.text, " (did you mean '%s%s'?)", prefix, nearest);
    return hint;
}

cli_hint cli_hint_choice(const char *word, const char *choices) {
    char copy[1024], *rest;
    const char *known[CLI_MAX_OPTIONS];
    int count = 0;
    snprintf(copy, sizeof copy, "%s", choices);
    for (char *choice = strtok_r(copy, "|", &rest); choice && count < CLI_MAX_OPTIONS;
         choice = strtok_r(NULL, "|", &rest))
        known[count++] = choice;
    return hint_among(word, known, count, "");
}

cli_hint cli_hint_option(const char *word, const cli_command *command, const char *dashes) {
    char name[80];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    const char *known[CLI_MAX_OPTIONS] = {0};
    int count = 0;
    for (const cli_option *option; count < CLI_MAX_OPTIONS && (option = cli_option_at(command, count)); count++)
        known[count] = option->name;
    return hint_among(name, known, count, dashes);
}

cli_hint cli_hint_subcommand(const char *word) {
    const char *known[CLI_MAX_OPTIONS] = {0};
    int count = 0;
    for (; cli_subcommands[count]; count++)
        known[count] = cli_subcommands[count]->name;
    return hint_among(word, known, count, "");
}
