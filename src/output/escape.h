/* Numbers and users' names, made fit for each text format. A byte that is not UTF-8 becomes U+FFFD. */
#ifndef WG_OUTPUT_ESCAPE_H
#define WG_OUTPUT_ESCAPE_H

#include "output/quantities.h"

#include "base/text.h"

/* As few digits as read back to the same double, with a point or an exponent. `missing` stands for NaN and infinity. */
void wg_add_real(wg_text *text, double value, const char *missing);
/* A quantity of any type but text. */
void wg_add_quantity(wg_text *text, const wg_quantity *quantity, const wgmode_mode *mode, int index,
                     const char *missing);

/* With its quotes; null for a null pointer. */
void wg_add_json_string(wg_text *text, const char *string);
/* The cell that holds `prefix`, which needs no quoting, and `string`. Quoted as in RFC 4180 where necessary.
 * An apostrophe goes before what a spreadsheet would run. Control characters but the newline become question marks. */
void wg_add_csv_cell(wg_text *text, const char *prefix, const char *string);
/* For a terminal: a control character becomes a question mark. */
void wg_add_printable(wg_text *text, const char *string);

/* The columns that a terminal gives the string. */
int wg_display_width(const char *string);

#endif
