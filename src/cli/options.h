/* The table of options, which drives both parsing and --help. */
#ifndef WG_CLI_OPTIONS_H
#define WG_CLI_OPTIONS_H

#include "request.h"

#include <string.h>

/* One use of an option. */
typedef struct {
    cli_request *request;
    const char *name;  /* the long one */
    const char *value; /* null for an option that takes none */
    wgmode_error *error;
} cli_use;

typedef struct cli_option { // NOLINT(clang-analyzer-optin.performance.Padding): in the order that rows read
    const char *name;
    char letter;          /* or 0 */
    const char *argument; /* what --help calls the value; null for an option that takes none */
    wgmode_status (*apply)(const cli_use *use);
    const char *help;
    const char *excludes; /* the name of an option that cannot be given with this one */
    const char *heading;  /* on the first option of each part of --help */
    bool repeats;         /* each use adds to the others; implied by an argument with an equals sign */
} cli_option;

static inline bool cli_option_repeats(const cli_option *option) {
    return option->repeats || (option->argument && strchr(option->argument, '='));
}

enum { CLI_MAX_OPTIONS = 64 };
extern const cli_option cli_options[];
extern const int cli_option_count;

#endif
