#include "assemble/physics.h"

#include <math.h>

static wg_filling filling_at(const wg_medium *medium, const wgmode_options *options, const double position[2]) {
    wg_filling filling = {.eps = wg_material_at(medium->eps, options->wavelength_um, position),
                          .mu = wg_material_at(medium->mu, options->wavelength_um, position)};
    bool electric = options->field == WGMODE_FIELD_E;
    wg_tensor p = wg_tensor_inverse(electric ? &filling.mu : &filling.eps);
    filling.form = wg_form_from_tensors(&p, electric ? &filling.eps : &filling.mu);
    return filling;
}

/* Gershgorin's bound on the transverse block, widened by what the xz and yz entries can add. */
static double complex largest_transverse(const wg_tensor *tensor) {
    double complex largest = -INFINITY;
    for (int i = 0; i < 2; i++) {
        double complex row = tensor->at[i][i] + cabs(tensor->at[i][1 - i]) + cabs(tensor->at[i][2]);
        if (tensor->at[i][2] != 0 && creal(tensor->at[2][2]) > creal(tensor->at[i][i]))
            row += creal(tensor->at[2][2] - tensor->at[i][i]);
        if (creal(row) > creal(largest))
            largest = row;
    }
    return largest;
}

double wg_filling_top(const wg_filling *filling) {
    return creal(largest_transverse(&filling->eps) * largest_transverse(&filling->mu));
}

bool wg_filling_is_metal(const wg_filling *filling) {
    for (int k = 0; k < 3; k++)
        if (creal(filling->eps.at[k][k]) < fabs(cimag(filling->eps.at[k][k])) || creal(filling->mu.at[k][k]) < 0)
            return true;
    return false;
}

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

static void survey(const wg_filling *filling, wg_physics *physics) {
    survey_tensor(&filling->form.p, physics);
    survey_tensor(&filling->form.q, physics);
    physics->quadratic |= wg_form_couples_z(&filling->form);
    if (wg_filling_is_metal(filling))
        physics->has_metal = true;
    else
        physics->top = fmax(physics->top, wg_filling_top(filling));
}

bool wg_physics_create(const wg_layout *layout, const wgmode_options *options, wg_pool *pool, wg_physics *physics) {
    *physics = (wg_physics){.wavelength = options->wavelength_um,
                            .k0 = 2 * M_PI / options->wavelength_um,
                            .field = options->field,
                            .koshiba = options->element == WGMODE_ELEMENT_KOSHIBA,
                            .patch_count = layout->mesh->patch_count,
                            .real = true,
                            .symmetric = true,
                            .hermitian = true};
    if (!WG_TAKE(pool, physics->fillings, physics->patch_count))
        return false;
    for (int patch = 0; patch < physics->patch_count; patch++) {
        physics->fillings[patch] = filling_at(&layout->media[patch], options, (const double[]){0, 0});
        survey(&physics->fillings[patch], physics);
    }
    if (physics->top == 0)
        physics->top = 1;
    return true;
}

bool wg_physics_is_uniform(const wg_physics *physics, const wg_grid *grid, int cell) {
    (void)physics;
    return !wg_root_of(grid, cell)->bulges;
}

wg_point wg_physics_at(const wg_physics *physics, const wg_grid *grid, int cell, const double point[3]) {
    wg_place place = wg_grid_place(grid, cell, point);
    wg_point at;
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            at.jacobian[i][j] = physics->k0 * place.jacobian[i][j];
    at.determinant = at.jacobian[0][0] * at.jacobian[1][1] - at.jacobian[0][1] * at.jacobian[1][0];
    at.form = wg_form_pulled_back(&physics->fillings[wg_root_of(grid, cell)->patch].form,
                                  (const double complex(*)[2])at.jacobian);
    return at;
}

size_t wg_physics_tabulate(const wg_physics *physics, const wg_grid *grid, int cell, const wg_table *table,
                           wg_point *points) {
    bool uniform = wg_physics_is_uniform(physics, grid, cell);
    for (int k = 0; k < (uniform ? 1 : table->point_count); k++)
        points[k] = wg_physics_at(physics, grid, cell, table->points[k]);
    return !uniform;
}
