#include "messages.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The length of the UTF-8 character at `text` (RFC 3629, section 4); 0 if there is none, or it is a control. */
static int printable_length(const unsigned char *text) {
    const int first = text[0];
    if (first < 0xc2 || first > 0xf4)
        return first >= ' ' && first < 0x7f;
    const int length = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
    const int least = first == 0xc2 || first == 0xe0 ? 0xa0 : first == 0xf0 ? 0x90 : 0x80;
    const int most = first == 0xed ? 0x9f : first == 0xf4 ? 0x8f : 0xbf;
    for (int k = 1; k < length; k++)
        if ((text[k] & 0xc0) != 0x80)
            return 0;
    return text[1] >= least && text[1] <= most ? length : 0;
}

void cli_say(const char *format, ...) {
    char line[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    /* A message may quote a name from a file, which must not break the line or steer the terminal. */
    for (char *letter = line; *letter;) {
        const int length = printable_length((unsigned char *)letter);
        if (length == 0)
            *letter = '?';
        letter += length;
    }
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

wgmode_status cli_refuse(wgmode_error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return error->status = WGMODE_BAD_ARGUMENT;
}
