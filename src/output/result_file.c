/* The result file, as docs/file-format.md describes it. Its tables have a row per point; one result is one point. */
#include "output/result_file.h"

#include "base/error.h"
#include "base/pool.h"
#include "base/unicode.h"
#include "mode/result.h"
#include "output/quantities.h"
#include "output/vtkhdf.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const wgmode_result *result;
    const char *command;
} content;

/* Its functions skip what they lack the memory for; that shows in pool.failed at the end. */
typedef struct {
    wg_hdf *file;
    wg_pool pool;
    const wgmode_result *result;
    const wgmode_summary *summary;
    const wgmode_mode *modes; /* [rows][width] */
    int rows, width;
} writer;

static void write_mode_row(writer *w, const char *group, const char *name, const char *units, wg_hdf_type type,
                           const void *row) {
    wg_hdf_dataset(w->file, group, name, units, (wg_hdf_array){type, row, 2, {(size_t)w->rows, (size_t)w->width}});
}

wg_hdf_type wg_stored_type(const wg_quantity *quantity) {
    if (quantity->type == WG_QUANTITY_REAL)
        return strcmp(quantity->key, "neff") == 0 ? WG_HDF_COMPLEX : WG_HDF_DOUBLE;
    return quantity->type == WG_QUANTITY_TEXT ? WG_HDF_TEXT : WG_HDF_INT;
}

static void write_quantity(writer *w, const wg_quantity *quantity) {
    const int count = w->rows * w->width;
    const wg_hdf_type type = wg_stored_type(quantity);
    void *row = wg_pool_take(&w->pool, (size_t)count, sizeof(wgmode_complex));
    if (!row)
        return;
    for (int i = 0; i < count; i++) {
        const wgmode_mode *mode = &w->modes[i];
        if (type == WG_HDF_TEXT)
            ((const char **)row)[i] = wg_quantity_text(quantity, mode);
        else if (type == WG_HDF_COMPLEX)
            ((wgmode_complex *)row)[i] = mode->neff;
        else if (type == WG_HDF_DOUBLE)
            ((double *)row)[i] = wg_quantity_number(quantity, mode, i);
        else
            ((int *)row)[i] = (int)wg_quantity_number(quantity, mode, i % w->width);
    }
    write_mode_row(w, "/modes", quantity->key, quantity->units, type, row);
}

const char *wg_escape_name(wg_pool *pool, const char *name) {
    char *escaped = wg_pool_take(pool, 3 * strlen(name) + 1, 1), *end = escaped;
    for (const char *at = name; escaped && *at;) {
        unsigned code;
        const size_t length = wg_utf8_decode(at, 4, &code);
        const bool plain = length > 0 && !wg_is_control(code) && code != '/' && code != '%' && strcmp(name, ".") != 0;
        for (const char *next = at + (length > 0 ? length : 1); at < next; at++)
            end += snprintf(end, 4, plain ? "%c" : "%%%02X", (unsigned char)*at);
    }
    return escaped;
}

static void write_power_fractions(writer *w) {
    static const char group[] = "/modes/power_fraction";
    wg_hdf_text_attribute(w->file, group, ".", "units", "1");
    double *row = NULL;
    if (!WG_TAKE(&w->pool, row, w->rows * w->width))
        return;
    for (int region = 0; region < w->summary->region_count; region++) {
        for (int i = 0; i < w->rows * w->width; i++)
            row[i] = w->modes[i].power_fraction[region];
        const char *name = wg_escape_name(&w->pool, wgmode_result_region(w->result, region)->name);
        if (name)
            write_mode_row(w, group, name, "1", WG_HDF_DOUBLE, row);
    }
}

static void write_derivatives(writer *w, int part) {
    const char *group = wg_pool_print(&w->pool, "/modes/%s", wg_derivative_keys[part]);
    double *row = NULL;
    if (!group || !WG_TAKE(&w->pool, row, w->rows * w->width))
        return;
    for (int k = 0; k < w->summary->derivative_count; k++) {
        for (int i = 0; i < w->rows * w->width; i++)
            row[i] = wg_derivative_part(&w->modes[i], k, part);
        const char *given = w->summary->derivative_names[k], *name = wg_escape_name(&w->pool, given);
        if (name)
            write_mode_row(w, group, name, wg_derivative_units(given), WG_HDF_DOUBLE, row);
    }
}

