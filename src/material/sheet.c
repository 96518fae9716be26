#include "material/sheet.h"

#include "base/error.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { MAX_MEGABYTES = 256 };

static wgmode_status read_bytes(const char *path, wg_text *raw, wgmode_error *error) {
    FILE *file = fopen(path, "rb");
    char block[8192];
    size_t count, limit = (size_t)MAX_MEGABYTES << 20;
    while (file && raw->length <= limit && !raw->failed && (count = fread(block, 1, sizeof block, file)) > 0)
        wg_text_add(raw, block, count);
    int cause = !file || ferror(file) ? errno : 0;
    if (file)
        fclose(file);
    if (cause)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "cannot read '%.300s': %s", path,
                       strerror_r(cause, block, sizeof block) == 0 ? block : "unknown cause");
    if (raw->length > limit)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "'%.300s' is larger than the limit of %d MB: sample it more coarsely",
                       path, MAX_MEGABYTES);
    return raw->failed ? WG_NO_MEMORY(error) : WGMODE_OK;
}

static void add_wide(wg_text *text, unsigned code) {
    const char two[] = {(char)(0xC0 | code >> 6), (char)(0x80 | (code & 0x3F))};
    const char three[] = {(char)(0xE0 | code >> 12), (char)(0x80 | (code >> 6 & 0x3F)), two[1]};
    wg_text_add(text, code < 0x800 ? two : three, code < 0x800 ? 2 : 3);
}

/* False if the bytes are not text. UTF-16 without a mark shows by the zero in its first character. */
static bool decode(const unsigned char *bytes, size_t length, wg_text *text) {
    bool little = length > 1 && (bytes[1] == 0 || (bytes[0] == 0xFF && bytes[1] == 0xFE));
    bool big = length > 1 && (bytes[0] == 0 || (bytes[0] == 0xFE && bytes[1] == 0xFF));
    size_t width = little || big ? 2 : 1, start = length > 2 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    unsigned previous = 0;
    for (size_t k = start; k + width <= length; k += width) {
        unsigned code = width == 1 ? bytes[k] : bytes[k + big] | (unsigned)bytes[k + !big] << 8;
        char letter = (char)(code == '\r' ? '\n' : code);
        if (code == 0)
            return false;
        if (width == 2 && code >= 0x80 && code != 0xFEFF)
            add_wide(text, code);
        else if (code != 0xFEFF && code != 0x1A && !(code == '\n' && previous == '\r'))
            wg_text_add(text, &letter, 1);
        previous = code;
    }
    wg_text_add(text, "\n", 1);
    return true;
}

wgmode_status wg_sheet_read(const char *path, wg_text *text, wgmode_error *error) {
    wg_text raw = {0};
    wgmode_status status = read_bytes(path, &raw, error);
    if (status == WGMODE_OK && !decode((const unsigned char *)wg_text_string(&raw), raw.length, text))
        status = WG_FAIL(error, WGMODE_BAD_INPUT, "'%.300s' is not text; if it is a workbook, save it as CSV", path);
    wg_text_release(&raw);
    return status == WGMODE_OK && text->failed ? WG_NO_MEMORY(error) : status;
}

void wg_sheet_split(char *line, char separator, wg_row *row) {
    row->count = 0;
    for (bool more = true; more && row->count < WG_MAX_CELLS;) {
        line += strspn(line, separator == '\t' ? " " : " \t");
        char *start = line;
        for (bool quoted = false; *line && (quoted || !(*line == separator || (separator == ' ' && *line == '\t')));
             line++)
            quoted ^= *line == '"';
        char *end = line++;
        more = *end != '\0';
        while (end > start && strchr(" \t\"", end[-1]))
            end--;
        *end = '\0';
        row->cells[row->count++] = start + strspn(start, "\" ");
    }
}
