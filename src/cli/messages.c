#include "messages.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void cli_say(const char *format, ...) {
    char line[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    /* A message may quote a name from a file, which must not break the line or steer the terminal. */
    wgmode_text_make_printable(line);
    fprintf(stderr, "wgmode: %s\n", line);
}

bool cli_can_redraw(void) {
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
}

cli_exit cli_fail(const char *option, const wgmode_error *error) {
    if (option)
        cli_say("error: --%s: %s", option, error->message);
    else
        cli_say("error: %s", error->message);
    return error->status == WGMODE_BAD_ARGUMENT ? CLI_WRONG_COMMAND : CLI_UNUSABLE;
}

cli_exit cli_out_of_memory(void) {
    cli_say("error: out of memory");
    return CLI_UNUSABLE;
}

cli_exit cli_flush_output(void) {
    if (fflush(stdout) == 0 && !ferror(stdout))
        return CLI_DONE;
    cli_say("error: cannot write to standard output: %s", strerror(errno));
    return CLI_UNUSABLE;
}

bool cli_print_piece(const char *text, void *context) {
    (void)context;
    return fputs(text, stdout) >= 0;
}

wgmode_status cli_refuse(wgmode_error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return error->status = WGMODE_BAD_ARGUMENT;
}

wgmode_status cli_no_memory(wgmode_error *error) {
    *error = (wgmode_error){WGMODE_NO_MEMORY, "out of memory"};
    return error->status;
}
