#include "output/quantities.h"

#include "guide/parameters.h"

#define MEMBER(name) WG_FROM_MEMBER, offsetof(wgmode_mode, name)

const wg_quantity wg_quantities[] = {
    {"index", "1", WG_QUANTITY_INTEGER, WG_FROM_POSITION, 0},
    {"track", "1", WG_QUANTITY_INTEGER, MEMBER(track)},
    {"label", "", WG_QUANTITY_TEXT, MEMBER(label)},
    {"kind", "", WG_QUANTITY_TEXT, WG_FROM_KIND, 0},
    {"converged", "1", WG_QUANTITY_FLAG, MEMBER(converged)},
    {"neff", "1", WG_QUANTITY_REAL, MEMBER(neff.re)},
    {"neff_imag", "1", WG_QUANTITY_REAL, MEMBER(neff.im)},
    {"neff_error", "1", WG_QUANTITY_REAL, MEMBER(neff_error)},
    {"neff_imag_error", "1", WG_QUANTITY_REAL, MEMBER(neff_imag_error)},
    {"window_error", "1", WG_QUANTITY_REAL, MEMBER(window_error)},
    {"residual", "1", WG_QUANTITY_REAL, MEMBER(residual)},
    {"loss_db_per_cm", "dB/cm", WG_QUANTITY_REAL, MEMBER(loss_db_per_cm)},
    {"loss_db_per_90_degrees", "dB", WG_QUANTITY_REAL, MEMBER(loss_db_per_90_degrees)},
    {"pml_fraction", "1", WG_QUANTITY_REAL, MEMBER(pml_fraction)},
    {"group_index", "1", WG_QUANTITY_REAL, MEMBER(group_index)},
    {"te_fraction", "1", WG_QUANTITY_REAL, MEMBER(te_fraction)},
    {"area_um2", "um^2", WG_QUANTITY_REAL, MEMBER(area_um2)},
    {"dispersion_ps_per_nm_km", "ps/(nm km)", WG_QUANTITY_REAL, MEMBER(dispersion_ps_per_nm_km)},
    {"beta2_ps2_per_km", "ps^2/km", WG_QUANTITY_REAL, MEMBER(beta2_ps2_per_km)},
};
const int wg_quantity_count = sizeof wg_quantities / sizeof *wg_quantities;

static const void *member(const wg_quantity *quantity, const wgmode_mode *mode) {
    return (const char *)mode + quantity->offset;
}

double wg_quantity_number(const wg_quantity *quantity, const wgmode_mode *mode, int index) {
    if (quantity->source == WG_FROM_POSITION)
        return index;
    if (quantity->type == WG_QUANTITY_FLAG)
        return *(const bool *)member(quantity, mode);
    if (quantity->type == WG_QUANTITY_INTEGER)
        return *(const int *)member(quantity, mode);
    return *(const double *)member(quantity, mode);
}

const char *wg_quantity_text(const wg_quantity *quantity, const wgmode_mode *mode) {
    if (quantity->source == WG_FROM_KIND)
        return wg_kind_name(mode->kind);
    return member(quantity, mode);
}

const char *const wg_derivative_keys[2] = {"derivatives", "derivatives_imag"};

const char *wg_derivative_units(const char *name) {
    wg_parameter_kind kind = wg_parameter_kind_of(name);
    return kind == WG_BY_SHAPE ? "" : kind == WG_BY_INDEX ? "1" : "1/um";
}

const char *wg_kind_name(wgmode_kind kind) {
    static const char *const names[] = {[WGMODE_KIND_GUIDED] = "guided",
                                        [WGMODE_KIND_LEAKY] = "leaky",
                                        [WGMODE_KIND_BOX] = "box",
                                        [WGMODE_KIND_EVANESCENT] = "evanescent"};
    return names[kind];
}
