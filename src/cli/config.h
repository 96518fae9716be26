/* --config: a YAML map whose keys are the long options, or "input". */
#ifndef WG_CLI_CONFIG_H
#define WG_CLI_CONFIG_H

#include "entries.h"
#include "messages.h"

/* Reports what is wrong with the file's form. The values are checked when they are applied. */
cli_exit cli_read_config(const char *path, cli_entries *entries);

#endif
