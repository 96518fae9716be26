/* The library of materials as text: one row for each index, so two for a crystal. */
#include "base/error.h"
#include "material/substance.h"
#include "output/columns.h"
#include "output/escape.h"

#include <math.h>

enum { NAME, RAY, INDEX, EXTINCTION, GROUP_INDEX, SHORTEST, LONGEST, IN_RANGE, DESCRIPTION, SOURCE, KEY_COUNT };
static const char *const keys[KEY_COUNT] = {"name",   "ray",    "n",        "k",           "group_index",
                                            "min_um", "max_um", "in_range", "description", "source"};

/* A key has a text or a number, or is IN_RANGE. */
typedef struct {
    const char *texts[KEY_COUNT];
    double numbers[KEY_COUNT];
    bool in_range;
} row;

static row make_row(const wg_substance *substance, int ray, double wavelength_um) {
    static const double step = 1e-5;
    const wg_dispersion *index = &substance->indices[ray];
    double complex value = wg_dispersion_at(index, wavelength_um);
    double rise = creal(wg_dispersion_at(index, wavelength_um * (1 + step)) -
                        wg_dispersion_at(index, wavelength_um * (1 - step)));
    bool bounded = isfinite(index->range[1]);
    return (row){.texts = {[NAME] = substance->name,
                           [RAY] = substance->count == 1 ? NULL
                                   : ray                 ? "e"
                                                         : "o",
                           [DESCRIPTION] = substance->description,
                           [SOURCE] = substance->source},
                 .numbers = {[RAY] = NAN,
                             [INDEX] = creal(value),
                             [EXTINCTION] = wg_dispersion_lacks_k(index, wavelength_um) ? NAN : cimag(value),
                             [GROUP_INDEX] = creal(value) - rise / (2 * step),
                             [SHORTEST] = bounded ? index->range[0] : NAN,
                             [LONGEST] = index->range[1]},
                 .in_range = wg_dispersion_covers(index, wavelength_um)};
}

static void add_value(wg_text *text, const row *r, int key, bool json) {
    if (key == IN_RANGE)
        wg_text_print(text, "%s", r->in_range ? "true" : "false");
    else if (!r->texts[key])
        wg_add_real(text, r->numbers[key], json ? "null" : "");
    else if (json)
        wg_add_json_string(text, r->texts[key]);
    else
        wg_add_csv_cell(text, "", r->texts[key]);
}

static void add_json(wg_text *text, const row *rows, int count, double wavelength_um) {
    wg_text_print(text, "{\"wavelength_um\": ");
    wg_add_real(text, wavelength_um, "null");
    wg_text_print(text, ", \"materials\": [");
    for (int k = 0; k < count; k++) {
        for (int key = 0; key < KEY_COUNT; key++) {
            wg_text_print(text, "%s\"%s\": ", key ? ", " : "\n  {", keys[key]);
            add_value(text, &rows[k], key, true);
        }
        wg_text_print(text, "}%s", k + 1 < count ? "," : "]}\n");
    }
}

static void add_csv(wg_text *text, const row *rows, int count, double wavelength_um) {
    for (int key = 0; key < KEY_COUNT; key++)
        wg_text_print(text, "%s,", keys[key]);
    wg_text_print(text, "wavelength_um\n");
    for (int k = 0; k < count; k++) {
        for (int key = 0; key < KEY_COUNT; key++) {
            add_value(text, &rows[k], key, false);
            wg_text_print(text, ",");
        }
        wg_add_real(text, wavelength_um, "");
        wg_text_print(text, "\n");
    }
}

static const int table_keys[] = {NAME, RAY, INDEX, EXTINCTION, GROUP_INDEX, SHORTEST, SOURCE};

static void add_cell(wg_text *cell, int line, int column, const void *context) {
    static const char *const headings[] = {"name", "", "n", "k", "group index", "range, um", "source"};
    int key = table_keys[column];
    if (line == 0) {
        wg_text_print(cell, "%s", headings[column]);
        return;
    }
    const row *r = (const row *)context + line - 1;
    if (r->texts[key])
        wg_add_printable(cell, r->texts[key]);
    else if (isnan(r->numbers[key]))
        wg_text_print(cell, "%s", key == RAY ? "" : key == SHORTEST ? "all" : "-");
    else if (key == SHORTEST)
        wg_text_print(cell, "%g to %g%s", r->numbers[SHORTEST], r->numbers[LONGEST], r->in_range ? "" : " *");
    else
        wg_text_print(cell, key == EXTINCTION ? "%.4g" : "%.5f", r->numbers[key]);
}

static void add_table(wg_text *text, const row *rows, int count, double wavelength_um, bool single) {
    static const bool flush_right[] = {false, false, true, true, true, false, false};
    if (single && *rows->texts[DESCRIPTION]) {
        wg_add_printable(text, rows->texts[DESCRIPTION]);
        wg_text_print(text, "\n");
    }
    wg_text_print(text, "wavelength %.9g um\n\n", wavelength_um);
    wg_add_columns(text,
                   &(wg_columns){count + 1, sizeof table_keys / sizeof *table_keys, add_cell, rows, flush_right, 0});
    bool crystal = false, outside = false;
    for (int k = 0; k < count; k++) {
        crystal |= rows[k].texts[RAY] != NULL;
        outside |= !rows[k].in_range;
    }
    wg_text_print(text, "%s%s%s", crystal || outside ? "\n" : "",
                  outside ? "* The wavelength is outside this range: do not rely on the values.\n" : "",
                  crystal ? "A crystal (o, e) needs --axis. NAME-o and NAME-e are its two indices alone.\n" : "");
}

static wgmode_status add_report(wg_text *text, const char *name, double wavelength_um, wgmode_format format,
                                wg_pool *pool, wgmode_error *error) {
    int names = 1, count = 0;
    while (!name && wg_library_name(names))
        names++;
    row *rows;
    if (!WG_TAKE(pool, rows, 2 * (size_t)names))
        return WG_NO_MEMORY(error);
    for (int k = 0; k < names; k++) {
        wg_substance *substance;
        WG_TRY(wg_substance_read(name ? name : wg_library_name(k), pool, &substance, error));
        rows[count++] = make_row(substance, 0, wavelength_um);
        if (substance->count == 2)
            rows[count++] = make_row(substance, 1, wavelength_um);
    }
    if (format == WGMODE_FORMAT_JSON)
        add_json(text, rows, count, wavelength_um);
    else if (format == WGMODE_FORMAT_CSV)
        add_csv(text, rows, count, wavelength_um);
    else
        add_table(text, rows, count, wavelength_um, name != NULL);
    return WGMODE_OK;
}

wgmode_status wgmode_materials_report(const char *name, double wavelength_um, wgmode_format format, char **text,
                                      wgmode_error *error) {
    if (text)
        *text = NULL;
    if (!text || !(wavelength_um > 0) || !isfinite(wavelength_um) || (unsigned)format > WGMODE_FORMAT_CSV)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "wgmode_materials_report needs a positive wavelength, a format and a place for the text");
    wg_pool pool = {0};
    wg_text report = {0};
    wgmode_status status = add_report(&report, name, wavelength_um, format, &pool, error);
    wg_pool_release(&pool);
    if (status == WGMODE_OK)
        return wg_text_finish(&report, text, error);
    wg_text_release(&report);
    return status;
}
