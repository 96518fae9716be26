#include "output/escape.h"

#include "base/number.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

void wg_add_real(wg_text *text, double value, const char *missing) {
    if (!isfinite(value)) {
        wg_text_print(text, "%s", missing);
        return;
    }
    size_t start = text->length;
    wg_add_shortest(text, value == 0 ? 0 : value);
    if (!text->failed && !strpbrk(text->bytes + start, ".e"))
        wg_text_print(text, ".0");
}

void wg_add_quantity(wg_text *text, const wg_quantity *quantity, const wgmode_mode *mode, int index,
                     const char *missing) {
    double value = wg_quantity_number(quantity, mode, index);
    if (quantity->type == WG_QUANTITY_REAL || isnan(value))
        wg_add_real(text, value, missing);
    else if (quantity->type == WG_QUANTITY_FLAG)
        wg_text_print(text, "%s", value != 0 ? "true" : "false");
    else
        wg_text_print(text, "%.0f", value);
}

typedef struct {
    unsigned code;
    const char *bytes; /* valid UTF-8 */
    size_t length;
} character;

/* Moves `string` past one character, or past one byte that starts none. */
static character next_character(const char **string) {
    character next = {.bytes = *string};
    next.length = wg_utf8_decode(*string, SIZE_MAX, &next.code);
    *string += next.length ? next.length : 1;
    return next.length ? next : (character){0xfffd, "\xef\xbf\xbd", 3};
}

void wg_add_json_string(wg_text *text, const char *string) {
    if (!string) {
        wg_text_print(text, "null");
        return;
    }
    wg_text_add(text, "\"", 1);
    while (*string) {
        character next = next_character(&string);
        if (wg_is_control(next.code))
            wg_text_print(text, "\\u%04x", next.code);
        else if (next.code == '"' || next.code == '\\')
            wg_text_print(text, "\\%c", next.bytes[0]);
        else
            wg_text_add(text, next.bytes, next.length);
    }
    wg_text_add(text, "\"", 1);
}

static bool starts_formula(const char *string) {
    return *string && strchr("=+-@", *string);
}

/* Where the comma is the decimal mark, a spreadsheet starts a new cell at each semicolon. */
void wg_add_csv_cell(wg_text *text, const char *prefix, const char *string) {
    const char *quote = strpbrk(string, ",;\"\n") ? "\"" : "";
    wg_text_print(text, "%s%s%s", quote, prefix, !*prefix && starts_formula(wg_skip_spaces(string)) ? "'" : "");
    while (*string) {
        character next = next_character(&string);
        if (next.code == '"')
            wg_text_add(text, "\"", 1);
        if (wg_is_control(next.code) && next.code != '\n')
            wg_text_add(text, "?", 1);
        else
            wg_text_add(text, next.bytes, next.length);
        if ((next.code == ';' || next.code == '\n') && starts_formula(string + strspn(string, "\"")))
            wg_text_add(text, "'", 1);
    }
    wg_text_print(text, "%s", quote);
}

void wg_add_printable(wg_text *text, const char *string) {
    while (*string) {
        character next = next_character(&string);
        if (wg_is_control(next.code))
            wg_text_add(text, "?", 1);
        else
            wg_text_add(text, next.bytes, next.length);
    }
}

/* wcwidth depends on the locale. This knows the combining accents and the main East Asian blocks. */
static int width_of(unsigned code) {
    if (code >= 0x300 && code < 0x370)
        return 0;
    bool wide =
        (code >= 0x2e80 && code < 0xa4d0) || (code >= 0xac00 && code < 0xd7a4) || (code >= 0xff01 && code < 0xff61);
    return wide ? 2 : 1;
}

int wg_display_width(const char *string) {
    int width = 0;
    while (*string)
        width += width_of(next_character(&string).code);
    return width;
}
