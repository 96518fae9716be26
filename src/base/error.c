#include "base/error.h"

#include "base/text.h"

void wg_explain(wgmode_error *error, wgmode_status status, const char *format, ...) {
    if (!error)
        return;
    error->status = status;
    va_list arguments;
    va_start(arguments, format);
    wg_vformat(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    wgmode_text_make_printable(error->message);
}
