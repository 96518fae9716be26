#include "output/vtkhdf.h"

#include "base/error.h"
#include "output/lagrange_grid.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { VTK_LAGRANGE_TRIANGLE = 69 };

static void write_count(wg_hdf *file, const char *name, int64_t count) {
    wg_hdf_dataset(file, "/VTKHDF", name, "1", (wg_hdf_array){WG_HDF_INT64, &count, 1, {1}});
}

/* `types` is room for a byte per cell. */
static void write_cells(wg_hdf *file, const wg_lagrange_grid *grid, uint8_t *types) {
    const size_t cells = grid->cell_count, nodes = (size_t)grid->offsets[cells];
    memset(types, VTK_LAGRANGE_TRIANGLE, cells);
    wg_hdf_attribute(file, "/VTKHDF", ".", "Version", (wg_hdf_array){WG_HDF_INT64, (int64_t[]){1, 0}, 1, {2}});
    wg_hdf_attribute(file, "/VTKHDF", ".", "Type", (wg_hdf_array){.type = WG_HDF_WORD, .data = "UnstructuredGrid"});
    write_count(file, "NumberOfPoints", (int64_t)grid->point_count);
    write_count(file, "NumberOfCells", (int64_t)cells);
    write_count(file, "NumberOfConnectivityIds", (int64_t)nodes);
    wg_hdf_dataset(file, "/VTKHDF", "Points", "um",
                   (wg_hdf_array){WG_HDF_DOUBLE, grid->positions, 2, {grid->point_count, 3}});
    wg_hdf_dataset(file, "/VTKHDF", "Types", "1", (wg_hdf_array){WG_HDF_UINT8, types, 1, {cells}});
    wg_hdf_dataset(file, "/VTKHDF", "Offsets", "1", (wg_hdf_array){WG_HDF_INT64, grid->offsets, 1, {cells + 1}});
    wg_hdf_dataset(file, "/VTKHDF", "Connectivity", "1", (wg_hdf_array){WG_HDF_INT64, grid->connectivity, 1, {nodes}});
    wg_hdf_dataset(file, "/VTKHDF/CellData", "region", "1", (wg_hdf_array){WG_HDF_INT, grid->region_tags, 1, {cells}});
    wg_hdf_dataset(file, "/VTKHDF/CellData", "index", "1", (wg_hdf_array){WG_HDF_DOUBLE, grid->indices, 1, {cells}});
}

static double magnitude_of_E(const wg_point_field *field) {
    double sum = 0;
    for (int part = WG_E_RE; part <= WG_E_IM; part++)
        for (int axis = 0; axis < 3; axis++)
            sum += (double)field->parts[part][axis] * field->parts[part][axis];
    return sqrt(sum);
}

static double cross_z(const float a[3], const float b[3]) {
    return (double)a[0] * b[1] - (double)a[1] * b[0];
}

/* Sz = Re (E x H*)_z / 2. */
static double power_density(const wg_point_field *field) {
    const float(*parts)[3] = field->parts;
    return (cross_z(parts[WG_E_RE], parts[WG_H_RE]) + cross_z(parts[WG_E_IM], parts[WG_H_IM])) / 2;
}

static void write_point_data(wg_hdf *file, int mode, const char *quantity, const char *units, wg_hdf_array array) {
    char name[32];
    snprintf(name, sizeof name, "mode%d_%s", mode, quantity);
    wg_hdf_dataset(file, "/VTKHDF/PointData", name, units, array);
}

/* `values` is room for three per point. */
static void write_mode(wg_hdf *file, const wg_lagrange_grid *grid, int mode, float *values) {
    static const char *const part_names[WG_FIELD_PARTS] = {"E_re", "E_im", "H_re", "H_im"};
    const size_t points = grid->point_count, stride = (size_t)grid->mode_count;
    const wg_point_field *fields = grid->fields + mode;
    const wg_hdf_array vectors = {WG_HDF_FLOAT, values, 2, {points, 3}}, scalars = {WG_HDF_FLOAT, values, 1, {points}};
    for (int part = 0; part < WG_FIELD_PARTS; part++) {
        for (size_t point = 0; point < points; point++)
            memcpy(values + 3 * point, fields[point * stride].parts[part], 3 * sizeof *values);
        write_point_data(file, mode, part_names[part], part < WG_H_RE ? "V/m" : "A/m", vectors);
    }
    for (size_t point = 0; point < points; point++)
        values[point] = (float)magnitude_of_E(&fields[point * stride]);
    write_point_data(file, mode, "E_abs", "V/m", scalars);
    for (size_t point = 0; point < points; point++)
        values[point] = (float)power_density(&fields[point * stride]);
    write_point_data(file, mode, "Sz", "W/m^2", scalars);
}

static wgmode_status write_grid(wg_hdf *file, const wgmode_result *result, wg_pool *pool, wgmode_error *error) {
    wg_lagrange_grid grid;
    WG_TRY(wg_lagrange_grid_sample(result, pool, &grid, error));
    uint8_t *types = NULL;
    float *values = NULL;
    if (!WG_TAKE(pool, types, grid.cell_count) || !WG_TAKE(pool, values, 3 * grid.point_count))
        return WG_NO_MEMORY(error);
    write_cells(file, &grid, types);
    wg_hdf_group(file, "/VTKHDF/PointData");
    for (int mode = 0; mode < grid.mode_count; mode++)
        write_mode(file, &grid, mode, values);
    return WGMODE_OK;
}

wgmode_status wg_vtkhdf_write(wg_hdf *file, const wgmode_result *result, wgmode_error *error) {
    wg_pool pool = {0};
    wgmode_status status = write_grid(file, result, &pool, error);
    wg_pool_release(&pool);
    return status;
}
