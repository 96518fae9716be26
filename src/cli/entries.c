#include "entries.h"

#include "option.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/* Both sides of NAME=VALUE are trimmed. The name of a file that exists is left as it is. */
static void trim(const cli_option *option, char *text) {
    if ((!option || option->files) && access(text, F_OK) == 0)
        return;
    wgmode_text_trim(text);
    char *equals = option && option->argument && strchr(option->argument, '=') ? strchr(text, '=') : NULL;
    if (!equals)
        return;
    *equals = '\0';
    wgmode_text_trim(text);
    wgmode_text_trim(equals + 1);
    char *end = text + strlen(text);
    *end = '=';
    memmove(end + 1, equals + 1, strlen(equals + 1) + 1);
}

bool cli_entries_add(cli_entries *entries, const cli_option *option, const char *name, const char *value, size_t line) {
    cli_entry *at = realloc(entries->at, (entries->count + 1) * sizeof *at);
    if (!at)
        return false;
    entries->at = at;
    char *text = NULL;
    if (value) {
        size_t size = (name ? strlen(name) : 0) + strlen(value) + 2;
        text = malloc(size);
        if (!text)
            return false;
        snprintf(text, size, "%s%s%s", name ? name : "", name ? "=" : "", value);
        trim(option, text);
    }
    at[entries->count++] = (cli_entry){option, text, line};
    return true;
}

void cli_entries_release(cli_entries *entries) {
    for (int k = 0; k < entries->count; k++)
        free(entries->at[k].value);
    free(entries->at);
    *entries = (cli_entries){0};
}

/* What an entry settles: a target of some kind. Options that compete for their targets share a kind. */
typedef struct {
    const char *kind, *target;
    size_t length;
} subject;

static subject subject_of(const cli_entry *entry) {
    static const char *const shared[][2] = {
        {"set", "parameter"}, {"sweep", "parameter"}, {"pec", "wall"}, {"pmc", "wall"}, {"open", "wall"}};
    if (!entry->option)
        return (subject){"input", "", 0};
    const char *name = strcmp(entry->option->name, "frequency") == 0 ? "wavelength" : entry->option->name;
    if (!cli_option_repeats(entry->option))
        return (subject){"parameter", name, strlen(name)};
    subject found = {name, entry->value, strcspn(entry->value, "=")};
    for (size_t k = 0; k < sizeof shared / sizeof *shared; k++)
        if (strcmp(name, shared[k][0]) == 0)
            found.kind = shared[k][1];
    return found;
}

static bool excludes(const cli_option *a, const cli_option *b) {
    return a && b && a->excludes && strcmp(a->excludes, b->name) == 0;
}

/* Letter case tells parameters apart, but not regions or curves. */
bool cli_entry_is_overridden(const cli_entry *entry, const cli_entries *winners) {
    subject own = subject_of(entry);
    for (const cli_entry *winner = winners->at; winner < winners->at + winners->count; winner++) {
        subject other = subject_of(winner);
        if (excludes(entry->option, winner->option) || excludes(winner->option, entry->option))
            return true;
        if (strcmp(own.kind, other.kind) == 0 && own.length == other.length &&
            (strcmp(own.kind, "parameter") == 0 ? strncmp : strncasecmp)(own.target, other.target, own.length) == 0)
            return true;
    }
    return false;
}
