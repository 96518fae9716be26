/* The grid and the symmetry of a saved solution. */
#include "output/load.h"

#include <math.h>
#include <string.h>

static const double rounding = 1e-9;

static bool load_roots(wg_loader *loader, int patch_count, wg_grid *grid) {
    size_t count = WG_HDF_ANY;
    const int *patches = wg_load_indices(loader, "root_patch", 0, patch_count, &count);
    if (!patches || count == 0)
        return false;
    grid->root_count = (int)count;
    const int *added = WG_LOAD(loader, "added_roots", WG_HDF_INT, 0, 0);
    if (!added || *added < 0 || *added >= grid->root_count)
        return false;
    grid->added_roots = *added;
    double(*corners)[3][2] = WG_LOAD(loader, "root_corners", WG_HDF_DOUBLE, 3, count, 3, 2);
    if (!corners || !WG_TAKE(&loader->result->pool, grid->roots, count))
        return false;
    for (int root = 0; root < grid->root_count; root++) {
        grid->roots[root].patch = patches[root];
        memcpy(grid->roots[root].corners, corners[root], sizeof *corners);
        if (root < grid->root_count - *added && !(wg_turn(corners[root][0], corners[root][1], corners[root][2]) > 0))
            return false;
    }
    return true;
}

static bool load_bulges(wg_loader *loader, wg_grid *grid) {
    size_t count = WG_HDF_ANY;
    const int *sides = wg_load_indices(loader, "curved_side", 0, 3 * grid->root_count, &count);
    wg_hdf_array array = {WG_HDF_DOUBLE, NULL, 3, {count, WG_HDF_ANY, 2}};
    double(*g)[2] = sides ? wg_load_array(loader, "curved_bulge", WG_FINITE, &array) : NULL;
    const size_t terms = array.shape[1];
    if (!g || terms < 1 || terms > WG_MAX_BULGE_TERMS)
        return false;
    for (size_t row = 0; row < count; row++) {
        wg_root *root = &grid->roots[sides[row] / 3];
        if (!root->bulges && !WG_TAKE(&loader->result->pool, root->bulges, 3))
            return false;
        root->bulges[sides[row] % 3] = (wg_bulge){(int)terms, g + terms * row};
    }
    return true;
}

static bool load_offsets(wg_loader *loader, wg_grid *grid) {
    size_t count = WG_HDF_ANY;
    const int *roots = wg_load_indices(loader, "pml_root", 0, grid->root_count, &count);
    double complex(*offsets)[3][2] = roots ? WG_LOAD(loader, "pml_offset", WG_HDF_COMPLEX, 3, count, 3, 2) : NULL;
    for (size_t row = 0; offsets && row < count; row++)
        grid->roots[roots[row]].offsets = offsets[row];
    return offsets != NULL;
}

static bool lies_in_root(const wg_cell *cell) {
    for (int k = 0; k < 3; k++) {
        const double *at = cell->corners[k];
        if (fmin(fmin(at[0], at[1]), at[2]) < -rounding || fabs(at[0] + at[1] + at[2] - 1) > rounding)
            return false;
    }
    /* The area of a tiny cell may show in only one pair of its coordinates. */
    for (int k = 0; k < 3; k++) {
        double flat[3][2];
        for (int corner = 0; corner < 6; corner++)
            flat[corner / 2][corner % 2] = cell->corners[corner / 2][(k + corner % 2) % 3];
        if (wg_turn(flat[0], flat[1], flat[2]) > 0)
            return true;
    }
    return false;
}

static bool load_cells(wg_loader *loader, wg_grid *grid) {
    size_t count = WG_HDF_ANY;
    const int *roots = wg_load_indices(loader, "cell_root", 0, grid->root_count, &count);
    const int drawn = loader->result->summary.triangles;
    if (!roots || drawn < 1 || (size_t)drawn > count)
        return false;
    grid->cell_count = (int)count;
    for (int cell = 0; cell < grid->cell_count; cell++)
        if ((cell < drawn) != (roots[cell] < grid->root_count - grid->added_roots))
            return false;
    const int *orders = wg_load_indices(loader, "cell_order", 1, WG_MAX_ORDER + 1, &count);
    double(*corners)[3][3] = orders ? WG_LOAD(loader, "cell_corners", WG_HDF_DOUBLE, 3, count, 3, 3) : NULL;
    if (!corners || !WG_TAKE(&loader->result->pool, grid->cells, count))
        return false;
    for (size_t cell = 0; cell < count; cell++) {
        grid->cells[cell] = (wg_cell){.root = roots[cell], .order = orders[cell]};
        memcpy(grid->cells[cell].corners, corners[cell], sizeof *corners);
        if (!lies_in_root(&grid->cells[cell]))
            return false;
    }
    return true;
}

static bool load_neighbours(wg_loader *loader, wg_grid *grid) {
    const int sides = 3 * grid->cell_count;
    grid->across = WG_LOAD(loader, "cell_across", WG_HDF_INT, 2, (size_t)grid->cell_count, 3);
    if (!grid->across)
        return false;
    for (int side = 0; side < sides; side++) {
        const int other = grid->across[side];
        if (other != -1 && (other < 0 || other >= sides || other == side || grid->across[other] != side))
            return false;
    }
    return wg_grid_find_vertices(grid, &loader->result->pool);
}

bool wg_load_grid(wg_loader *loader, int patch_count, wg_grid *grid) {
    return load_roots(loader, patch_count, grid) && load_bulges(loader, grid) && load_offsets(loader, grid) &&
           load_cells(loader, grid) && load_neighbours(loader, grid);
}

/* A rotation for an even image, which is none for the first, and a reflection for an odd one. */
static bool is_image_matrix(double r[2][2], size_t image) {
    const double hand = image % 2 ? -1 : 1;
    return fabs(hypot(r[0][0], r[1][0]) - 1) < rounding && fabs(r[1][1] - hand * r[0][0]) < rounding &&
           fabs(r[0][1] + hand * r[1][0]) < rounding && (image > 0 || r[0][0] == 1);
}

bool wg_load_symmetry(wg_loader *loader, wg_symmetry *symmetry) {
    wg_hdf_array array = {WG_HDF_DOUBLE, NULL, 1, {WG_HDF_ANY}};
    const double *signs = wg_load_array(loader, "image_sign", WG_FINITE, &array);
    const size_t count = array.shape[0];
    if (!signs || count < 1 || count > WG_MAX_IMAGES || (count > 1 && count % 2) || signs[0] != 1)
        return false;
    for (size_t k = 0; k < count; k++)
        if (fabs(signs[k]) != 1)
            return false;
    double(*shifts)[2] = WG_LOAD(loader, "image_shift", WG_HDF_DOUBLE, 2, count, 2);
    if (!shifts || shifts[0][0] != 0 || shifts[0][1] != 0)
        return false;
    double(*matrices)[2][2] = WG_LOAD(loader, "image_matrix", WG_HDF_DOUBLE, 3, count, 2, 2);
    for (size_t k = 0; k < count; k++) {
        if (!matrices || !is_image_matrix(matrices[k], k))
            return false;
        symmetry->images[k] = (wg_image){.shift = {shifts[k][0], shifts[k][1]}, .sign = signs[k]};
        memcpy(symmetry->images[k].matrix, matrices[k], sizeof *matrices);
    }
    symmetry->image_count = (int)count;
    const double *periods = WG_LOAD(loader, "period", WG_HDF_DOUBLE, 1, 2);
    if (!periods || periods[0] < 0 || periods[1] < 0)
        return false;
    memcpy(symmetry->periods, periods, sizeof symmetry->periods);
    return true;
}
