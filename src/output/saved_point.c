#include "output/saved_point.h"

#include "output/quantities.h"
#include "output/result_file.h"

#include <stdint.h>
#include <string.h>

static const void *read_in_solution(wg_point_reader *r, int point, const char *name, wg_hdf_type type, size_t least) {
    return wg_hdf_read_items(r->saved->file, wg_solution_path(&r->pool, point, name), WG_HDF_ALL_ROWS, type, least,
                             &r->pool);
}

static bool read_method(wg_point_reader *r, int point) {
    const char *const *field = read_in_solution(r, point, "settings/field", WG_HDF_TEXT, 1);
    const char *const *element = read_in_solution(r, point, "settings/element", WG_HDF_TEXT, 1);
    const char *const *walls = read_in_solution(r, point, "settings/walls", WG_HDF_TEXT, 1);
    const int *order = read_in_solution(r, point, "settings/order", WG_HDF_INT, 1);
    if (!field || !element || !walls || !order)
        return false;
    r->common.field = strcmp(*field, "H") == 0 ? WGMODE_FIELD_H : WGMODE_FIELD_E;
    r->common.element = strcmp(*element, "koshiba") == 0 ? WGMODE_ELEMENT_KOSHIBA : WGMODE_ELEMENT_COMPLETE;
    r->common.order = *order;
    r->common.walls = *walls;
    return true;
}

bool wg_read_common(wg_point_reader *r, int point) {
    r->common.input = r->saved->input;
    int count;
    const char *const *names = wg_hdf_read_list(r->saved->file, wg_solution_path(&r->pool, point, "regions/name"),
                                                WG_HDF_TEXT, &r->pool, &count);
    const char *const *materials = read_in_solution(r, point, "regions/material", WG_HDF_TEXT, count);
    const char *const *permeabilities = read_in_solution(r, point, "regions/permeability", WG_HDF_TEXT, count);
    const int *tags = read_in_solution(r, point, "regions/tag", WG_HDF_INT, count);
    const wgmode_complex *eps = read_in_solution(r, point, "regions/eps", WG_HDF_COMPLEX, 9 * (size_t)count);
    const wgmode_complex *mu = read_in_solution(r, point, "regions/mu", WG_HDF_COMPLEX, 9 * (size_t)count);
    const double *wavelength = read_in_solution(r, point, "settings/wavelength_um", WG_HDF_DOUBLE, 1);
    const double *tolerance = read_in_solution(r, point, "settings/tol", WG_HDF_DOUBLE, 1);
    const double *radius = read_in_solution(r, point, "settings/bend_radius_um", WG_HDF_DOUBLE, 1);
    if (!names || !materials || !permeabilities || !tags || !eps || !mu || !wavelength || !tolerance || !radius ||
        !WG_TAKE(&r->pool, r->regions, count))
        return false;
    for (int k = 0; k < count; k++) {
        wgmode_region *region = &r->regions[k];
        *region = (wgmode_region){.name = names[k],
                                  .tag = tags[k],
                                  .material = materials[k][0] ? materials[k] : NULL,
                                  .permeability = permeabilities[k][0] ? permeabilities[k] : NULL};
        memcpy(region->eps, eps + 9 * k, sizeof region->eps);
        memcpy(region->mu, mu + 9 * k, sizeof region->mu);
    }
    r->common.derivative_names =
        wg_hdf_read_list(r->saved->file, wg_solution_path(&r->pool, point, "settings/derivatives"), WG_HDF_TEXT,
                         &r->pool, &r->common.derivative_count);
    r->common.region_count = count;
    r->common.wavelength_um = *wavelength;
    r->common.tolerance = *tolerance;
    r->common.bend_radius_um = *radius;
    return r->common.derivative_names != NULL && read_method(r, point);
}

