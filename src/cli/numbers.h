/* Numbers within the values of options, read by the library's wgmode_parse_* functions. */
#ifndef WG_CLI_NUMBERS_H
#define WG_CLI_NUMBERS_H

#include "wgmode.h"

/* The first `length` bytes of `text` as a whole number from 0. */
bool cli_read_index(const char *text, size_t length, int *index);
/* A length of either sign, but not zero. */
wgmode_status cli_read_radius(const char *text, double *radius_um, wgmode_error *error);
/* Reads lengths of either sign, in um or with a unit, with the `separators` between them in that order: "," for X,Y.
 * `um` has room for one more than there are separators. A refusal says that the text is not what is `expected`. */
wgmode_status cli_read_coordinates(const char *text, const char *separators, const char *expected, double *um,
                                   wgmode_error *error);
/* Refuses lengths such as 1500:1600nm, where the unit of one may be meant for a bare one too. */
wgmode_status cli_check_units(const char *text, size_t length, wgmode_error *error);

/* A sentence to end a refusal with, if the text may hold a decimal comma; or "". */
const char *cli_comma_hint(const char *text);
/* Whether a pair such as 10,4 may be a single number with a decimal comma. */
bool cli_may_be_one_number(const char *text);

#endif
