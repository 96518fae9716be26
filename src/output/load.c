/* wgmode_saved_result: from a point of a result file to a result. */
#include "output/load.h"

#include "base/dense.h"
#include "base/error.h"
#include "base/shortage.h"
#include "mode/label.h"
#include "mode/window_error.h"
#include "output/saved_point.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double centroid[3] = {1. / 3, 1. / 3, 1. / 3};

static void release_reader(void *reader) {
    wg_pool_release(&((wg_point_reader *)reader)->pool);
}

/* A sweep keeps them with each point. */
static bool load_remarks(wg_loader *loader, const char *name, const char *const **texts, int *count) {
    wg_pool *pool = &loader->result->pool;
    loader->last =
        loader->saved->identity ? wg_solution_path(pool, loader->point, name) : wg_pool_print(pool, "/%s", name);
    *texts = wg_hdf_read_list(loader->saved->file, loader->last, WG_HDF_TEXT, pool, count);
    return *texts != NULL;
}

/* What an interpolated point does not share with its nearest anchor. */
static bool amend_tables(wg_loader *loader) {
    wgmode_result *result = loader->result;
    wgmode_summary *summary = &result->summary;
    const wg_hdf_array shape = {WG_HDF_COMPLEX, NULL, 3, {(size_t)summary->region_count, 3, 3}};
    for (int which = 0; which < 2; which++) {
        wg_hdf_array array = shape;
        wgmode_complex(*tensors)[3][3] =
            wg_load_blended(loader, which ? "regions/mu" : "regions/eps", WG_BLEND_TENSORS, &array);
        if (!tensors)
            return false;
        for (int k = 0; k < summary->region_count; k++)
            memcpy(which ? result->regions[k].mu : result->regions[k].eps, tensors[k], sizeof *tensors);
    }
    wg_rewarn_of_window(result->modes, summary->mode_count, summary->warnings, summary->warning_count,
                        &result->warnings, &result->pool);
    summary->warnings = result->warnings.texts;
    summary->warning_count = result->warnings.count;
    return !result->pool.failed;
}

static bool load_tables(wg_loader *loader) {
    wgmode_result *result = loader->result;
    wg_pool *pool = &result->pool;
    wg_point_reader *reader;
    if (!WG_TAKE(pool, reader, 1) || !wg_pool_adopt(pool, reader, release_reader))
        return false;
    reader->saved = loader->saved;
    wg_report_point point;
    loader->last = "the table of modes, regions or settings";
    if (!wg_read_common(reader, loader->point) || !wg_read_point(reader, loader->row, pool, &point)) {
        pool->failed |= reader->pool.failed;
        return false;
    }
    result->regions = reader->regions;
    result->modes = (wgmode_mode *)point.modes;
    wgmode_summary *summary = &result->summary;
    *summary = *point.summary;
    summary->input = wg_pool_print(pool, "%s", loader->saved->input);
    summary->assembly_seconds = summary->factorisation_seconds = summary->eigensolver_seconds = NAN;
    summary->estimate_seconds = summary->total_seconds = NAN;
    const int *dropped = WG_LOAD(loader, "dropped_modes", WG_HDF_INT, 0, 0);
    if (!dropped)
        return false;
    summary->dropped_modes = *dropped;
    return load_remarks(loader, "warnings", &summary->warnings, &summary->warning_count) &&
           load_remarks(loader, "notes", &summary->notes, &summary->note_count) &&
           (loader->anchor_count == 0 || amend_tables(loader));
}

static bool is_either(wg_loader *loader, const char *name, const char *one, const char *other) {
    const char *const *text = WG_LOAD(loader, name, WG_HDF_TEXT, 0, 0);
    return text && (strcmp(*text, one) == 0 || strcmp(*text, other) == 0);
}

