/* Uses of options, as the command line or a --config file gives them. */
#ifndef WG_CLI_ENTRIES_H
#define WG_CLI_ENTRIES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const struct cli_option *option; /* null for the input */
    char *value;                     /* owned; null for an option that takes none */
    size_t line;                     /* in the file */
} cli_entry;

/* Zero-initialise it. */
typedef struct {
    cli_entry *at;
    int count;
} cli_entries;

/* The value is "NAME=VALUE", or "VALUE" for a null name. False if memory runs out. */
bool cli_entries_add(cli_entries *entries, const struct cli_option *option, const char *name, const char *value,
                     size_t line);
void cli_entries_release(cli_entries *entries);
/* Whether one of `winners` settles what `entry` is about. */
bool cli_entry_is_overridden(const cli_entry *entry, const cli_entries *winners);

#endif
