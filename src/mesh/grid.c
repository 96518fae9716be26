#include "mesh/grid.h"

#include "base/disjoint.h"

#include <math.h>
#include <string.h>

bool wg_grid_from_mesh(const wgmode_mesh *mesh, const unsigned char *marks, int order, wg_pool *pool, wg_grid *grid) {
    int count = mesh->triangle_count;
    *grid = (wg_grid){.root_count = count, .cell_count = count};
    if (!WG_TAKE(pool, grid->roots, count) || !WG_TAKE(pool, grid->cells, count) ||
        !WG_TAKE(pool, grid->across, 3 * (size_t)count) || !WG_COPY(pool, grid->marks, marks, 3 * (size_t)count))
        return false;
    for (int t = 0; t < count; t++) {
        grid->roots[t].patch = mesh->patch_of[t];
        grid->cells[t] = (wg_cell){.root = t, .order = order, .corners = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
        for (int k = 0; k < 3; k++) {
            memcpy(grid->roots[t].corners[k], mesh->nodes[mesh->triangles[t][k]], sizeof *mesh->nodes);
            grid->across[3 * t + k] = marks[3 * t + k] ? -1 : mesh->across[3 * t + k];
        }
    }
    return wg_grid_find_vertices(grid, pool);
}

bool wg_grid_find_vertices(wg_grid *grid, wg_pool *pool) {
    int sides = 3 * grid->cell_count, *sets;
    if (!WG_TAKE(pool, sets, sides))
        return false;
    wg_sets_reset(sets, sides);
    for (int side = 0; side < sides; side++)
        if (grid->across[side] >= 0)
            wg_sets_join(sets, side, wg_next_side(grid->across[side]));
    /* A parent precedes its children, so it has its number by the time they ask. */
    grid->vertex_count = 0;
    for (int side = 0; side < sides; side++)
        sets[side] = sets[side] == side ? grid->vertex_count++ : sets[sets[side]];
    grid->vertex_of = sets;
    return true;
}

wg_place wg_grid_place(const wg_grid *grid, int cell, const double point[3]) {
    const wg_root *root = wg_root_of(grid, cell);
    const double(*corners)[3] = (const double(*)[3])grid->cells[cell].corners;
    double in_root[3];
    for (int k = 0; k < 3; k++)
        in_root[k] = point[0] * corners[0][k] + point[1] * corners[1][k] + point[2] * corners[2][k];
    wg_place place;
    for (int i = 0; i < 2; i++) {
        double along[2] = {root->corners[1][i] - root->corners[0][i], root->corners[2][i] - root->corners[0][i]};
        place.position[i] =
            in_root[0] * root->corners[0][i] + in_root[1] * root->corners[1][i] + in_root[2] * root->corners[2][i];
        for (int j = 0; j < 2; j++)
            place.jacobian[i][j] =
                along[0] * (corners[j + 1][1] - corners[0][1]) + along[1] * (corners[j + 1][2] - corners[0][2]);
    }
    return place;
}

void wg_grid_corners(const wg_grid *grid, int cell, double corners[3][2]) {
    for (int k = 0; k < 3; k++) {
        wg_place place = wg_grid_place(grid, cell, (const double[]){k == 0, k == 1, k == 2});
        memcpy(corners[k], place.position, sizeof place.position);
    }
}

double wg_grid_side_length(const wg_grid *grid, int side) {
    double corners[3][2];
    wg_grid_corners(grid, side / 3, corners);
    const double *from = corners[side % 3], *to = corners[wg_next_side(side) % 3];
    return sqrt((to[0] - from[0]) * (to[0] - from[0]) + (to[1] - from[1]) * (to[1] - from[1]));
}
