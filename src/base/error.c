#include "base/error.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>

void wg_explain(wgmode_error *error, wgmode_status status, const char *format, ...) {
    if (!error)
        return;
    error->status = status;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    /* What it quotes may be in another encoding, or be cut inside a character. */
    wg_utf8_mend(error->message);
}
