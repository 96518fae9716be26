/* The report as CSV, with a row for each point and mode. A quantity that does not apply is an empty cell. */
#include "output/escape.h"
#include "output/report.h"

static void add_head(wg_text *text, const wg_report_point *first) {
    for (int k = 0; k < first->parameter_count; k++) {
        wg_add_csv_cell(text, "", first->parameters[k].name);
        wg_text_print(text, ",");
    }
    wg_text_print(text, "wavelength_um,");
    for (int k = 0; k < wg_quantity_count; k++)
        wg_text_print(text, "%s,", wg_quantities[k].key);
    for (int region = 0; region < first->summary->region_count; region++) {
        wg_add_csv_cell(text, "power_fraction.", first->regions[region].name);
        wg_text_print(text, ",");
    }
    for (int k = 0; k < 2 * first->summary->derivative_count; k++) {
        wg_add_csv_cell(text, k % 2 ? "derivatives_imag." : "derivatives.", first->summary->derivative_names[k / 2]);
        wg_text_print(text, ",");
    }
    wg_text_print(text, "triangles,unknowns,interpolated,error\n");
}

/* A null mode leaves the cells of a mode empty. */
static void add_row(wg_text *text, const wg_report_point *point, const wgmode_mode *mode, int index) {
    const wgmode_summary *summary = point->summary;
    for (int k = 0; k < point->parameter_count; k++) {
        wg_add_real(text, point->parameters[k].value, "");
        wg_text_print(text, ",");
    }
    wg_add_real(text, summary->wavelength_um, "");
    for (const wg_quantity *quantity = wg_quantities; quantity < wg_quantities + wg_quantity_count; quantity++) {
        wg_text_print(text, ",");
        if (mode && quantity->type == WG_QUANTITY_TEXT)
            wg_add_csv_cell(text, "", wg_quantity_text(quantity, mode));
        else if (mode)
            wg_add_quantity(text, quantity, mode, index, "");
    }
    for (int region = 0; region < summary->region_count; region++) {
        wg_text_print(text, ",");
        if (mode)
            wg_add_real(text, mode->power_fraction[region], "");
    }
    for (int k = 0; k < 2 * summary->derivative_count; k++) {
        wg_text_print(text, ",");
        if (mode)
            wg_add_real(text, wg_derivative_part(mode, k / 2, k % 2), "");
    }
    wg_text_print(text, ",%d,%ld,%s,", summary->triangles, summary->unknowns, summary->interpolated ? "true" : "false");
    wg_add_csv_cell(text, "", summary->shortfall ? summary->shortfall : "");
    wg_text_print(text, "\n");
}

static void add_point(wg_text *text, const wg_report_point *point) {
    for (int index = 0; index < point->summary->mode_count; index++)
        add_row(text, point, &point->modes[index], index);
    /* A point without modes keeps a row, which says why. */
    if (point->summary->mode_count == 0)
        add_row(text, point, NULL, 0);
}

const wg_report_format wg_csv_format = {.head = add_head, .point = add_point};
