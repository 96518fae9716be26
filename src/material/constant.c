#include "material/constant.h"

#include "base/error.h"
#include "base/number.h"

/* Beyond any conductor, and far enough from overflow for products of entries. */
static const double largest_entry = 1e30;

static wg_tensor arrange(const double complex *values, int count) {
    wg_tensor tensor = {0};
    if (count == 9)
        for (int k = 0; k < 9; k++)
            tensor.at[k / 3][k % 3] = values[k];
    else
        for (int k = 0; k < 3; k++)
            tensor.at[k][k] = values[k % count];
    return tensor;
}

static wgmode_status check(const char *text, const wg_tensor *tensor, wgmode_error *error) {
    const double complex(*at)[3] = tensor->at;
    for (int k = 0; k < 9; k++)
        if (!(cabs(at[k / 3][k % 3]) <= largest_entry))
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                           "'%.200s' is too large for a material; make a perfect conductor a PEC wall", text);
    if (at[0][2] != 0 || at[1][2] != 0 || at[2][0] != 0 || at[2][1] != 0)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "'%.200s' has xz, yz, zx or zy entries, which wgmode cannot solve: z must be a principal axis. "
                       "The order is xx,xy,xz,yx,yy,yz,zx,zy,zz",
                       text);
    double complex diagonal = at[0][0] * at[1][1], transverse = diagonal - at[0][1] * at[1][0];
    if (cabs(at[2][2]) < 1 / largest_entry || cabs(transverse) < 1 / (largest_entry * largest_entry) ||
        cabs(transverse) < 1e-14 * cabs(diagonal))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "'%.200s' is zero or singular, and a material must have an inverse (vacuum is 1)", text);
    return WGMODE_OK;
}

wgmode_status wg_tensor_from_entries(const char *text, const char *list, wg_tensor *tensor, wgmode_error *error) {
    double complex values[9];
    int count = wg_read_list(list, 9, values);
    if (count != 1 && count != 3 && count != 9) {
        wg_explain_number(error, text, "1 number, 3 (xx,yy,zz) or 9 (by rows), each such as 2.1 or -129+3.3i");
        return WGMODE_BAD_ARGUMENT;
    }
    *tensor = arrange(values, count);
    return check(text, tensor, error);
}

wgmode_status wg_tensor_from_indices(const char *text, const char *list, wg_tensor *tensor, wgmode_error *error) {
    double complex values[9];
    int count = wg_read_list(list, 9, values);
    if (count == 9)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "'%.200s' has 9 indices; give a full tensor as a permittivity, after eps:", text);
    if (count != 1 && count != 3) {
        wg_explain_number(error, text,
                          "a material: give an index (1.444, 0.53+10.8i), three (n:2.1,2.2,2.2) or a permittivity "
                          "(eps:-129+3.3i)");
        return WGMODE_BAD_ARGUMENT;
    }
    for (int k = 0; k < count; k++) {
        /* Squaring would lose the sign without a word. */
        if (creal(values[k]) < 0)
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                           "'%.200s' is a negative index; if it is a permittivity, write eps:%.200s", text, list);
        values[k] *= values[k];
    }
    *tensor = arrange(values, count);
    return check(text, tensor, error);
}
