/* What the program says, and how it ends. */
#ifndef WG_CLI_MESSAGES_H
#define WG_CLI_MESSAGES_H

#include "wgmode.h"

typedef enum { CLI_DONE = 0, CLI_UNUSABLE = 1, CLI_WRONG_COMMAND = 2, CLI_NOT_REACHED = 3 } cli_exit;

/* One line on standard error, after "wgmode: ". */
void cli_say(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Whether standard error is a terminal that can wipe a line. */
bool cli_can_redraw(void);

/* Reports a failure, after the option that caused it unless that is null. Gives the exit status for it. */
cli_exit cli_fail(const char *option, const wgmode_error *error);
cli_exit cli_out_of_memory(void);
/* Reports it if standard output could not take what was printed. */
cli_exit cli_flush_output(void);
/* Takes the library's text, piece by piece, to standard output. */
bool cli_print_piece(const char *text, void *context);

/* Fills `error` for a wrong command line, and gives its status. */
wgmode_status cli_refuse(wgmode_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* The same for a lack of memory. */
wgmode_status cli_no_memory(wgmode_error *error);

#endif