/* A row of the table /modes/GROUP/NAME. */
static const double *read_row(const wg_point_reader *r, const char *group, const char *name, int row, int count,
                              wg_pool *pool) {
    const char *path = name ? wg_pool_print(pool, "/modes/%s/%s", group, name) : NULL;
    return wg_hdf_read_items(r->saved->file, path, row, WG_HDF_DOUBLE, (size_t)count, pool);
}

static bool read_shares(const wg_point_reader *r, int row, wgmode_mode *modes, int count, wg_pool *pool) {
    const int regions = r->common.region_count;
    double *shares;
    if (!WG_TAKE(pool, shares, (size_t)count * regions))
        return false;
    for (int k = 0; count > 0 && k < regions; k++) {
        const double *values =
            read_row(r, "power_fraction", wg_escape_name(pool, r->regions[k].name), row, count, pool);
        if (!values)
            return false;
        for (int mode = 0; mode < count; mode++)
            shares[mode * regions + k] = values[mode];
    }
    for (int mode = 0; mode < count; mode++)
        modes[mode].power_fraction = shares + mode * regions;
    return true;
}

static bool read_derivatives(const wg_point_reader *r, int row, wgmode_mode *modes, int count, wg_pool *pool) {
    const int names = r->common.derivative_count;
    wgmode_complex *slopes;
    if (!WG_TAKE(pool, slopes, (size_t)count * names))
        return false;
    for (int k = 0; count > 0 && k < names; k++) {
        const char *name = wg_escape_name(pool, r->common.derivative_names[k]);
        const double *re = read_row(r, wg_derivative_keys[0], name, row, count, pool);
        const double *im = read_row(r, wg_derivative_keys[1], name, row, count, pool);
        if (!re || !im)
            return false;
        for (int mode = 0; mode < count; mode++)
            slopes[mode * names + k] = (wgmode_complex){re[mode], im[mode]};
    }
    for (int mode = 0; mode < count; mode++)
        modes[mode].derivatives = slopes + mode * names;
    return true;
}

bool wg_read_point(const wg_point_reader *r, int row, wg_pool *pool, wg_report_point *point) {
    const wg_hdf *file = r->saved->file;
    const wg_points *points = &r->saved->points;
    const int *triangles = wg_hdf_read_items(file, "/points/triangles", row, WG_HDF_INT, 1, pool);
    const int64_t *unknowns = wg_hdf_read_items(file, "/points/unknowns", row, WG_HDF_INT64, 1, pool);
    const char *const *why = wg_hdf_read_items(file, "/points/error", row, WG_HDF_TEXT, 1, pool);
    const int *interpolated = wg_hdf_read_items(file, "/points/interpolated", row, WG_HDF_INT, 1, pool);
    wgmode_summary *summary;
    wgmode_parameter *parameters;
    if (!triangles || !unknowns || !why || !interpolated || !WG_COPY(pool, summary, &r->common, 1) ||
        !WG_TAKE(pool, parameters, points->axis_count))
        return false;
    summary->triangles = *triangles;
    summary->unknowns = (long)*unknowns;
    summary->interpolated = *interpolated > 0;
    summary->shortfall = **why ? *why : NULL;
    wg_points_values(points, points->first + row, parameters);
    for (int k = 0; k < points->axis_count; k++) {
        if (strcmp(parameters[k].name, "bend-radius") == 0)
            summary->bend_radius_um = parameters[k].value;
        if (strcmp(parameters[k].name, "wavelength") == 0)
            summary->wavelength_um = parameters[k].value;
    }
    wgmode_mode *modes = wg_read_modes(file, row, NULL, pool, &summary->mode_count);
    *point = (wg_report_point){.number = row,
                               .summary = summary,
                               .regions = r->regions,
                               .modes = modes,
                               .parameters = parameters,
                               .parameter_count = points->axis_count};
    return modes && read_shares(r, row, modes, summary->mode_count, pool) &&
           read_derivatives(r, row, modes, summary->mode_count, pool);
}
