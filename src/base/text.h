/* Text that grows, and comparisons of text. Nothing here depends on the locale. */
#ifndef WG_BASE_TEXT_H
#define WG_BASE_TEXT_H

#include "wgmode.h"

#include "base/unicode.h"

#include <stdarg.h>

/* snprintf and vsnprintf with a decimal point, whatever the host program's locale. All that the library prints of
 * real numbers goes through these. Negative on failure, with the buffer empty. */
int wg_format(char *buffer, size_t size, const char *format, ...) __attribute__((format(printf, 3, 4)));
int wg_vformat(char *buffer, size_t size, const char *format, va_list arguments) __attribute__((format(printf, 3, 0)));

/* Zero-initialise it. `failed` stays set once memory has run out, so one check at the end is enough. */
typedef struct {
    char *bytes;
    size_t length, capacity;
    bool failed;
} wg_text;

void wg_text_add(wg_text *text, const char *bytes, size_t count);
void wg_text_print(wg_text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
void wg_text_vprint(wg_text *text, const char *format, va_list arguments) __attribute__((format(printf, 2, 0)));
/* What the text holds so far; never null. */
const char *wg_text_string(const wg_text *text);
/* Hands the string over, to be released with free, and leaves the text empty. */
wgmode_status wg_text_finish(wg_text *text, char **string, wgmode_error *error);
void wg_text_release(wg_text *text);

/* These two ignore the case of ASCII letters. The first gives what follows the prefix, or null if it is not there. */
const char *wg_after_prefix(const char *string, const char *prefix);
bool wg_same_letters(const char *a, const char *b);

#endif
