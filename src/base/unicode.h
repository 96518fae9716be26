/* Characters: their encodings, and the kinds that pasting brings or that output must not pass on. */
#ifndef WG_BASE_UNICODE_H
#define WG_BASE_UNICODE_H

#include <stdbool.h>
#include <stddef.h>

/* These two know ASCII alone, whatever the locale. */
static inline bool wg_is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

static inline char wg_lower(char letter) {
    return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}

/* The length of the UTF-8 character at `bytes` (RFC 3629), or 0 if none starts there. It reads at most `available`
 * bytes, which is at least 1, and none after a null byte. */
size_t wg_utf8_decode(const char *bytes, size_t available, unsigned *code);
/* Gives the count of bytes written, at most 4. */
size_t wg_utf8_encode(unsigned code, char *bytes);
bool wg_is_utf8(const char *bytes, size_t length);
/* The character that a byte stands for in Windows-1252. */
unsigned wg_windows_1252(unsigned char byte);

/* Whether it steers the display: a control character, a line separator or a mark of the writing direction. */
bool wg_is_control(unsigned code);

/* These give what follows one such character, or null. Spaces include the no-break, thin and invisible ones. */
const char *wg_after_space(const char *string);
/* The hyphen, or one of the signs and dashes that typesetting puts in its place. */
const char *wg_after_minus(const char *string);

const char *wg_skip_spaces(const char *string);

#endif
