/* Text that grows, and comparisons of text. Nothing here depends on the locale. */
#ifndef WG_BASE_TEXT_H
#define WG_BASE_TEXT_H

#include "wgmode.h"

#include <stdarg.h>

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

const char *wg_skip_spaces(const char *string);

/* The length of the UTF-8 character at `bytes` (RFC 3629), or 0 if none starts there. It reads at most `available`
 * bytes, which is at least 1, and none after a null byte. */
size_t wg_utf8_decode(const char *bytes, size_t available, unsigned *code);
/* Puts '?' for each byte that is no part of a UTF-8 character. */
void wg_utf8_mend(char *string);

#endif
