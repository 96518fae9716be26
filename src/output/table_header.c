#include "output/columns.h"
#include "output/escape.h"
#include "output/table.h"

#include <math.h>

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

static void add_material(wg_text *cell, const char *spec) {
    const char *index = wg_after_prefix(spec, "n:"), *eps = wg_after_prefix(spec, "eps:");
    if (eps)
        wg_text_print(cell, "eps = %s", wg_skip_spaces(eps));
    else
        wg_text_print(cell, "n = %s", wg_skip_spaces(index ? index : spec));
}

static bool same(wgmode_complex a, wgmode_complex b) {
    return a.re == b.re && a.im == b.im;
}

/* As --mu would take it: 1, 3 or 9 values. Nothing for 1, or for a group whose triangles differ. */
static void add_mu(wg_text *cell, const wgmode_complex mu[3][3]) {
    bool diagonal = true;
    for (int k = 0; k < 9; k++)
        diagonal &= k % 4 == 0 || same(mu[k / 3][k % 3], (wgmode_complex){0, 0});
    bool isotropic = diagonal && same(mu[0][0], mu[1][1]) && same(mu[0][0], mu[2][2]);
    if (isnan(mu[0][0].re) || (isotropic && same(mu[0][0], (wgmode_complex){1, 0})))
        return;
    for (int k = 0; k < (isotropic ? 1 : 9); k += diagonal ? 4 : 1) {
        wgmode_complex entry = mu[k / 3][k % 3];
        wg_text_print(cell, "%s%.12g", k ? "," : "mu = ", entry.re);
        if (entry.im != 0)
            wg_text_print(cell, "%+.12gi", entry.im);
    }
}

static void add_region_cell(wg_text *cell, int row, int column, const void *context) {
    const wgmode_region *region = (const wgmode_region *)context + row;
    if (column == 0)
        wg_text_print(cell, "%s", region->name);
    else if (column == 2)
        add_mu(cell, region->mu);
    else if (region->material)
        add_material(cell, region->material);
    else
        wg_text_print(cell, "(from other regions)");
}

void wg_add_table_header(wg_text *text, const wg_report_point *point) {
    const wgmode_summary *summary = point->summary;
    wg_add_printable(text, summary->input);
    wg_text_print(text, "%s%d triangles, %ld unknowns\n", summary->input[0] ? ": " : "", summary->triangles,
                  summary->unknowns);
    add_wavelength(text, point);
    wg_add_columns(text, &(wg_columns){.row_count = summary->region_count,
                                       .column_count = 3,
                                       .add_cell = add_region_cell,
                                       .context = point->regions,
                                       .indent = 2});
}
