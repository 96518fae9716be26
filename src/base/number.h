/* Numbers as people type them, in any locale. The public wgmode_parse_* functions are built on these. */
#ifndef WG_BASE_NUMBER_H
#define WG_BASE_NUMBER_H

#include "base/text.h"

#include <complex.h>

/* Skips spaces, reads one finite decimal number and returns what follows it, or null if there is none. The value is the
 * number times 10^power, rounded once: 1550 nm and 1.55 um are the same double. */
const char *wg_scan_real(const char *text, int power, double *value);

/* Complex numbers (a, bi or a + bi, with i or j) between commas. Gives their count; 0 if the text is malformed or holds
 * more than `capacity`. */
int wg_read_list(const char *text, int capacity, double complex *values);

/* Adds the value with the fewest digits, from 15, that read back as it. */
void wg_add_shortest(wg_text *text, double value);

bool wg_may_hold_decimal_comma(const char *text, size_t length);
/* Says that `text` is not `expected` ("a length, such as 1.55"), and names the likely slip, such as a decimal comma. */
void wg_explain_number(wgmode_error *error, const char *text, const char *expected);

#endif
