#include "material/sheet.h"

#include "base/text_file.h"

#include <string.h>

enum { MAX_MEGABYTES = 256 };

wgmode_status wg_sheet_read(const char *path, wg_text *text, wgmode_error *error) {
    static const wg_text_file_kind kind = {MAX_MEGABYTES, "sample it more coarsely",
                                           "if it is a workbook, save it as CSV", false};
    const wgmode_status status = wg_text_file_read(path, &kind, text, error);
    if (status != WGMODE_OK)
        return status;
    char *end = text->bytes;
    for (const char *at = text->bytes; *at;) {
        const char *rest = *at & 0x80 ? wg_after_space(at) : NULL;
        *end++ = (char)(rest ? ' ' : *at);
        at = rest ? rest : at + 1;
    }
    *end = '\0';
    text->length = (size_t)(end - text->bytes);
    return WGMODE_OK;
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
