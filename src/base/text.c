#include "base/text.h"

#include "base/error.h"
#include "base/shortage.h"

#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int wg_vformat(char *buffer, size_t size, const char *format, va_list arguments) {
    int count = -1;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (plain) {
        locale_t before = uselocale(plain);
        count = vsnprintf(buffer, size, format, arguments);
        uselocale(before);
        freelocale(plain);
    }
    if (count < 0 && size > 0)
        buffer[0] = '\0';
    return count;
}

int wg_format(char *buffer, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int count = wg_vformat(buffer, size, format, arguments);
    va_end(arguments);
    return count;
}

/* Makes room for `count` more bytes and a terminator. */
static bool reserve(wg_text *text, size_t count) {
    if (text->failed)
        return false;
    if (text->bytes && count < text->capacity - text->length)
        return true;
    size_t capacity = 2 * (text->length + count) + 64;
    char *bytes = realloc(text->bytes, capacity);
    wg_noted(bytes);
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

/* Most pieces fit in the room that is there, and are formatted only once. */
void wg_text_vprint(wg_text *text, const char *format, va_list arguments) {
    if (!reserve(text, 0))
        return;
    const size_t room = text->capacity - text->length;
    va_list again;
    va_copy(again, arguments);
    int count = wg_vformat(text->bytes + text->length, room, format, again);
    va_end(again);
    if (count >= 0 && (size_t)count < room) {
        text->length += (size_t)count;
        return;
    }
    text->bytes[text->length] = '\0';
    text->failed |= count < 0;
    if (!reserve(text, (size_t)count))
        return;
    if (wg_vformat(text->bytes + text->length, (size_t)count + 1, format, arguments) == count)
        text->length += (size_t)count;
    else
        text->failed = true;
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

const char *wg_after_prefix(const char *string, const char *prefix) {
    for (; *prefix; string++, prefix++)
        if (wg_lower(*string) != wg_lower(*prefix))
            return NULL;
    return string;
}

bool wg_same_letters(const char *a, const char *b) {
    const char *rest = wg_after_prefix(a, b);
    return rest && !*rest;
}
