/* From an expression as people write it to one that muParser takes. */
#ifndef WG_MATERIAL_FORMULA_H
#define WG_MATERIAL_FORMULA_H

#include "base/pool.h"
#include "wgmode.h"

typedef struct {
    char *code;   /* in lower case, with 2i as (2*i) */
    int *origins; /* for each byte of the code and its end, the offset in the user's text */
    int length;
    bool uses_position, uses_wavelength, uses_i, may_jump;
} wg_formula;

/* `start` points into `text`, which is all that the user wrote. */
wgmode_status wg_formula_translate(const char *text, const char *start, wg_pool *pool, wg_formula *formula,
                                   wgmode_error *error);
/* Says what is wrong at an offset in the text, and shows the place. */
void wg_formula_explain(const char *text, int offset, const char *cause, wgmode_error *error);

#endif
