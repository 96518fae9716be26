#include "sweep/misfit.h"

#include "base/dense.h"

#include <math.h>

enum { GRADED_PLACES = 8 };
/* Of the differences that give slope and curvature, relative to the wavelength. */
static const double step = 1e-4;

static void raise_to(double *largest, double value) {
    *largest = isnan(value) ? INFINITY : value > *largest ? value : *largest;
}

static void add_wavelength(const wg_material *material, const double position[2], const wg_nodes *nodes,
                           const wg_tensor *at_nodes, double wavelength, wg_misfit *misfit) {
    wg_tensor exact[3];
    double weights[3][WG_MOST_NODES], least = INFINITY;
    for (int k = 0; k < 3; k++) {
        exact[k] = wg_material_at(material, wavelength * (1 + (k - 1) * step), position);
        wg_nodes_weigh(nodes, wavelength * (1 + (k - 1) * step), weights[k]);
    }
    for (int k = 0; k < 3; k++)
        least = fmin(least, sqrt(wg_abs2(exact[1].at[k][k])));
    for (int entry = 0; entry < 9; entry++) {
        const int i = entry / 3, j = entry % 3;
        if (exact[1].at[i][j] == 0 && at_nodes[0].at[i][j] == 0 && at_nodes[1].at[i][j] == 0)
            continue;
        double complex errors[3];
        for (int k = 0; k < 3; k++) {
            errors[k] = -exact[k].at[i][j];
            for (int node = 0; node < nodes->count; node++)
                errors[k] += weights[k][node] * at_nodes[node].at[i][j];
        }
        raise_to(&misfit->value, sqrt(wg_abs2(errors[1])) / least);
        raise_to(&misfit->slope, sqrt(wg_abs2(errors[2] - errors[0])) / (2 * step * least));
        raise_to(&misfit->curvature, sqrt(wg_abs2(errors[2] - 2 * errors[1] + errors[0])) / (step * step * least));
        if (i == j)
            raise_to(&misfit->loss, fabs(cimag(errors[1])) / (fabs(cimag(exact[1].at[i][j])) + 1e-11 * least));
    }
}

static void add_place(const wg_material *material, const double position[2], const wg_nodes *nodes,
                      const double *wavelengths, int count, wg_misfit *misfit) {
    wg_tensor at_nodes[WG_MOST_NODES] = {0};
    for (int node = 0; node < nodes->count; node++)
        at_nodes[node] = wg_material_at(material, nodes->x[node], position);
    for (int k = 0; k < count && misfit->value < 1; k++)
        add_wavelength(material, position, nodes, at_nodes, wavelengths[k], misfit);
}

static void add_graded(const wg_material *material, const wg_grid *drawn, int patch, const wg_nodes *nodes,
                       const double *wavelengths, int count, wg_misfit *misfit) {
    static const double centroid[3] = {1. / 3, 1. / 3, 1. / 3};
    int cells = 0, seen = 0;
    for (int cell = 0; cell < drawn->cell_count; cell++)
        cells += wg_root_of(drawn, cell)->patch == patch;
    for (int cell = 0; cell < drawn->cell_count; cell++)
        if (wg_root_of(drawn, cell)->patch == patch && seen++ % (cells / GRADED_PLACES + 1) == 0)
            add_place(material, wg_grid_place(drawn, cell, centroid).position, nodes, wavelengths, count, misfit);
}

static bool came_before(const wg_materials *materials, int patch, const wg_material *material) {
    for (const wg_medium *medium = materials->media; medium < materials->media + patch; medium++)
        if (medium->eps == material || medium->mu == material)
            return true;
    return false;
}

wg_misfit wg_misfit_of(const wg_materials *materials, const wg_nodes *nodes, const double *wavelengths, int count) {
    wg_misfit misfit = {0};
    for (int k = 0; k < 2 * materials->patch_count; k++) {
        const wg_medium *medium = &materials->media[k / 2];
        const wg_material *material = k % 2 ? medium->mu : medium->eps;
        const wg_material_traits *traits = wg_material_traits_of(material);
        if (!traits->dispersive)
            continue;
        if (traits->may_jump) /* A few places do not stand for the rest. */
            misfit.value = INFINITY;
        else if (traits->graded)
            add_graded(material, materials->drawn, k / 2, nodes, wavelengths, count, &misfit);
        else if (!came_before(materials, k / 2, material))
            add_place(material, medium->inside, nodes, wavelengths, count, &misfit);
    }
    return misfit;
}

bool wg_misfit_is_slight(wg_misfit misfit, const wgmode_options *options) {
    return misfit.value <= fmin(1e-6, 0.01 * options->tolerance) && misfit.slope <= 1e-5 && misfit.loss <= 3e-5 &&
           (!options->dispersion || misfit.curvature <= 3e-6);
}
