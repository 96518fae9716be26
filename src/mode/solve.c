/* wgmode_solve: from a guide and options to a result. */
#include "base/clock.h"
#include "base/error.h"
#include "mode/label.h"
#include "mode/pairs.h"
#include "mode/quantities.h"
#include "mode/solution.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_MODES = 4, MAX_MODES = 2000 };

/* Members that the caller's header did not have yet keep their defaults. */
static wgmode_status read_options(const wgmode_options *given, wgmode_options *options, wgmode_error *error) {
    *options = (wgmode_options)WGMODE_OPTIONS_INIT;
    if (given && (given->size <= offsetof(wgmode_options, element) || given->size > sizeof *options))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "the options have an unknown size: start from WGMODE_OPTIONS_INIT, "
                       "with a header no newer than the library");
    if (given)
        memcpy(options, given, given->size);
    options->size = sizeof *options;
    if (!(options->wavelength_um > 0) || !isfinite(options->wavelength_um))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the wavelength must be a positive length");
    if (options->has_guess && !(hypot(options->guess.re, options->guess.im) < 1e6))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "--neff-guess must be an effective index, below 1e6");
    if (options->modes < 0 || options->modes > MAX_MODES)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "--modes must be from 1 to %d", MAX_MODES);
    if ((unsigned)options->field > WGMODE_FIELD_H || (unsigned)options->element > WGMODE_ELEMENT_KOSHIBA)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the field or the element is none of those in wgmode.h");
    return WGMODE_OK;
}

/* The highest neff^2 that can travel along the window's edge. */
static double cladding_level(const wg_physics *physics, const wg_grid *grid) {
    double level = -INFINITY;
    for (int side = 0; side < 3 * grid->cell_count; side++) {
        const wg_filling *filling = &physics->fillings[wg_root_of(grid, side / 3)->patch];
        if (grid->marks[side] == WG_SIDE_WINDOW && !wg_filling_is_metal(filling))
            level = fmax(level, wg_filling_top(filling));
    }
    return level;
}

/* Drops the spare twin and, unless a count was given, the box modes that follow guided ones. */
static bool choose_modes(wgmode_result *result, double cladding, int *chosen) {
    wg_stage *stage = result->stage;
    const double complex *beta = stage->fields.beta;
    bool guided_only = result->options.modes == 0 && stage->fields.count > 0 && creal(beta[0] * beta[0]) > cladding;
    int count = 0;
    for (int mode = 0; mode < stage->fields.count; mode++) {
        bool guided = creal(beta[mode] * beta[mode]) > cladding;
        if (mode == stage->spare || (guided_only && !guided))
            continue;
        double residual = stage->balances[mode].residual;
        result->modes[count] = (wgmode_mode){.kind = guided ? WGMODE_KIND_GUIDED : WGMODE_KIND_BOX,
                                             .converged = residual < wg_residual_limit,
                                             .neff_error = NAN,
                                             .neff_imag_error = NAN,
                                             .window_error = NAN,
                                             .residual = residual};
        chosen[count++] = mode;
    }
    return wg_fields_select(&stage->fields, chosen, count);
}

static const char *shortfall_of(wgmode_result *result) {
    int count = result->stage->fields.count, asked = result->options.modes;
    if (count < asked || count == 0)
        return wg_pool_print(&result->pool, "found %d of %d modes: %s", count, asked > 0 ? asked : DEFAULT_MODES,
                             result->stage->exhausted ? "the mesh has no more; refine it or ask for fewer"
                                                      : "the eigensolver did not converge; give a closer --neff-guess");
    for (int mode = 0; mode < count; mode++)
        if (!result->modes[mode].converged)
            return wg_pool_print(&result->pool, "mode %d did not converge (residual %.0e): try another --neff-guess",
                                 mode, result->modes[mode].residual);
    return NULL;
}

