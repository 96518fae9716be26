#include "assemble/gauge.h"

#include "base/disjoint.h"

#include <stdlib.h>

/* Of twice the area times k0^2. Rounding costs about 1e-16 over this, on the share of the field that is there. */
static const double tiny_area = 1e-4;

typedef struct {
    double length;
    int side;
} tiny_edge;

static int by_length(const void *left, const void *right) {
    const tiny_edge *a = left, *b = right;
    return a->length != b->length ? (a->length < b->length ? -1 : 1) : a->side - b->side;
}

static int list_tiny_edges(const wg_space *space, tiny_edge *edges) {
    const wg_grid *grid = &space->grid;
    double k0 = space->physics->k0;
    int count = 0;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        wg_place at = wg_grid_place(grid, cell, (const double[]){1. / 3, 1. / 3, 1. / 3});
        if (k0 * k0 * cabs(at.jacobian[0][0] * at.jacobian[1][1] - at.jacobian[0][1] * at.jacobian[1][0]) < tiny_area)
            for (int side = 3 * cell; side < 3 * cell + 3; side++)
                edges[count++] = (tiny_edge){wg_grid_side_length(grid, side), side};
    }
    qsort(edges, (size_t)count, sizeof *edges, by_length);
    return count;
}

/* Each tree needs one potential fewer than it has nodes. Leaving out its largest conductor avoids a dense row. */
static void choose_potentials(int vertex_count, int *conductors, int *trees, int *members, int *ground,
                              int *potential_of) {
    for (int vertex = 0; vertex < vertex_count; vertex++) {
        members[wg_sets_find(conductors, vertex)]++;
        ground[vertex] = vertex;
    }
    for (int vertex = 0; vertex < vertex_count; vertex++) {
        int *best = &ground[wg_sets_find(trees, vertex)];
        if (members[vertex] > members[*best])
            *best = vertex;
    }
    for (int vertex = 0; vertex < vertex_count; vertex++) {
        int owner = wg_sets_find(conductors, vertex);
        potential_of[vertex] = owner == ground[wg_sets_find(trees, vertex)] ? -1 : owner;
    }
}

/* Kruskal's algorithm. With the shortest edges first, each Whitney function that stays closes a small loop. */
bool wg_gauge_create(const wg_space *space, wg_pool *pool, wg_gauge *gauge) {
    const wg_grid *grid = &space->grid;
    int sides = 3 * grid->cell_count, vertices = grid->vertex_count, *conductors, *trees, *members, *ground;
    tiny_edge *edges;
    if (!WG_TAKE(pool, gauge->in_forest, sides) || !WG_TAKE(pool, gauge->potential_of, vertices) ||
        !WG_TAKE(pool, conductors, vertices) || !WG_TAKE(pool, members, vertices) || !WG_TAKE(pool, ground, vertices) ||
        !WG_TAKE(pool, edges, sides))
        return false;
    wg_sets_reset(conductors, vertices);
    for (int side = 0; side < sides; side++)
        if (wg_side_is_fixed(space, side))
            wg_sets_join(conductors, grid->vertex_of[side], grid->vertex_of[wg_next_side(side)]);
    if (!WG_COPY(pool, trees, conductors, vertices))
        return false;
    int count = list_tiny_edges(space, edges);
    for (int k = 0; k < count; k++) {
        int side = edges[k].side;
        if (!wg_sets_join(trees, grid->vertex_of[side], grid->vertex_of[wg_next_side(side)]))
            continue;
        gauge->in_forest[side] = true;
        if (grid->across[side] >= 0)
            gauge->in_forest[grid->across[side]] = true;
    }
    choose_potentials(vertices, conductors, trees, members, ground, gauge->potential_of);
    return true;
}
