/* The rows and cells of a table that a spreadsheet has saved as text. */
#ifndef WG_MATERIAL_SHEET_H
#define WG_MATERIAL_SHEET_H

#include "base/text.h"

enum { WG_MAX_CELLS = 64 };

typedef struct {
    int count;
    const char *cells[WG_MAX_CELLS];
} wg_row;

/* As wg_text_file_read, with plain spaces for the no-break and other ones. The caller releases the text. */
wgmode_status wg_sheet_read(const char *path, wg_text *text, wgmode_error *error);
/* Cuts a line in place, and strips its cells of spaces and quotes. A space as separator stands for any run of them. */
void wg_sheet_split(char *line, char separator, wg_row *row);

#endif