static void write_list(writer *w, const char *group, const char *name, const char *units, wg_hdf_type type,
                       const void *items, int count) {
    wg_hdf_dataset(w->file, group, name, units, (wg_hdf_array){type, items, 1, {(size_t)count}});
}

static void write_points(writer *w) {
    const wgmode_summary *summary = w->summary;
    const int64_t unknowns = summary->unknowns;
    const char *shortfall = summary->shortfall ? summary->shortfall : "";
    write_list(w, "/points", "wavelength_um", "um", WG_HDF_DOUBLE, &summary->wavelength_um, 1);
    write_list(w, "/points", "triangles", "1", WG_HDF_INT, &summary->triangles, 1);
    write_list(w, "/points", "unknowns", "1", WG_HDF_INT64, &unknowns, 1);
    write_list(w, "/points", "mode_count", "1", WG_HDF_INT, &summary->mode_count, 1);
    write_list(w, "/points", "error", "", WG_HDF_TEXT, &shortfall, 1);
    write_list(w, "/points", "interpolated", "1", WG_HDF_INT, &(int){summary->interpolated}, 1);
    write_list(w, "/points", "span", "1", WG_HDF_INT, &(int){-1}, 1);
    wg_hdf_group(w->file, "/parameters");
}

static void write_scalar(writer *w, const char *group, const char *name, const char *units, wg_hdf_type type,
                         const void *value) {
    wg_hdf_dataset(w->file, group, name, units, (wg_hdf_array){.type = type, .data = value});
}

static void write_settings(writer *w, const char *group) {
    const wgmode_options *options = wg_result_options(w->result);
    const wgmode_complex guess = options->has_guess ? options->guess : (wgmode_complex){NAN, NAN};
    const char *field = options->field == WGMODE_FIELD_H ? "H" : "E";
    const char *element = options->element == WGMODE_ELEMENT_KOSHIBA ? "koshiba" : "complete";
    write_scalar(w, group, "wavelength_um", "um", WG_HDF_DOUBLE, &options->wavelength_um);
    write_scalar(w, group, "neff_guess", "1", WG_HDF_COMPLEX, &guess);
    write_scalar(w, group, "modes", "1", WG_HDF_INT, &options->modes);
    write_scalar(w, group, "order", "1", WG_HDF_INT, &options->order);
    write_scalar(w, group, "tol", "1", WG_HDF_DOUBLE, &options->tolerance);
    write_scalar(w, group, "bend_radius_um", "um", WG_HDF_DOUBLE, &options->bend_radius_um);
    write_scalar(w, group, "no_curves", "1", WG_HDF_INT, &(int){options->no_curves});
    write_list(w, group, "derivatives", "", WG_HDF_TEXT, w->summary->derivative_names, w->summary->derivative_count);
    write_scalar(w, group, "field", "", WG_HDF_TEXT, &field);
    write_scalar(w, group, "element", "", WG_HDF_TEXT, &element);
    write_scalar(w, group, "walls", "", WG_HDF_TEXT, &w->summary->walls);
}

static void write_regions(writer *w, const char *group) {
    const int count = w->summary->region_count;
    const char **names = NULL, **materials = NULL, **permeabilities = NULL;
    int *tags = NULL;
    wgmode_complex(*eps)[3][3] = NULL, (*mu)[3][3] = NULL;
    if (!WG_TAKE(&w->pool, names, count) || !WG_TAKE(&w->pool, materials, count) || !WG_TAKE(&w->pool, tags, count) ||
        !WG_TAKE(&w->pool, eps, count) || !WG_TAKE(&w->pool, mu, count) || !WG_TAKE(&w->pool, permeabilities, count))
        return;
    for (int i = 0; i < count; i++) {
        const wgmode_region *region = wgmode_result_region(w->result, i);
        names[i] = region->name;
        materials[i] = region->material ? region->material : "";
        permeabilities[i] = region->permeability ? region->permeability : "";
        tags[i] = region->tag;
        memcpy(eps[i], region->eps, sizeof *eps);
        memcpy(mu[i], region->mu, sizeof *mu);
    }
    write_list(w, group, "name", "", WG_HDF_TEXT, names, count);
    write_list(w, group, "material", "", WG_HDF_TEXT, materials, count);
    write_list(w, group, "permeability", "", WG_HDF_TEXT, permeabilities, count);
    write_list(w, group, "tag", "1", WG_HDF_INT, tags, count);
    wg_hdf_dataset(w->file, group, "eps", "1", (wg_hdf_array){WG_HDF_COMPLEX, eps, 3, {(size_t)count, 3, 3}});
    wg_hdf_dataset(w->file, group, "mu", "1", (wg_hdf_array){WG_HDF_COMPLEX, mu, 3, {(size_t)count, 3, 3}});
}

