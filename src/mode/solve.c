/* wgmode_solve: from a guide and options to a result. */
#include "assemble/grading.h"
#include "base/clock.h"
#include "base/error.h"
#include "mesh/bend.h"
#include "mesh/periodic.h"
#include "mode/caveats.h"
#include "mode/derive.h"
#include "mode/inherit.h"
#include "mode/label.h"
#include "mode/opening.h"
#include "mode/options.h"
#include "mode/pairs.h"
#include "mode/quantities.h"
#include "mode/shortfall.h"
#include "mode/solution.h"
#include "mode/window_error.h"

#include <math.h>
#include <stdlib.h>

/* Turns degenerate pairs, keeps the listed modes alone, and describes them. */
static wgmode_status describe_modes(wgmode_result *result, const wgmode_mesh *mesh, const wg_opening *opening,
                                    const wg_derivative_plan *plans, wgmode_error *error) {
    wg_stage *stage = result->stage;
    wg_fields *fields = &stage->fields;
    double *errors, *window_errors, tolerance = result->options.tolerance, radius = result->options.bend_radius_um;
    int *chosen, count = 0;
    if (!WG_TAKE(&result->pool, errors, fields->count) || !WG_TAKE(&result->pool, chosen, fields->count) ||
        !WG_TAKE(&result->pool, result->modes, fields->count) ||
        !WG_TAKE(&result->pool, window_errors, fields->count) ||
        !wg_window_errors(fields, stage->balances, &opening->window, window_errors))
        return WG_NO_MEMORY(error);
    for (int mode = 0; mode < fields->count; mode++) {
        errors[mode] = stage->estimate.bars[mode].whole;
        if (!stage->listed[mode])
            continue;
        double residual = stage->balances[mode].residual;
        result->modes[count] = (wgmode_mode){
            .track = count,
            .kind = wg_kind_of(opening, fields->beta[mode], &stage->whereabouts[mode]),
            .converged = residual < wg_residual_limit && (tolerance == 0 || wg_excess(stage, mode, tolerance) <= 1),
            .neff_error = errors[mode],
            .neff_imag_error = stage->estimate.bars[mode].imaginary,
            .window_error = window_errors[mode],
            .residual = residual,
            .loss_db_per_90_degrees =
                radius != 0 ? 10 / M_LN10 * M_PI * result->physics.k0 * fabs(radius) * cimag(fields->beta[mode]) : NAN,
            .pml_fraction = opening->absorbs ? stage->whereabouts[mode].absorbed : NAN};
        chosen[count++] = mode;
    }
    bool *turned;
    wg_multiplets multiplets;
    if (!WG_TAKE(&result->pool, turned, fields->count))
        return WG_NO_MEMORY(error);
    WG_TRY(wg_polarise_pairs(fields, errors, turned, error));
    if (!wg_multiplets_find(fields, errors, turned, &result->pool, &multiplets))
        return WG_NO_MEMORY(error);
    WG_TRY(wg_derive(opening, plans, &multiplets, chosen, count, error));
    bool done = wg_fields_select(fields, chosen, count) &&
                (count == 0 || (wg_measure_modes(fields, mesh, &result->pool, result->modes) &&
                                wg_label_modes(fields, result->modes)));
    return done ? WGMODE_OK : WG_NO_MEMORY(error);
}

