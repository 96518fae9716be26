#include "output/columns.h"

#include "output/escape.h"

#include <stdlib.h>

enum { GAP = 2 };

/* Replaces the content of `cell`, and gives its width. */
static int fill(wg_text *cell, const wg_columns *columns, int row, int column) {
    cell->length = 0;
    wg_text_add(cell, "", 0);
    columns->add_cell(cell, row, column, columns->context);
    return wg_display_width(wg_text_string(cell));
}

static void add_row(wg_text *text, const wg_columns *columns, int row, const int *widths, wg_text *cell) {
    int spaces_owed = columns->indent;
    for (int column = 0; column < columns->column_count; column++) {
        if (widths[column] == 0)
            continue;
        int slack = widths[column] - fill(cell, columns, row, column);
        int before = columns->flush_right && columns->flush_right[column] ? slack : 0;
        spaces_owed += before;
        if (cell->length > 0) {
            wg_text_print(text, "%*s", spaces_owed, "");
            wg_add_printable(text, wg_text_string(cell));
            spaces_owed = 0;
        }
        spaces_owed += slack - before + GAP;
    }
    wg_text_print(text, "\n");
}

void wg_add_columns(wg_text *text, const wg_columns *columns) {
    int *widths = calloc((size_t)columns->column_count, sizeof *widths);
    if (!widths) {
        text->failed = true;
        return;
    }
    wg_text cell = {0};
    for (int row = 0; row < columns->row_count; row++) {
        for (int column = 0; column < columns->column_count; column++) {
            int width = fill(&cell, columns, row, column);
            if (width > widths[column])
                widths[column] = width;
        }
    }
    for (int row = 0; row < columns->row_count; row++)
        add_row(text, columns, row, widths, &cell);
    text->failed |= cell.failed;
    wg_text_release(&cell);
    free(widths);
}