static bool load_options(wg_loader *loader) {
    const wgmode_summary *summary = &loader->result->summary;
    const double *wavelength = WG_LOAD(loader, "settings/wavelength_um", WG_HDF_DOUBLE, 0, 0);
    if (!wavelength || *wavelength < 1e-60 || (*wavelength != summary->wavelength_um && loader->anchor_count == 0))
        return false;
    const double *radius = WG_LOAD(loader, "settings/bend_radius_um", WG_HDF_DOUBLE, 0, 0);
    if (!radius || (*radius != 0 && fabs(*radius) < 1e-60) || *radius != summary->bend_radius_um ||
        !is_either(loader, "settings/field", "E", "H") || !is_either(loader, "settings/element", "complete", "koshiba"))
        return false;
    const wgmode_complex *guess =
        wg_load_array(loader, "settings/neff_guess", WG_MAY_BE_NAN, &(wg_hdf_array){.type = WG_HDF_COMPLEX});
    const int *modes = guess ? WG_LOAD(loader, "settings/modes", WG_HDF_INT, 0, 0) : NULL;
    const int *no_curves = modes ? WG_LOAD(loader, "settings/no_curves", WG_HDF_INT, 0, 0) : NULL;
    if (!no_curves)
        return false;
    wgmode_options *options = &loader->result->options;
    *options = (wgmode_options){.size = sizeof *options,
                                .wavelength_um = summary->wavelength_um,
                                .has_guess = !isnan(guess->re),
                                .guess = isnan(guess->re) ? (wgmode_complex){0, 0} : *guess,
                                .modes = *modes,
                                .field = summary->field,
                                .element = summary->element,
                                .order = summary->order,
                                .tolerance = summary->tolerance,
                                .bend_radius_um = *radius,
                                .no_curves = *no_curves != 0,
                                .derivative_count = summary->derivative_count,
                                .derivatives = summary->derivative_names};
    for (int mode = 0; mode < summary->mode_count; mode++)
        options->dispersion |= !isnan(loader->result->modes[mode].beta2_ps2_per_km);
    return true;
}

/* Sets the flags of the physics as a solve does, from the graded materials and the PML. */
static bool survey(wg_loader *loader, const wg_grid *grid) {
    wg_physics *physics = &loader->result->physics;
    for (int cell = 0; cell < loader->result->summary.triangles; cell++)
        if (physics->fillings[wg_root_of(grid, cell)->patch].graded) {
            const wg_filling filling = wg_filling_in(physics, grid, cell, centroid);
            wg_physics_admit(physics, &filling);
        }
    physics->lossless = physics->hermitian;
    for (int root = 0; root < grid->root_count; root++)
        for (int k = 0; k < 6 && grid->roots[root].offsets; k++)
            if (cimag(grid->roots[root].offsets[k / 2][k % 2]) != 0)
                physics->real = physics->hermitian = false;
    loader->last = "a graded material";
    return !atomic_load(&physics->stray->met);
}

static bool load_physics(wg_loader *loader, wg_grid *grid) {
    wgmode_result *result = loader->result;
    wgmode_mesh mesh = {0};
    wg_layout layout = {.mesh = &mesh};
    if (!wg_load_media(loader, &layout.media, &mesh.patch_count) || !wg_load_grid(loader, mesh.patch_count, grid) ||
        !wg_load_symmetry(loader, &layout.symmetry) || !WG_TAKE(&result->pool, result->region_tags, mesh.patch_count) ||
        3.0 * grid->cell_count * layout.symmetry.image_count > INT_MAX)
        return false;
    for (int cell = result->summary.triangles - 1; cell >= 0; cell--)
        memcpy(layout.media[wg_root_of(grid, cell)->patch].inside, wg_grid_place(grid, cell, centroid).position,
               sizeof layout.media->inside);
    for (int patch = 0; patch < mesh.patch_count; patch++)
        if (layout.media[patch].region >= 0)
            result->region_tags[patch] = result->regions[layout.media[patch].region].tag;
    return wg_physics_create(&layout, &result->options, &result->pool, &result->physics) && survey(loader, grid);
}

