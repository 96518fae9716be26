#include "material/values.h"

#include "base/dense.h"
#include "base/error.h"
#include "base/number.h"

#include <math.h>

/* Beyond any conductor, and far enough from overflow for products of entries. */
static const double largest_entry = 1e30;

wgmode_status wg_values_check_count(const wg_values *values, const char *text, wgmode_error *error) {
    static const char *const expected[] = {
        [WG_ENTRIES] = "1 number, 3 (xx,yy,zz) or 9 (by rows), each such as 2.1 or -129+3.3i",
        [WG_INDICES] =
            ("a material: give an index (1.444, 0.53+10.8i), three (n:2.1,2.2,2.2), a permittivity "
             "(eps:-129+3.3i), an expression (n:1.5+0.01*x), a name that wgmode materials lists, or a FILE.yml"),
        [WG_UNIAXIAL] = "an ordinary and an extraordinary index, such as uniaxial:2.211,2.138"};
    int count = values->count;
    if (values->meaning == WG_INDICES && count == 9)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "'%.200s' has 9 indices; give a full tensor as a permittivity, after eps:", text);
    if (values->meaning == WG_UNIAXIAL ? count == 2 : count == 1 || count == 3 || count == 9)
        return WGMODE_OK;
    wg_explain_number(error, text, expected[values->meaning]);
    return WGMODE_BAD_ARGUMENT;
}

/* The equations divide by the zz entry, by that of the inverse, and by the determinant. */
static bool is_singular(const wg_tensor *tensor) {
    const double complex(*at)[3] = tensor->at;
    double complex diagonal = at[0][0] * at[1][1], transverse = diagonal - at[0][1] * at[1][0];
    double least = 1 / (largest_entry * largest_entry);
    return wg_abs2(at[2][2]) < least || wg_abs2(transverse) < fmax(least * least, 1e-28 * wg_abs2(diagonal)) ||
           wg_abs2(wg_tensor_determinant(tensor)) < 1e-28 * wg_abs2(transverse * at[2][2]);
}

const char *wg_values_arrange(const wg_values *values, const double axis[3], wg_tensor *tensor) {
    double complex entries[WG_MAX_VALUES] = {0};
    for (int k = 0; k < values->count; k++) {
        double complex value = values->of[k];
        entries[k] = values->meaning == WG_ENTRIES ? value : value * value;
        if (isnan(creal(value)) || isnan(cimag(value)))
            return "is not a number";
        if (!(wg_abs2(entries[k]) <= largest_entry * largest_entry))
            return "is infinite or too large for a material (make a perfect conductor a PEC wall)";
        /* Squaring would lose the sign without a word. */
        if (values->meaning != WG_ENTRIES && creal(value) < 0)
            return "is a negative index";
    }
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            double along = axis[i] * axis[j];
            if (values->meaning == WG_UNIAXIAL)
                tensor->at[i][j] =
                    i == j ? entries[0] * (1 - along) + entries[1] * along : (entries[1] - entries[0]) * along + 0.0;
            else if (values->count == 9)
                tensor->at[i][j] = entries[3 * i + j];
            else
                tensor->at[i][j] = i == j ? entries[values->count == 3 ? i : 0] : 0;
        }
    return is_singular(tensor) ? "is zero or singular (a material must have an inverse; vacuum is 1)" : NULL;
}
