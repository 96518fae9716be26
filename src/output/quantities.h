/* The quantities of a mode that every format reports, in the order and under the keys of the JSON output.
 * The shares of power and the derivatives are not among them, since their number varies. */
#ifndef WG_OUTPUT_QUANTITIES_H
#define WG_OUTPUT_QUANTITIES_H

#include "wgmode.h"

typedef enum { WG_QUANTITY_INTEGER, WG_QUANTITY_FLAG, WG_QUANTITY_REAL, WG_QUANTITY_TEXT } wg_quantity_type;

typedef struct {
    const char *key;
    const char *units; /* "1" for a pure number, "" for text */
    wg_quantity_type type;
    enum { WG_FROM_MEMBER, WG_FROM_POSITION, WG_FROM_KIND } source;
    size_t offset; /* of the member in wgmode_mode */
} wg_quantity;

extern const wg_quantity wg_quantities[];
extern const int wg_quantity_count;

/* For all types but text. A flag is 0 or 1; NaN means that the quantity does not apply. */
double wg_quantity_number(const wg_quantity *quantity, const wgmode_mode *mode, int index);
/* For text. It lives as long as the mode. */
const char *wg_quantity_text(const wg_quantity *quantity, const wgmode_mode *mode);

/* The keys of the real and the imaginary parts of the derivatives. */
extern const char *const wg_derivative_keys[2];

static inline double wg_derivative_part(const wgmode_mode *mode, int derivative, int part) {
    return part ? mode->derivatives[derivative].im : mode->derivatives[derivative].re;
}

/* Empty for a parameter of a .geo file, whose unit is not known. */
const char *wg_derivative_units(const char *name);

const char *wg_kind_name(wgmode_kind kind);

#endif
