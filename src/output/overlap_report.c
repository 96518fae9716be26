/* An overlap as a table, JSON or CSV. */
#include "base/error.h"
#include "output/columns.h"
#include "output/escape.h"
#include "overlap/overlap.h"

#include <math.h>
#include <stdlib.h>

enum {
    OVERLAP,
    OVERLAP_DB,
    COUPLING,
    COUPLING_DB,
    COEFFICIENT,
    COEFFICIENT_IMAG,
    BACKWARD,
    BACKWARD_IMAG,
    FIELD_OVERLAP,
    KEY_COUNT
};
static const char *const keys[KEY_COUNT] = {"overlap",     "overlap_db",    "coupling",
                                            "coupling_db", "coefficient",   "coefficient_imag",
                                            "backward",    "backward_imag", "field_overlap"};

/* A field of B with one mode of A, or its sum over `count` of them. A sum has the values before COEFFICIENT. */
typedef struct {
    int b, a, count;
    bool is_sum;
    double values[KEY_COUNT];
} row;

typedef struct {
    const wgmode_overlap *overlap;
    row *rows;
    int count;
} listing;

/* Modes that carry no power are left out of a sum. */
static void add_row(listing *list, int b, int a, int count, bool is_sum) {
    const wgmode_overlap_pair *pair = wgmode_overlap_at(list->overlap, a, b);
    double overlap = NAN, coupling = NAN;
    for (int k = 0; k < count; k++)
        if (!isnan(pair[k].overlap)) {
            overlap = fmax(overlap, 0) + pair[k].overlap;
            coupling = fmax(coupling, 0) + pair[k].coupling;
        }
    list->rows[list->count++] =
        (row){b,
              a,
              count,
              is_sum,
              {overlap, 10 * log10(overlap), coupling, 10 * log10(coupling), pair->coefficient.re, pair->coefficient.im,
               pair->backward.re, pair->backward.im, pair->field_overlap}};
}

static void list_rows(listing *list, int b) {
    const wg_overlap_member *modes = list->overlap->members[0];
    const int count = list->overlap->summary.a_count;
    for (int a = 0; a < count; a++)
        add_row(list, b, a, 1, false);
    for (int a = 1; a < count; a++) {
        const int first = modes[a].group, size = a + 1 - first;
        if (size > 1 && size < count && (a + 1 == count || modes[a + 1].group != first))
            add_row(list, b, first, size, true);
    }
    add_row(list, b, 0, count, true);
}

static void add_json_numbers(wg_text *text, const char *key, const double *values, int count) {
    wg_text_print(text, "\"%s\": %s", key, count > 1 ? "[" : "");
    for (int k = 0; k < count; k++) {
        wg_text_print(text, "%s", k ? ", " : "");
        wg_add_real(text, values[k], "null");
    }
    wg_text_print(text, "%s", count > 1 ? "]" : "");
}

static void add_json_side(wg_text *text, const wgmode_overlap *overlap, int side) {
    wg_text_print(text, ",\n \"%c\": {\"input\": ", "ab"[side]);
    wg_add_json_string(text, overlap->inputs[side]);
    wg_text_print(text, ", \"modes\": [");
    for (int k = 0; k < (side ? overlap->summary.b_count : overlap->summary.a_count); k++) {
        wg_text_print(text, "%s\n  {\"index\": %d, \"label\": ", k ? "," : "", k);
        wg_add_json_string(text, overlap->members[side][k].label);
        wg_text_print(text, ", ");
        add_json_numbers(text, "outside", &overlap->members[side][k].outside, 1);
        wg_text_print(text, "}");
    }
    wg_text_print(text, "]}");
}

static void add_json_rows(wg_text *text, const listing *list, bool sums) {
    const char *comma = "";
    wg_text_print(text, ",\n \"%s\": [", sums ? "sums" : "pairs");
    for (const row *r = list->rows; r < list->rows + list->count; r++) {
        if (r->is_sum != sums)
            continue;
        wg_text_print(text, "%s\n  {\"b\": %d, \"a\": %s%d", comma, r->b, sums ? "[" : "", r->a);
        for (int k = 1; k < r->count; k++)
            wg_text_print(text, ", %d", r->a + k);
        wg_text_print(text, "%s", sums ? "]" : "");
        for (int key = 0; key < (sums ? COEFFICIENT : KEY_COUNT); key++) {
            wg_text_print(text, ", ");
            add_json_numbers(text, keys[key], &r->values[key], 1);
        }
        wg_text_print(text, "}");
        comma = ",";
    }
    wg_text_print(text, "]");
}