static void summarise(wgmode_result *result, const wg_layout *layout, const wg_timings *timings) {
    const wgmode_mesh *mesh = layout->mesh;
    for (int patch = 0; patch < mesh->patch_count; patch++)
        if (layout->media[patch].region >= 0)
            result->region_tags[patch] = mesh->regions[layout->media[patch].region].tag;
    result->regions = layout->regions;
    result->summary = (wgmode_summary){.input = wg_pool_print(&result->pool, "%s", mesh->source),
                                       .wavelength_um = result->options.wavelength_um,
                                       .triangles = result->stage->space.grid.cell_count,
                                       .unknowns = result->stage->space.shared_size,
                                       .mode_count = result->stage->fields.count,
                                       .region_count = mesh->region_count,
                                       .warning_count = result->warnings.count,
                                       .warnings = result->warnings.texts,
                                       .note_count = result->notes.count,
                                       .notes = result->notes.texts,
                                       .shortfall = shortfall_of(result),
                                       .assembly_seconds = timings->assembly,
                                       .factorisation_seconds = timings->factorisation,
                                       .eigensolver_seconds = timings->eigensolver};
}

static wgmode_status solve(const wgmode_guide *guide, wgmode_result *result, wgmode_error *error) {
    wg_pool *pool = &result->pool;
    const wgmode_options *options = &result->options;
    wg_layout layout;
    WG_TRY(wg_layout_resolve(guide, options->wavelength_um, pool, &layout, error));
    wg_remarks_append(&result->warnings, pool, &layout.mesh->warnings);
    wg_remarks_append(&result->warnings, pool, &layout.warnings);
    wg_remarks_append(&result->notes, pool, &layout.mesh->notes);
    wg_remarks_append(&result->notes, pool, &layout.notes);
    wg_grid grid;
    if (!wg_physics_create(&layout, options, pool, &result->physics) || !WG_TAKE(pool, result->stage, 1) ||
        !wg_grid_from_mesh(layout.mesh, layout.side_kinds, 2, pool, &grid))
        return WG_NO_MEMORY(error);
    wg_stage *stage = result->stage;
    WG_TRY(wg_space_create(&result->physics, &grid, &result->tables, &stage->pool, &stage->space, error));

    double cladding = cladding_level(&result->physics, &grid);
    double complex guess = wg_complex(options->guess.re, options->guess.im);
    wg_goal goal = {.count = options->modes > 0 ? options->modes : DEFAULT_MODES,
                    .has_target = options->has_guess,
                    .target = guess * guess,
                    .floor = options->modes > 0 ? -INFINITY : cladding};
    wg_timings timings = {0};
    WG_TRY(wg_stage_solve(stage, &goal, &timings, error));

    wg_fields *fields = &stage->fields;
    double *splits;
    int *chosen;
    if (!WG_TAKE(pool, splits, fields->count) || !WG_TAKE(pool, chosen, fields->count) ||
        !WG_TAKE(pool, result->modes, fields->count) || !WG_TAKE(pool, result->region_tags, layout.mesh->patch_count))
        return WG_NO_MEMORY(error);
    for (int mode = 0; mode < fields->count; mode++)
        splits[mode] = 1e-3 * cabs(sqrt(result->physics.top) - fields->beta[mode]) + 1e-12;
    WG_TRY(wg_polarise_pairs(fields, splits, error));
    if (!choose_modes(result, cladding, chosen) ||
        (fields->count > 0 &&
         (!wg_measure_modes(fields, layout.mesh, pool, result->modes) || !wg_label_modes(fields, result->modes))))
        return WG_NO_MEMORY(error);
    summarise(result, &layout, &timings);
    return wg_result_list_arrays(result) ? WGMODE_OK : WG_NO_MEMORY(error);
}

wgmode_status wgmode_solve(const wgmode_guide *guide, const wgmode_options *options, wgmode_result **result,
                           wgmode_error *error) {
    if (!guide || !result)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_solve needs a guide and a place for the result");
    double start = wg_seconds();
    *result = calloc(1, sizeof **result);
    if (!*result)
        return WG_NO_MEMORY(error);
    wgmode_status status = read_options(options, &(*result)->options, error);
    if (status == WGMODE_OK)
        status = solve(guide, *result, error);
    (*result)->summary.total_seconds = wg_seconds() - start;
    if (status != WGMODE_OK) {
        wgmode_result_free(*result);
        *result = NULL;
    }
    return status;
}
