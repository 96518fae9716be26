#include "assemble/physics.h"

#include <math.h>

/* An inverse is symmetric only to rounding. */
static void survey_tensor(const wg_tensor *tensor, wg_physics *physics) {
    double noise = 1e-15 * (cabs(tensor->at[0][0]) + cabs(tensor->at[1][1]) + cabs(tensor->at[2][2]));
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            physics->real &= cimag(tensor->at[i][j]) == 0;
            physics->symmetric &= cabs(tensor->at[i][j] - tensor->at[j][i]) <= noise;
            physics->hermitian &= cabs(tensor->at[i][j] - conj(tensor->at[j][i])) <= noise;
        }
}

void wg_physics_admit(wg_physics *physics, const wg_filling *filling) {
    survey_tensor(&filling->form.p, physics);
    survey_tensor(&filling->form.q, physics);
    physics->quadratic |= wg_form_couples_z(&filling->form);
    if (wg_filling_is_metal(filling))
        physics->has_metal = true;
    else
        physics->highest = fmax(physics->highest, wg_filling_top(filling));
    physics->top = physics->highest > 0 ? physics->highest : 1;
}

/* Vacuum stands in for a material that has no value at the point. */
static wg_filling typical_filling(const wg_physics *physics, int patch) {
    const wg_medium *medium = &physics->media[patch],
                    vacuum = {.eps = wg_material_vacuum(), .mu = wg_material_vacuum()};
    wg_filling filling;
    if (wg_filling_of(medium, physics->field, physics->wavelength, medium->inside, &filling)) {
        wg_filling_of(&vacuum, physics->field, physics->wavelength, medium->inside, &filling);
        filling.graded = true;
    }
    return filling;
}

bool wg_physics_create(const wg_layout *layout, const wgmode_options *options, wg_pool *pool, wg_physics *physics) {
    *physics = (wg_physics){.wavelength = options->wavelength_um,
                            .k0 = 2 * M_PI / options->wavelength_um,
                            .curvature = options->bend_radius_um != 0 ? 1 / options->bend_radius_um : 0,
                            .field = options->field,
                            .koshiba = options->element == WGMODE_ELEMENT_KOSHIBA,
                            .sharers = options->concurrent_solves > 1 ? options->concurrent_solves : 1,
                            .patch_count = layout->mesh->patch_count,
                            .media = layout->media,
                            .top = 1,
                            .symmetry = layout->symmetry,
                            .real = true,
                            .symmetric = true,
                            .hermitian = true};
    if (!WG_TAKE(pool, physics->fillings, physics->patch_count) || !WG_TAKE(pool, physics->stray, 1))
        return false;
    for (int patch = 0; patch < physics->patch_count; patch++) {
        physics->fillings[patch] = typical_filling(physics, patch);
        if (!physics->fillings[patch].graded)
            wg_physics_admit(physics, &physics->fillings[patch]);
    }
    return true;
}

bool wg_physics_detune(const wg_physics *physics, double wavelength, wg_pool *pool, wg_physics *detuned) {
    *detuned = *physics;
    detuned->wavelength = wavelength;
    if (!WG_TAKE(pool, detuned->fillings, physics->patch_count) || !WG_TAKE(pool, detuned->stray, 1))
        return false;
    for (int patch = 0; patch < physics->patch_count; patch++)
        detuned->fillings[patch] = typical_filling(detuned, patch);
    return true;
}