static void add_json_beam(wg_text *text, const wgmode_beam *beam) {
    const wgmode_complex *p = beam->polarisation;
    wg_text_print(text, "{");
    add_json_numbers(text, "diameter_um", beam->diameter_um, 2);
    wg_text_print(text, ", ");
    add_json_numbers(text, "index", &beam->index, 1);
    wg_text_print(text, ", ");
    add_json_numbers(text, "polarisation", (const double[]){p[0].re, p[1].re}, 2);
    wg_text_print(text, ", ");
    add_json_numbers(text, "polarisation_imag", (const double[]){p[0].im, p[1].im}, 2);
    wg_text_print(text, "}");
}

static void add_json(wg_text *text, const listing *list) {
    const wgmode_overlap *overlap = list->overlap;
    const wgmode_overlap_summary *summary = &overlap->summary;
    wg_text_print(text, "{\"version\": \"%s\", ", wgmode_version());
    add_json_numbers(text, "wavelength_um", &summary->wavelength_um, 1);
    wg_text_print(text, ", ");
    add_json_numbers(text, "offset_um", overlap->offset_um, 2);
    wg_text_print(text, ", \"same_grid\": %s, ", summary->same_grid ? "true" : "false");
    add_json_numbers(text, "integration_error", &summary->integration_error, 1);
    wg_text_print(text, ",\n \"beam\": %s", overlap->has_beam ? "" : "null");
    if (overlap->has_beam)
        add_json_beam(text, &overlap->beam);
    add_json_side(text, overlap, 0);
    add_json_side(text, overlap, 1);
    add_json_rows(text, list, false);
    add_json_rows(text, list, true);
    wg_text_print(text, ",\n \"warnings\": [");
    for (int k = 0; k < summary->warning_count; k++) {
        wg_text_print(text, "%s\n  ", k ? "," : "");
        wg_add_json_string(text, summary->warnings[k]);
    }
    wg_text_print(text, "]}\n");
}

static void add_csv(wg_text *text, const listing *list) {
    wg_text_print(text, "b,b_label,a,a_label");
    for (int key = 0; key < KEY_COUNT; key++)
        wg_text_print(text, ",%s", keys[key]);
    wg_text_print(text, "\n");
    for (const row *r = list->rows; r < list->rows + list->count; r++) {
        if (r->is_sum)
            continue;
        wg_text_print(text, "%d,", r->b);
        wg_add_csv_cell(text, "", list->overlap->members[1][r->b].label);
        wg_text_print(text, ",%d,", r->a);
        wg_add_csv_cell(text, "", list->overlap->members[0][r->a].label);
        for (int key = 0; key < KEY_COUNT; key++) {
            wg_text_print(text, ",");
            wg_add_real(text, r->values[key], "");
        }
        wg_text_print(text, "\n");
    }
}

/* So that no zero is printed with a minus sign. */
static double rounded(double value, double unit) {
    return fabs(value) < unit / 2 ? 0 : value;
}

static void add_table_value(wg_text *cell, const row *r, int key) {
    const double value = r->values[key];
    if (key >= COEFFICIENT && r->is_sum)
        return;
    if (isnan(value))
        wg_text_print(cell, "-");
    else if (key == COEFFICIENT)
        wg_text_print(cell, "%.5f%+.5fi", rounded(value, 1e-5), rounded(r->values[COEFFICIENT_IMAG], 1e-5));
    else if (key == OVERLAP || key == COUPLING || key == FIELD_OVERLAP)
        wg_text_print(cell, "%.5f", value);
    else if (value < -80)
        wg_text_print(cell, "< -80");
    else
        wg_text_print(cell, "%.3f", rounded(value, 1e-3));
}

