#include "base/unicode.h"

#include "wgmode.h"

#include <stdint.h>
#include <string.h>

size_t wg_utf8_decode(const char *bytes, size_t available, unsigned *code) {
    static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000}; /* below these, a shorter form exists */
    unsigned first = (unsigned char)bytes[0];
    size_t length = first < 0x80 ? 1 : first < 0xc0 ? 0 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : first < 0xf8 ? 4 : 0;
    *code = length > 1 ? first & 0x7fU >> length : first;
    for (size_t k = 1; k < length; k++) {
        if (k == available || ((unsigned char)bytes[k] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | ((unsigned char)bytes[k] & 0x3f);
    }
    return *code < least[length] || *code > 0x10ffff || (*code >= 0xd800 && *code < 0xe000) ? 0 : length;
}

size_t wg_utf8_encode(unsigned code, char *bytes) {
    static const unsigned char leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
    const size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t k = length - 1; k > 0; k--, code >>= 6)
        bytes[k] = (char)(0x80 | (code & 0x3f));
    bytes[0] = (char)(leads[length] | code);
    return length;
}

bool wg_is_utf8(const char *bytes, size_t length) {
    for (size_t i = 0; i < length;) {
        unsigned code;
        size_t step = wg_utf8_decode(bytes + i, length - i, &code);
        if (step == 0)
            return false;
        i += step;
    }
    return true;
}

/* It is Latin-1 but for the bytes 0x80 to 0x9f. */
unsigned wg_windows_1252(unsigned char byte) {
    static const unsigned short special[32] = {0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
                                               0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd,
                                               0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                               0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    return byte >= 0x80 && byte < 0xa0 ? special[byte - 0x80] : byte;
}

static bool is_direction_mark(unsigned code) {
    return code == 0x61c || code == 0x200e || code == 0x200f || (code >= 0x202a && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069);
}

bool wg_is_control(unsigned code) {
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || code == 0x2028 || code == 0x2029 || is_direction_mark(code);
}

static bool is_space(unsigned code) {
    if (code < 0x80)
        return code == ' ' || code == '\t' || code == '\r' || code == '\n';
    return code == 0xa0 || (code >= 0x2000 && code <= 0x200b) || code == 0x202f || code == 0x205f || code == 0x2060 ||
           code == 0x3000 || code == 0xfeff || is_direction_mark(code);
}

static bool is_minus(unsigned code) {
    return code == '-' || code == 0x2212 || (code >= 0x2010 && code <= 0x2013) || code == 0xfe63 || code == 0xff0d;
}

static bool is_typographic_quote(unsigned code) {
    return (code >= 0x2018 && code <= 0x201f) || code == 0xab || code == 0xbb;
}

static const char *after(const char *string, bool (*is_wanted)(unsigned code)) {
    unsigned code;
    const size_t length = wg_utf8_decode(string, SIZE_MAX, &code);
    return length > 0 && is_wanted(code) ? string + length : NULL;
}

const char *wg_after_space(const char *string) {
    return after(string, is_space);
}

const char *wg_after_minus(const char *string) {
    return after(string, is_minus);
}

const char *wg_skip_spaces(const char *string) {
    for (const char *rest; (rest = wg_after_space(string));)
        string = rest;
    return string;
}

/* Where the last character before `end` starts. There is one. */
static const char *last_character(const char *start, const char *end) {
    do
        end--;
    while (end > start && (*end & 0xc0) == 0x80);
    return end;
}

void wgmode_text_trim(char *text) {
    const char *start = text, *end = text + strlen(text);
    for (;;) {
        while (start < end && wg_after_space(start))
            start = wg_after_space(start);
        while (start < end && wg_after_space(last_character(start, end)) == end)
            end = last_character(start, end);
        const char *inner = start < end ? after(start, is_typographic_quote) : NULL;
        if (!inner || inner >= end || after(last_character(inner, end), is_typographic_quote) != end)
            break;
        start = inner;
        end = last_character(inner, end);
    }
    memmove(text, start, (size_t)(end - start));
    text[end - start] = '\0';
}

void wgmode_text_make_printable(char *text) {
    char *end = text;
    while (*text) {
        unsigned code;
        const size_t length = wg_utf8_decode(text, SIZE_MAX, &code);
        if (length == 0 || wg_is_control(code)) {
            *end++ = '?';
        } else {
            memmove(end, text, length);
            end += length;
        }
        text += length > 0 ? length : 1;
    }
    *end = '\0';
}
