/* Lining up cells of text in columns. */
#ifndef WG_OUTPUT_COLUMNS_H
#define WG_OUTPUT_COLUMNS_H

#include "base/text.h"

typedef struct {
    int row_count, column_count;
    /* Adds one cell's text. It is called twice for each: to measure it and to print it. */
    void (*add_cell)(wg_text *cell, int row, int column, const void *context);
    const void *context;
    const bool *flush_right; /* [column_count]; null if none is */
    int indent;
} wg_columns;

/* Columns are two spaces apart, one that is empty takes no room, and no line ends in a space. */
void wg_add_columns(wg_text *text, const wg_columns *columns);

#endif
