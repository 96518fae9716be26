/* From the numbers of a SPEC to a tensor. */
#ifndef WG_MATERIAL_VALUES_H
#define WG_MATERIAL_VALUES_H

#include "base/tensor.h"
#include "wgmode.h"

enum { WG_MAX_VALUES = 9 };

typedef enum {
    WG_ENTRIES, /* 1 value, the diagonal, or 9 values by rows */
    WG_INDICES, /* 1 or 3 refractive indices */
    WG_UNIAXIAL /* the ordinary and the extraordinary index */
} wg_meaning;

typedef struct {
    wg_meaning meaning;
    int count;
    double complex of[WG_MAX_VALUES];
} wg_values;

/* `text` is all that the user wrote, for the message. */
wgmode_status wg_values_check_count(const wg_values *values, const char *text, wgmode_error *error);
/* Returns null, or what is wrong with the values: "is too large ...". `axis` is a unit vector. */
const char *wg_values_arrange(const wg_values *values, const double axis[3], wg_tensor *tensor);

#endif
