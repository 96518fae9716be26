/* The result's file: its name, and the command that it records. Both strings are null without memory, else freed by
 * the caller. */
#ifndef WG_CLI_OUTPUT_FILE_H
#define WG_CLI_OUTPUT_FILE_H

#include "request.h"

/* The -o name, else STEM.modes.hdf or STEM.KofN.modes.hdf in the current folder. */
char *cli_output_path(const cli_request *request);
/* Fails where the file cannot be written, or would replace the input. */
wgmode_status cli_check_output(const char *path, const char *input, wgmode_error *error);

/* The words, quoted so that a shell would run the same command. */
char *cli_command_text(int argc, char **argv);

#endif