/* On the rim of its region, rounding may carry a formula out of its domain: sqrt(1 - r^2) at r = 1. */
wg_filling wg_filling_in(const wg_physics *physics, const wg_grid *grid, int cell, const double point[3]) {
    int patch = wg_root_of(grid, cell)->patch;
    if (!physics->fillings[patch].graded)
        return physics->fillings[patch];
    wg_filling filling;
    wg_place place = wg_grid_place(grid, cell, point);
    const wg_medium *medium = &physics->media[patch];
    if (!wg_filling_of(medium, physics->field, physics->wavelength, place.position, &filling))
        return filling;
    const double step = 1e-9, inwards[3] = {point[0] + step * (1 - 3 * point[0]), point[1] + step * (1 - 3 * point[1]),
                                            point[2] + step * (1 - 3 * point[2])};
    if (point[0] * point[1] * point[2] == 0 && !wg_filling_of(medium, physics->field, physics->wavelength,
                                                              wg_grid_place(grid, cell, inwards).position, &filling))
        return filling;
    if (!atomic_exchange(&physics->stray->met, true)) {
        physics->stray->patch = patch;
        physics->stray->position[0] = place.position[0];
        physics->stray->position[1] = place.position[1];
    }
    return physics->fillings[patch];
}

bool wg_physics_is_uniform(const wg_physics *physics, const wg_grid *grid, int cell) {
    return !physics->fillings[wg_root_of(grid, cell)->patch].graded && !wg_root_of(grid, cell)->bulges &&
           physics->curvature == 0;
}

/* A graded material is looked up at the first `count` points only. */
WG_VECTORISED static void fill_pack(const wg_physics *physics, const wg_grid *grid, int cell,
                                    const double points[WG_LANES][3], int count, wg_point_pack *at) {
    const wg_filling *typical = &physics->fillings[wg_root_of(grid, cell)->patch];
    const wg_form *each[WG_LANES] = {&typical->form};
    wg_form graded[WG_LANES];
    for (int lane = 0; typical->graded && lane < count; lane++) {
        graded[lane] = wg_filling_in(physics, grid, cell, points[lane]).form;
        each[lane] = &graded[lane];
    }
    wg_forms_gather(each, typical->graded ? count : 1, &at->forms);
    wg_places places;
    wg_grid_places(grid, cell, points, &places);
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            at->jacobian[i][j] = wg_scaled(physics->k0, places.jacobian[i][j]);
    at->determinant = wg_determinant(at->jacobian[0][0], at->jacobian[0][1], at->jacobian[1][0], at->jacobian[1][1]);
    at->inverse_determinant = wg_reciprocal(at->determinant);
    wg_forms_pull_back(&at->forms, (const wg_pack(*)[2])at->jacobian);
    at->z_scale = at->inverse_z_scale = wg_spread(1);
    if (physics->curvature != 0) {
        at->z_scale = wg_plus(at->z_scale, wg_scaled(physics->curvature, places.x));
        at->inverse_z_scale = wg_reciprocal(at->z_scale);
        wg_forms_bend(&at->forms, &at->z_scale);
    }
}

void wg_physics_at_pack(const wg_physics *physics, const wg_grid *grid, int cell, const double points[WG_LANES][3],
                        wg_point_pack *at) {
    fill_pack(physics, grid, cell, points, WG_LANES, at);
}

wg_point wg_physics_at(const wg_physics *physics, const wg_grid *grid, int cell, const double point[3]) {
    double points[WG_LANES][3];
    for (int k = 0; k < 3 * WG_LANES; k++)
        points[k / 3][k % 3] = point[k % 3];
    wg_point_pack pack;
    fill_pack(physics, grid, cell, (const double(*)[3])points, 1, &pack);
    wg_point at = {.form = wg_form_in_lane(&pack.forms, 0),
                   .determinant = wg_lane(&pack.determinant, 0),
                   .z_scale = wg_lane(&pack.z_scale, 0)};
    for (int k = 0; k < 4; k++)
        at.jacobian[k / 2][k % 2] = wg_lane(&pack.jacobian[k / 2][k % 2], 0);
    return at;
}

size_t wg_physics_tabulate(const wg_physics *physics, const wg_grid *grid, int cell, const wg_table *table,
                           wg_point_pack *points) {
    bool uniform = wg_physics_is_uniform(physics, grid, cell);
    for (int pack = 0; pack < (uniform ? 1 : table->pack_count); pack++)
        wg_physics_at_pack(physics, grid, cell, wg_table_points(table, pack), &points[pack]);
    return !uniform;
}