static void write_arrays(writer *w, const char *group) {
    static const wg_hdf_type types[] = {[WG_ARRAY_INT] = WG_HDF_INT,
                                        [WG_ARRAY_DOUBLE] = WG_HDF_DOUBLE,
                                        [WG_ARRAY_COMPLEX] = WG_HDF_COMPLEX,
                                        [WG_ARRAY_TEXT] = WG_HDF_TEXT};
    for (int i = 0; i < wg_result_array_count(w->result); i++) {
        const wg_result_array *source = wg_result_array_at(w->result, i);
        wg_hdf_array array = {.type = types[source->type], .data = source->data, .rank = source->rank};
        memcpy(array.shape, source->shape, (size_t)source->rank * sizeof *array.shape);
        wg_hdf_dataset(w->file, group, source->name, source->units, array);
        wg_hdf_text_attribute(w->file, group, source->name, "description", source->description);
    }
}

void wg_write_provenance(wg_hdf *file, const char *command, const char *input) {
    const int version = WG_FORMAT_VERSION;
    wg_hdf_attribute(file, "/", ".", "format_version", (wg_hdf_array){.type = WG_HDF_INT, .data = &version});
    wg_hdf_text_attribute(file, "/", ".", "wgmode_version", wgmode_version());
    wg_hdf_text_attribute(file, "/", ".", "command", command ? command : "");
    wg_hdf_text_attribute(file, "/", ".", "input", input ? input : "");
}

wgmode_status wg_write_modes(wg_hdf *file, const wgmode_result *example, const wgmode_mode *modes, int rows, int width,
                             wgmode_error *error) {
    writer w = {file, {0}, example, wgmode_result_summary(example), modes, rows, width};
    for (int i = 0; i < wg_quantity_count; i++)
        write_quantity(&w, &wg_quantities[i]);
    write_power_fractions(&w);
    write_derivatives(&w, 0);
    write_derivatives(&w, 1);
    const bool failed = w.pool.failed;
    wg_pool_release(&w.pool);
    return failed ? WG_NO_MEMORY(error) : WGMODE_OK;
}

wgmode_status wg_write_result(wg_hdf *file, const wgmode_result *result, const char *solution, const char *remarks,
                              bool with_fields, wgmode_error *error) {
    writer w = {.file = file, .result = result, .summary = wgmode_result_summary(result)};
    WG_TRY(wg_write_modes(file, result, wgmode_result_mode(result, 0), 1, w.summary->mode_count, error));
    char group[64];
    write_list(&w, remarks, "warnings", "", WG_HDF_TEXT, w.summary->warnings, w.summary->warning_count);
    write_list(&w, remarks, "notes", "", WG_HDF_TEXT, w.summary->notes, w.summary->note_count);
    write_points(&w);
    snprintf(group, sizeof group, "%s/settings", solution);
    write_settings(&w, group);
    snprintf(group, sizeof group, "%s/regions", solution);
    write_regions(&w, group);
    write_scalar(&w, solution, "dropped_modes", "1", WG_HDF_INT, &w.summary->dropped_modes);
    if (with_fields)
        write_arrays(&w, solution);

    bool failed = w.pool.failed;
    wg_pool_release(&w.pool);
    return failed ? WG_NO_MEMORY(error) : WGMODE_OK;
}

static wgmode_status fill(wg_hdf *file, const void *opaque, wgmode_error *error) {
    const content *saved = opaque;
    wg_write_provenance(file, saved->command, wgmode_result_summary(saved->result)->input);
    WG_TRY(wg_write_result(file, saved->result, "/solutions/0", "/", true, error));
    return wg_vtkhdf_write(file, saved->result, error);
}

wgmode_status wgmode_result_save(const wgmode_result *result, const char *path, const char *command,
                                 wgmode_error *error) {
    if (!result)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "there is no result to save");
    WG_TRY(wgmode_check_writable(path, error));
    return wg_hdf_save(path, fill, &(content){result, command}, error);
}
