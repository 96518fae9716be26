/* The report as JSON, with a line for each mode. */
#include "output/escape.h"
#include "output/report.h"

static void add_head(wg_text *text, const wg_report_point *first) {
    wg_text_print(text, "{\"version\": \"%s\", \"input\": ", wgmode_version());
    wg_add_json_string(text, first->summary->input);
    wg_text_print(text, ",\n \"points\": [");
}

static void add_mode(wg_text *text, const wg_report_point *point, int index) {
    const wgmode_mode *mode = &point->modes[index];
    wg_text_print(text, "{");
    for (const wg_quantity *quantity = wg_quantities; quantity < wg_quantities + wg_quantity_count; quantity++) {
        wg_text_print(text, "\"%s\": ", quantity->key);
        if (quantity->type == WG_QUANTITY_TEXT)
            wg_add_json_string(text, wg_quantity_text(quantity, mode));
        else
            wg_add_quantity(text, quantity, mode, index, "null");
        wg_text_print(text, ", ");
    }
    wg_text_print(text, "\"power_fraction\": {");
    for (int region = 0; region < point->summary->region_count; region++) {
        wg_text_print(text, "%s", region ? ", " : "");
        wg_add_json_string(text, point->regions[region].name);
        wg_text_print(text, ": ");
        wg_add_real(text, mode->power_fraction[region], "null");
    }
    for (int part = 0; part < 2; part++) {
        wg_text_print(text, "}, \"%s\": {", wg_derivative_keys[part]);
        for (int k = 0; k < point->summary->derivative_count; k++) {
            wg_text_print(text, "%s", k ? ", " : "");
            wg_add_json_string(text, point->summary->derivative_names[k]);
            wg_text_print(text, ": ");
            wg_add_real(text, wg_derivative_part(mode, k, part), "null");
        }
    }
    wg_text_print(text, "}}");
}

static void add_point(wg_text *text, const wg_report_point *point) {
    const wgmode_summary *summary = point->summary;
    wg_text_print(text, "%s\n  {\"parameters\": {", point->number ? "," : "");
    for (int k = 0; k < point->parameter_count; k++) {
        wg_text_print(text, "%s", k ? ", " : "");
        wg_add_json_string(text, point->parameters[k].name);
        wg_text_print(text, ": ");
        wg_add_real(text, point->parameters[k].value, "null");
    }
    wg_text_print(text, "}, \"wavelength_um\": ");
    wg_add_real(text, summary->wavelength_um, "null");
    wg_text_print(text, ", \"triangles\": %d, \"unknowns\": %ld, \"interpolated\": %s, \"error\": ", summary->triangles,
                  summary->unknowns, summary->interpolated ? "true" : "false");
    wg_add_json_string(text, summary->shortfall);
    wg_text_print(text, ",\n   \"modes\": [");
    for (int index = 0; index < summary->mode_count; index++) {
        wg_text_print(text, "%s\n    ", index ? "," : "");
        add_mode(text, point, index);
    }
    wg_text_print(text, "]}");
}

static void add_tail(wg_text *text, int warning_count, const char *const *warnings) {
    wg_text_print(text, "],\n \"warnings\": [");
    for (int k = 0; k < warning_count; k++) {
        wg_text_print(text, "%s\n  ", k ? "," : "");
        wg_add_json_string(text, warnings[k]);
    }
    wg_text_print(text, "]}\n");
}

const wg_report_format wg_json_format = {add_head, add_point, add_tail};
