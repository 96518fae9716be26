#include "base/text.h"

#include "base/error.h"
#include "base/shortage.h"

#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Makes room for `count` more bytes and a terminator. */
static bool reserve(wg_text *text, size_t count) {
    if (text->failed)
        return false;
    if (text->bytes && count < text->capacity - text->length)
        return true;
    size_t capacity = 2 * (text->length + count) + 64;
    char *bytes = wg_noted(realloc(text->bytes, capacity));
    if (!bytes) {
        text->failed = true;
        return false;
    }
    text->bytes = bytes;
    text->capacity = capacity;
    return true;
}

void wg_text_add(wg_text *text, const char *bytes, size_t count) {
    if (!reserve(text, count))
        return;
    memcpy(text->bytes + text->length, bytes, count);
    text->length += count;
    text->bytes[text->length] = '\0';
}

void wg_text_vprint(wg_text *text, const char *format, va_list arguments) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) {
        text->failed = true;
        return;
    }
    locale_t before = uselocale(plain);
    va_list again;
    va_copy(again, arguments);
    int count = vsnprintf(NULL, 0, format, again);
    va_end(again);
    text->failed |= count < 0;
    if (reserve(text, (size_t)count)) {
        vsnprintf(text->bytes + text->length, (size_t)count + 1, format, arguments);
        text->length += (size_t)count;
    }
    uselocale(before);
    freelocale(plain);
}

void wg_text_print(wg_text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    wg_text_vprint(text, format, arguments);
    va_end(arguments);
}

const char *wg_text_string(const wg_text *text) {
    return text->bytes ? text->bytes : "";
}

wgmode_status wg_text_finish(wg_text *text, char **string, wgmode_error *error) {
    *string = NULL;
    wg_text_add(text, "", 0);
    if (text->failed) {
        wg_text_release(text);
        return WG_NO_MEMORY(error);
    }
    *string = text->bytes;
    *text = (wg_text){0};
    return WGMODE_OK;
}

void wg_text_release(wg_text *text) {
    free(text->bytes);
    *text = (wg_text){0};
}

static int lower(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

const char *wg_after_prefix(const char *string, const char *prefix) {
    for (; *prefix; string++, prefix++)
        if (lower(*string) != lower(*prefix))
            return NULL;
    return string;
}

bool wg_same_letters(const char *a, const char *b) {
    const char *rest = wg_after_prefix(a, b);
    return rest && !*rest;
}

const char *wg_skip_spaces(const char *string) {
    return string + strspn(string, " \t\r\n");
}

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

void wg_utf8_mend(char *string) {
    unsigned code;
    while (*string) {
        const size_t length = wg_utf8_decode(string, 4, &code);
        if (length == 0)
            *string = '?';
        else
            string += length;
    }
}