static bool load_fields(wg_loader *loader) {
    wgmode_result *result = loader->result;
    wg_space *space = &result->stage->space;
    wg_fields *fields = &result->stage->fields;
    *fields = (wg_fields){.space = space, .count = result->summary.mode_count};
    space->physics = &result->physics;
    space->tables = &result->tables;
    if (!WG_TAKE(&result->pool, space->first_row, space->grid.cell_count + 1) ||
        !WG_TAKE(&result->pool, fields->beta, fields->count))
        return false;
    for (int cell = 0; cell < space->grid.cell_count; cell++) {
        const int order = space->grid.cells[cell].order;
        space->first_row[cell + 1] = space->first_row[cell] + (size_t)wg_function_count(order);
        space->max_order = order > space->max_order ? order : space->max_order;
    }
    loader->last = "/modes/neff";
    for (int mode = 0; mode < fields->count; mode++) {
        fields->beta[mode] = wg_complex(result->modes[mode].neff.re, result->modes[mode].neff.im);
        if (!(cabs(fields->beta[mode]) < 1e60))
            return false;
    }
    wg_hdf_array array = {WG_HDF_COMPLEX, NULL, 2, {wg_row_count(space), (size_t)fields->count}};
    fields->left = fields->right = wg_load_blended(loader, "coefficients", WG_BLEND_FIELDS, &array);
    result->physics.symmetric &= !wg_load_has(loader, "left_coefficients");
    if (fields->right && !result->physics.symmetric)
        fields->left = wg_load_blended(loader, "left_coefficients", WG_BLEND_UNSCALED_FIELDS, &array);
    return fields->left != NULL;
}

/* Gives interpolated fields the phase that a solve would. */
static bool turn_phases(wgmode_result *result) {
    wgmode_mode *spare;
    return WG_COPY(&result->pool, spare, result->modes, result->summary.mode_count) &&
           wg_label_modes(&result->stage->fields, spare);
}

static wgmode_status check_point(wg_loader *loader, wgmode_error *error) {
    const wgmode_saved *saved = loader->saved;
    const int point = loader->point, first = saved->points.first, last = first + saved->points.count - 1;
    if (point < first || point > last)
        return first == last ? WG_FAIL(error, WGMODE_BAD_ARGUMENT, "%s has no point %d, but only point %d", saved->path,
                                       point, first)
                             : WG_FAIL(error, WGMODE_BAD_ARGUMENT, "%s has no point %d; its points are %d to %d",
                                       saved->path, point, first, last);
    wg_pool *pool = &loader->result->pool;
    loader->row = point - first;
    if (!wg_load_span(loader))
        return wg_saved_damaged(saved->path, pool, error);
    if (wg_load_has(loader, ""))
        return WGMODE_OK;
    const char *const *why = wg_hdf_read_items(saved->file, "/points/error", point - first, WG_HDF_TEXT, 1, pool);
    if (!why || !**why)
        return wg_saved_damaged(saved->path, pool, error);
    return WG_FAIL(error, WGMODE_BAD_INPUT, "point %d of %s has no result, since it failed: %s", point, saved->path,
                   *why);
}

static wgmode_status load(wg_loader *loader, wgmode_error *error) {
    wgmode_result *result = loader->result;
    WG_TRY(check_point(loader, error));
    if (loader->saved->identity && !wg_load_has(loader, "root_corners") && !wg_load_has(loader, "coefficients"))
        return WG_FAIL(error, WGMODE_BAD_INPUT, "this sweep kept no fields; give it an output file");
    result->stage = calloc(1, sizeof *result->stage);
    if (!result->stage)
        return WG_NO_MEMORY(error);
    const bool loaded = load_tables(loader) && load_options(loader) &&
                        load_physics(loader, &result->stage->space.grid) && load_fields(loader);
    if (!loaded && !result->pool.failed)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "%s is damaged: %s is missing or does not fit the rest. Solve it again",
                       loader->saved->path, loader->last);
    return loaded && wg_tables_reach(&result->tables, result->stage->space.max_order) &&
                   (loader->anchor_count == 0 || turn_phases(result)) && wg_result_unfold(result) &&
                   wg_result_list_arrays(result)
               ? WGMODE_OK
               : WG_NO_MEMORY(error);
}

wgmode_status wgmode_saved_result(const wgmode_saved *saved, int point, wgmode_result **result, wgmode_error *error) {
    if (result)
        *result = NULL;
    if (!saved || !result)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_saved_result needs a saved file and a place for the result");
    wg_loader loader = {.saved = saved, .point = point, .result = calloc(1, sizeof **result)};
    if (!loader.result)
        return WG_NO_MEMORY(error);
    const unsigned long before = wg_shortages();
    const wgmode_status status = wg_unless_short(before, load(&loader, error), error);
    if (status == WGMODE_OK)
        *result = loader.result;
    else
        wgmode_result_free(loader.result);
    return status;
}
