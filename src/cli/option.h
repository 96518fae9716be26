/* A row of an option table. The tables drive parsing, --help, the man page and the shell's completion. */
#ifndef WG_CLI_OPTION_H
#define WG_CLI_OPTION_H

#include "request.h"

#include <string.h>

/* One use of an option. */
typedef struct {
    cli_request *request;
    const char *name;  /* the long one */
    const char *value; /* null for an option that takes none; it lasts as long as the request */
    wgmode_error *error;
} cli_use;

/* A table ends with a row without a name. */
typedef struct cli_option { // NOLINT(clang-analyzer-optin.performance.Padding): in the order that rows read
    const char *name;
    char letter;          /* or 0 */
    const char *argument; /* what --help calls the value; null for an option that takes none */
    /* Stores the value in the request, or refuses it with cli_refuse. */
    wgmode_status (*apply)(const cli_use *use);
    const char *help;     /* at most 50 columns */
    const char *choices;  /* for completion: the words that it takes, as "pec|pmc|open" */
    const char *files;    /* for completion: the endings of the files that it takes, as "png|svg|pdf" */
    const char *excludes; /* the name of an option that cannot be given with this one */
    const char *heading;  /* on the first option of each part of the help */
    bool repeats;         /* each use adds to the others; implied by an argument with an equals sign */
    bool common;          /* it is on the first screen of a solve's --help */
    bool incidental;      /* it changes no result, so the shards and resumptions of a sweep may differ in it */
} cli_option;

static inline bool cli_option_repeats(const cli_option *option) {
    return option->repeats || (option->argument && strchr(option->argument, '='));
}

#endif
