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

bool wg_grid_copy(const wg_grid *grid, wg_pool *pool, wg_grid *copy) {
    size_t cells = (size_t)grid->cell_count;
    *copy = *grid;
    return WG_COPY(pool, copy->cells, grid->cells, cells) && WG_COPY(pool, copy->across, grid->across, 3 * cells) &&
           WG_COPY(pool, copy->marks, grid->marks, 3 * cells) &&
           WG_COPY(pool, copy->vertex_of, grid->vertex_of, 3 * cells);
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

static void add_bulges(const wg_root *root, const double corners[3][3], const double in_root[3], wg_place *place) {
    for (int a = 0; a < 3; a++) {
        if (root->bulges[a].terms == 0)
            continue;
        int b = (a + 1) % 3;
        double g[2], slope[2], weight = in_root[a] * in_root[b];
        wg_bulge_at(&root->bulges[a], in_root[b] - in_root[a], g, slope);
        for (int i = 0; i < 2; i++) {
            double by_a = in_root[b] * g[i] - weight * slope[i], by_b = in_root[a] * g[i] + weight * slope[i];
            place->position[i] += weight * g[i];
            for (int j = 0; j < 2; j++)
                place->jacobian[i][j] +=
                    by_a * (corners[j + 1][a] - corners[0][a]) + by_b * (corners[j + 1][b] - corners[0][b]);
        }
    }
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
    if (root->bulges)
        add_bulges(root, corners, in_root, &place);
    place.x = place.position[0];
    for (int k = 0; k < 3 && root->offsets; k++) {
        place.x += in_root[k] * root->offsets[k][0];
        for (int i = 0; i < 2; i++)
            for (int j = 0; j < 2; j++)
                place.jacobian[i][j] += (corners[j + 1][k] - corners[0][k]) * root->offsets[k][i];
    }
    return place;
}

/* Adds a bulge to x, and to the derivatives of x and y by the root's area coordinates. */
WG_SPECIALISED void add_bulge(const wg_bulge *bulge, int a, const wg_lanes in_root[3], wg_lanes *x, wg_pack by[3][2]) {
    int b = (a + 1) % 3;
    wg_lanes g[2] = {{0}}, slope[2] = {{0}}, t = in_root[b] - in_root[a], weight = in_root[a] * in_root[b];
    for (int n = bulge->terms - 1; n >= 0; n--)
        for (int i = 0; i < 2; i++) {
            slope[i] = slope[i] * t + g[i];
            g[i] = g[i] * t + bulge->g[n][i];
        }
    *x += weight * g[0];
    for (int i = 0; i < 2; i++) {
        by[a][i].re += in_root[b] * g[i] - weight * slope[i];
        by[b][i].re += in_root[a] * g[i] + weight * slope[i];
    }
}

WG_VECTORISED void wg_grid_places(const wg_grid *grid, int cell, const double points[WG_LANES][3], wg_places *places) {
    const wg_root *root = wg_root_of(grid, cell);
    const double(*corners)[3] = (const double(*)[3])grid->cells[cell].corners;
    wg_lanes in_root[3] = {{0}}, x = {0};
    wg_pack shift = wg_spread(0), by[3][2];
    for (int k = 0; k < 3; k++) {
        for (int j = 0; j < 3; j++)
            in_root[k] += (wg_lanes){points[0][j], points[1][j], points[2][j], points[3][j]} * corners[j][k];
        const double complex *offset = root->offsets ? root->offsets[k] : (const double complex[2]){0};
        x += in_root[k] * root->corners[k][0];
        shift = wg_plus(shift, wg_weighted((wg_pack){.re = in_root[k]}, wg_spread(offset[0])));
        for (int i = 0; i < 2; i++)
            by[k][i] = wg_spread(root->corners[k][i] - root->corners[0][i] + offset[i]);
    }
    for (int a = 0; a < 3 && root->bulges; a++)
        if (root->bulges[a].terms > 0)
            add_bulge(&root->bulges[a], a, in_root, &x, by);
    places->drawn_x = x;
    places->x = (wg_pack){x + shift.re, shift.im};
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            places->jacobian[i][j] =
                wg_plus(wg_scaled(corners[j + 1][1] - corners[0][1], wg_minus(by[1][i], by[0][i])),
                        wg_scaled(corners[j + 1][2] - corners[0][2], wg_minus(by[2][i], by[0][i])));
}

wg_side_point wg_root_side_point(const wg_root *root, int k, double s) {
    static const wg_bulge straight = {0};
    return wg_bulge_point(root->bulges ? &root->bulges[k] : &straight, root->corners[k], root->corners[(k + 1) % 3], s);
}

int wg_grid_drawn_cells(const wg_grid *grid) {
    int count = grid->cell_count;
    while (grid->cells[count - 1].root >= grid->root_count - grid->added_roots)
        count--;
    return count;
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
    return sqrt(wg_squared_distance(corners[side % 3], corners[wg_next_side(side) % 3]));
}
