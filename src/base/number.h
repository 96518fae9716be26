/* Numbers as people type them, in any locale. The public wgmode_parse_* functions are built on these. */
#ifndef WG_BASE_NUMBER_H
#define WG_BASE_NUMBER_H

#include "wgmode.h"

#include <complex.h>

/* A scanner skips spaces, reads one finite number and returns what follows it, or null if there is none. */

/* The decimal number times 10^power, rounded once: 1550 nm and 1.55 um are the same double. */
const char *wg_scan_real(const char *text, int power, double *value);
/* a, bi or a + bi, with i or j. */
const char *wg_scan_complex(const char *text, double complex *value);

/* Complex numbers between commas. Gives their count; 0 if the text is malformed or holds more than `capacity`. */
int wg_read_list(const char *text, int capacity, double complex *values);

bool wg_may_hold_decimal_comma(const char *text, size_t length);
/* Says that `text` is not `expected` ("a length, such as 1.55"), and names the likely slip, such as a decimal comma. */
void wg_explain_number(wgmode_error *error, const char *text, const char *expected);

#endif