static void add_cell(wg_text *cell, int line, int column, const void *context) {
    static const char *const headings[] = {"from B",   "into A", "overlap",     "dB",
                                           "coupling", "dB",     "coefficient", "field overlap"};
    const listing *list = context;
    const wgmode_overlap *overlap = list->overlap;
    const row *r = &list->rows[line > 0 ? line - 1 : 0];
    if (line == 0) {
        wg_text_print(cell, "%s", headings[column]);
    } else if (column > 1) {
        add_table_value(cell, r, column - 2 > COEFFICIENT ? FIELD_OVERLAP : column - 2);
    } else if (column == 1 && r->is_sum && r->count == overlap->summary.a_count) {
        wg_text_print(cell, "all");
    } else if (column == 1 && r->is_sum) {
        wg_text_print(cell, r->count == 2 ? "%d + %d" : "%d to %d", r->a, r->a + r->count - 1);
    } else if (column == 1 || (r->a == 0 && !r->is_sum)) {
        const int index = column == 1 ? r->a : r->b;
        if (column == 1 || !overlap->has_beam)
            wg_text_print(cell, "%d ", index);
        wg_add_printable(cell, overlap->members[!column][index].label);
    }
}

static void add_input(wg_text *text, const wgmode_overlap *overlap, int side) {
    double worst = 0;
    for (int k = 0; k < (side ? overlap->summary.b_count : overlap->summary.a_count); k++)
        worst = fmax(worst, overlap->members[side][k].neff_error);
    wg_add_printable(text, overlap->inputs[side]);
    wg_text_print(text, ", with neff good to %.1e", worst);
}

static void add_table(wg_text *text, const listing *list) {
    static const bool flush_right[] = {false, false, true, true, true, true, true, true};
    const wgmode_overlap *overlap = list->overlap;
    const double *diameter = overlap->beam.diameter_um, *offset = overlap->offset_um;
    for (int side = 0; side < 2; side++) {
        wg_text_print(text, "%c  ", "AB"[side]);
        if (overlap->inputs[side])
            add_input(text, overlap, side);
        else
            wg_text_print(text, "Gaussian beam, %.9g x %.9g um at 1/e^2, in an index of %.9g", diameter[0], diameter[1],
                          overlap->beam.index);
        if (side == 1 && (offset[0] != 0 || offset[1] != 0))
            wg_text_print(text, ", moved by (%.9g, %.9g) um", offset[0], offset[1]);
        wg_text_print(text, "\n");
    }
    wg_text_print(text, "wavelength %.9g um\n\n", overlap->summary.wavelength_um);
    wg_add_columns(
        text, &(wg_columns){list->count + 1, sizeof flush_right / sizeof *flush_right, add_cell, list, flush_right, 0});
    wg_text_print(text,
                  "\noverlap: the share of power, by the fields' shapes alone. coupling: with Fresnel loss too.\n");
}

wgmode_status wgmode_overlap_report(const wgmode_overlap *overlap, wgmode_format format, char **text,
                                    wgmode_error *error) {
    static void (*const writers[])(wg_text *, const listing *) = {
        [WGMODE_FORMAT_TABLE] = add_table, [WGMODE_FORMAT_JSON] = add_json, [WGMODE_FORMAT_CSV] = add_csv};
    if (text)
        *text = NULL;
    if (!overlap || !text || (unsigned)format > WGMODE_FORMAT_CSV)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "wgmode_overlap_report needs an overlap, a format and a place for the text");
    const wgmode_overlap_summary *summary = &overlap->summary;
    listing list = {overlap, calloc(2 * (size_t)summary->a_count * summary->b_count, sizeof(row)), 0};
    if (!list.rows)
        return WG_NO_MEMORY(error);
    for (int b = 0; b < summary->b_count; b++) {
        list_rows(&list, b);
        /* The sum over a single mode is only for scripts. */
        list.count -= summary->a_count == 1 && format == WGMODE_FORMAT_TABLE;
    }
    wg_text report = {0};
    writers[format](&report, &list);
    free(list.rows);
    return wg_text_finish(&report, text, error);
}
