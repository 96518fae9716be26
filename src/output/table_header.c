#include "base/number.h"
#include "output/columns.h"
#include "output/escape.h"
#include "output/table.h"

#include <math.h>
#include <string.h>

static void add_wavelength(wg_text *text, const wg_report_point *point) {
    static const char *const units[] = {"Hz", "kHz", "MHz", "GHz", "THz"};
    double frequency = 299792458e6 / point->summary->wavelength_um;
    int unit = 0;
    /* Six digits would round anything larger to 1000. */
    for (; unit < 4 && frequency >= 999.9995; unit++)
        frequency /= 1000;
    wg_text_print(text, "wavelength %.9g um (%.6g %s)%s\n", point->summary->wavelength_um, frequency, units[unit],
                  point->wavelength_is_default ? ", the default: set it with -w" : "");
}

static bool same(wgmode_complex a, wgmode_complex b) {
    return a.re == b.re && a.im == b.im;
}

static bool is_diagonal(const wgmode_complex (*tensor)[3]) {
    bool diagonal = true;
    for (int k = 0; k < 9; k++)
        diagonal &= k % 4 == 0 || same(tensor[k / 3][k % 3], (wgmode_complex){0, 0});
    return diagonal;
}

static bool is_identity(const wgmode_complex (*tensor)[3]) {
    bool identity = true;
    for (int k = 0; k < 9; k++)
        identity &= same(tensor[k / 3][k % 3], (wgmode_complex){k % 4 == 0, 0});
    return identity;
}

/* As n:, eps: or --mu would take it: 1, 3 or 9 values. An index is the root of an entry, and gets fewer digits. */
static void add_tensor(wg_text *cell, const char *name, const wgmode_complex (*tensor)[3], bool as_index) {
    const bool diagonal = is_diagonal(tensor);
    const int digits = as_index ? 7 : 12;
    bool isotropic = diagonal && same(tensor[0][0], tensor[1][1]) && same(tensor[0][0], tensor[2][2]);
    for (int k = 0; k < (isotropic ? 1 : 9); k += diagonal ? 4 : 1) {
        double complex entry = tensor[k / 3][k % 3].re + I * tensor[k / 3][k % 3].im;
        if (as_index)
            entry = csqrt(entry);
        wg_text_print(cell, "%s%.*g", k ? "," : name, digits, creal(entry));
        if (cimag(entry) != 0)
            wg_text_print(cell, "%+.*gi", digits, cimag(entry));
    }
}

/* The SPEC, and the index or the tensor that was used, unless the SPEC spells it out. */
static void add_material(wg_text *cell, const wgmode_region *region) {
    const char *spec = region->material, *index = wg_after_prefix(spec, "n:"), *eps = wg_after_prefix(spec, "eps:");
    const char *rest = wg_skip_spaces(eps ? eps : index ? index : spec);
    double complex values[9];
    bool is_literal = wg_read_list(rest, 9, values) > 0;
    wg_text_print(cell, "%s%s", eps ? "eps = " : index || is_literal ? "n = " : "", rest);
    const bool as_index = !eps && is_diagonal(region->eps) && is_identity(region->mu);
    if (!is_literal && !isnan(region->eps[0][0].re))
        add_tensor(cell, as_index ? ", so n = " : ", so eps = ", region->eps, as_index);
}

/* Nothing for 1, or for a group whose triangles differ. */
static void add_mu(wg_text *cell, const wgmode_region *region) {
    const bool is_one = is_identity(region->mu);
    if (!isnan(region->mu[0][0].re) && !is_one)
        add_tensor(cell, "mu = ", region->mu, false);
    else if (!is_one && region->permeability)
        wg_text_print(cell, "mu = %s", region->permeability);
}

static void add_region_cell(wg_text *cell, int row, int column, const void *context) {
    const wgmode_region *region = (const wgmode_region *)context + row;
    if (column == 0)
        wg_text_print(cell, "%s", region->name);
    else if (column == 2)
        add_mu(cell, region);
    else if (region->material)
        add_material(cell, region);
    else
        wg_text_print(cell, "(from other regions)");
}

/* Only what differs from the defaults. */
static void add_method(wg_text *text, const wgmode_summary *summary) {
    if (summary->walls && summary->walls[0]) {
        wg_text_print(text, "walls: ");
        wg_add_printable(text, summary->walls);
        wg_text_print(text, "\n");
    }
    bool koshiba = summary->element == WGMODE_ELEMENT_KOSHIBA, other_order = summary->order != 0 && summary->order != 2;
    if (summary->field == WGMODE_FIELD_E && !koshiba && !other_order && summary->tolerance == 0)
        return;
    wg_text_print(text, "solved for %s", summary->field == WGMODE_FIELD_H ? "H" : "E");
    if (koshiba)
        wg_text_print(text, " with the koshiba element");
    if (other_order)
        wg_text_print(text, " %s order %d", summary->tolerance > 0 ? "from" : "at", summary->order);
    if (summary->tolerance > 0)
        wg_text_print(text, " with a tolerance of %g", summary->tolerance);
    wg_text_print(text, "\n");
}

static bool is_swept(const wg_report_point *point, const char *name) {
    for (int k = 0; k < point->parameter_count; k++)
        if (strcmp(point->parameters[k].name, name) == 0)
            return true;
    return false;
}

void wg_add_table_header(wg_text *text, const wg_report_point *point) {
    const wgmode_summary *summary = point->summary;
    wg_add_printable(text, summary->input);
    if (point->parameter_count == 0)
        wg_text_print(text, "%s%d triangles, %ld unknowns", summary->input[0] ? ": " : "", summary->triangles,
                      summary->unknowns);
    for (int k = 0; k < point->parameter_count; k++) {
        wg_text_print(text, "%s", k ? ", " : summary->input[0] ? ": sweep of " : "sweep of ");
        wg_add_printable(text, point->parameters[k].name);
    }
    wg_text_print(text, "\n");
    if (!is_swept(point, "wavelength") && isfinite(summary->wavelength_um))
        add_wavelength(text, point);
    if (!is_swept(point, "bend-radius") && summary->bend_radius_um != 0)
        wg_text_print(text, "bend radius %.12g um, at x = 0\n", summary->bend_radius_um);
    add_method(text, summary);
    wg_add_columns(text, &(wg_columns){.row_count = summary->region_count,
                                       .column_count = 3,
                                       .add_cell = add_region_cell,
                                       .context = point->regions,
                                       .indent = 2});
}