static void summarise(wgmode_result *result, const wg_layout *layout, const wg_adaptation *adaptation) {
    const wgmode_mesh *mesh = layout->mesh;
    const wg_timings *timings = &adaptation->timings;
    for (int patch = 0; patch < mesh->patch_count; patch++)
        if (layout->media[patch].region >= 0)
            result->region_tags[patch] = mesh->regions[layout->media[patch].region].tag;
    result->regions = layout->regions;
    result->summary = (wgmode_summary){.input = wg_pool_print(&result->pool, "%s", mesh->source),
                                       .wavelength_um = result->options.wavelength_um,
                                       .triangles = wg_grid_drawn_cells(&result->stage->space.grid),
                                       .unknowns = result->stage->space.shared_size,
                                       .mode_count = result->stage->fields.count,
                                       .region_count = mesh->region_count,
                                       .warning_count = result->warnings.count,
                                       .warnings = result->warnings.texts,
                                       .note_count = result->notes.count,
                                       .notes = result->notes.texts,
                                       .shortfall = wg_shortfall(result, adaptation),
                                       .tolerance = result->options.tolerance,
                                       .bend_radius_um = result->options.bend_radius_um,
                                       .dropped_modes = result->stage->dropped,
                                       .assembly_seconds = timings->assembly,
                                       .factorisation_seconds = timings->factorisation,
                                       .eigensolver_seconds = timings->eigensolver,
                                       .estimate_seconds = timings->estimate,
                                       .derivative_count = result->options.derivative_count,
                                       .derivative_names = result->options.derivatives,
                                       .field = result->options.field,
                                       .element = result->options.element,
                                       .order = result->options.order,
                                       .walls = layout->walls};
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
    if (!wg_physics_create(&layout, options, pool, &result->physics) ||
        !WG_TAKE(pool, result->region_tags, layout.mesh->patch_count) ||
        !wg_grid_from_mesh(layout.mesh, layout.side_kinds, options->order, pool, &grid) ||
        !wg_grid_bend(&grid, layout.mesh, options->no_curves ? &layout.mesh->drawn : &layout.mesh->recovered, pool,
                      &result->warnings, &result->notes))
        return WG_NO_MEMORY(error);
    WG_TRY(wg_grid_join_opposites(&grid, WG_SIDE_PERIODIC, pool, error));
    WG_TRY(wg_grading_survey(&result->physics, &grid, pool, &result->notes, error));
    wg_derivative_plan *plans;
    WG_TRY(wg_plan_derivatives(guide, &layout, result, &plans, error));
    result->stage = calloc(1, sizeof *result->stage);
    if (!result->stage)
        return WG_NO_MEMORY(error);
    wg_adaptation adaptation = {.options = options, .tables = &result->tables, .stage = result->stage};
    wg_opening opening = {.result = result, .adaptation = &adaptation, .drawn = grid, .drawn_layers = layout.absorbs};
    WG_TRY(wg_open(&opening, error));
    if (options->tolerance > 0)
        wg_adapt(&adaptation);
    result->stage = adaptation.stage;
    if (adaptation.outcome == WG_OUT_OF_MEMORY && options->concurrent_solves > 1)
        return WG_FAIL(error, WGMODE_NO_MEMORY, "%s", adaptation.failure.message);
    WG_TRY(describe_modes(result, layout.mesh, &opening, plans, error));
    wg_add_caveats(result);
    wg_warn_of_window(result->modes, result->stage->fields.count, &result->warnings, pool);
    wg_warn_of_search(&opening, !wg_shortfall(result, &adaptation));
    WG_TRY(wg_grading_verdict(&result->physics, error));
    summarise(result, &layout, &adaptation);
    return wg_result_unfold(result) && wg_result_list_arrays(result) ? WGMODE_OK : WG_NO_MEMORY(error);
}

/* A grid that was refined for another problem can lead the search to a false mode, where the drawn one does not. */
static wgmode_status solve_afresh(const wgmode_guide *guide, const wgmode_options *options, wgmode_result **result,
                                  wgmode_error *error) {
    wgmode_result_free(*result);
    *result = calloc(1, sizeof **result);
    if (!*result)
        return WG_NO_MEMORY(error);
    WG_TRY(wg_options_read(options, &(*result)->options, error));
    (*result)->options.previous = NULL;
    return solve(guide, *result, error);
}

static wgmode_status solve_into(const wgmode_guide *guide, const wgmode_options *options, bool keeps_grid,
                                wgmode_result **result, wgmode_error *error) {
    if (!guide || !result)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_solve needs a guide and a place for the result");
    double start = wg_seconds();
    *result = calloc(1, sizeof **result);
    if (!*result)
        return WG_NO_MEMORY(error);
    (*result)->keeps_grid = keeps_grid;
    wgmode_status status = wg_options_read(options, &(*result)->options, error);
    if (status == WGMODE_OK)
        status = solve(guide, *result, error);
    if (status == WGMODE_OK && (*result)->summary.shortfall && wg_inherited_grid(*result))
        status = solve_afresh(guide, options, result, error);
    if (!*result)
        return status;
    (*result)->options.previous = NULL;
    (*result)->summary.total_seconds = wg_seconds() - start;
    if (status != WGMODE_OK) {
        wgmode_result_free(*result);
        *result = NULL;
    }
    return status;
}

wgmode_status wgmode_solve(const wgmode_guide *guide, const wgmode_options *options, wgmode_result **result,
                           wgmode_error *error) {
    return solve_into(guide, options, false, result, error);
}

wgmode_status wg_solve_on_same_grid(const wgmode_guide *guide, const wgmode_options *options, wgmode_result **result,
                                    wgmode_error *error) {
    return solve_into(guide, options, true, result, error);
}
