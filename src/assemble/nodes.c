/* Only the vertices are ordered, and each edge goes just before the earlier of its ends. Vertices that separate the
 * mesh then separate the matrix too, together with the edges between them. */
#include "assemble/nodes.h"

#include "eigen/ordering.h"

#include <string.h>

/* Three edges and three vertices, and the gauge's potentials if the vertices lie on conductors. */
enum { CELL_NODES = 9 };

static bool rank_vertices(const wg_grid *grid, wg_pool *pool, int *rank) {
    wg_graph graph;
    double(*positions)[2];
    int *order;
    if (!wg_graph_create(grid->vertex_count, &(wg_cliques){grid->cell_count, 3, grid->vertex_of}, pool, &graph) ||
        !WG_TAKE(pool, positions, grid->vertex_count) || !WG_TAKE(pool, order, grid->vertex_count))
        return false;
    for (int side = 0; side < 3 * grid->cell_count; side++) {
        const double(*corners)[2] = wg_root_of(grid, side / 3)->corners, *at = grid->cells[side / 3].corners[side % 3];
        for (int i = 0; i < 2; i++)
            positions[grid->vertex_of[side]][i] = at[0] * corners[0][i] + at[1] * corners[1][i] + at[2] * corners[2][i];
    }
    if (!wg_order_graph(&graph, (const double(*)[2])positions, order))
        return false;
    for (int k = 0; k < grid->vertex_count; k++)
        rank[order[k]] = k;
    return true;
}

/* The turn of each side's edge, and of each vertex in place of its rank. `next` has a zero for each, and one more. */
static void give_turns(const wg_grid *grid, int *next, int *of_vertex, int *of_side) {
    int sides = 3 * grid->cell_count;
    for (int side = 0; side < sides; side++) {
        int from = of_vertex[grid->vertex_of[side]], to = of_vertex[grid->vertex_of[wg_next_side(side)]];
        of_side[side] = from < to ? from : to;
        next[of_side[side] + 1] += wg_leading_side(grid, side) == side;
    }
    for (int rank = 0; rank < grid->vertex_count; rank++)
        next[rank + 1] += next[rank] + 1;
    for (int side = 0; side < sides; side++)
        of_side[side] = wg_leading_side(grid, side) == side ? next[of_side[side]]++ : of_side[grid->across[side]];
    for (int vertex = 0; vertex < grid->vertex_count; vertex++)
        of_vertex[vertex] = next[of_vertex[vertex]];
}

/* The potential of a conductor has many vertices, and waits for the last. */
static void find_turns(const wg_space *space, const int *of_vertex, const int *of_side, int *of_unknown) {
    for (int cell = 0; cell < space->grid.cell_count; cell++) {
        const wg_table *table = wg_cell_table(space, cell, WG_RULE_MATRIX);
        for (int k = 0; k < table->function_count; k++) {
            int unknown = space->unknown_of[space->first_row[cell] + k], side = 3 * cell + table->functions[k].where;
            if (unknown < 0 || unknown >= space->shared_size)
                continue;
            bool at_corner = table->functions[k].support == WG_AT_CORNER;
            int turn = at_corner ? of_vertex[space->grid.vertex_of[side]] : of_side[side];
            of_unknown[unknown] = turn > of_unknown[unknown] ? turn : of_unknown[unknown];
        }
    }
}

/* The nodes are the turns that have unknowns. Returns how many they are, or -1 if memory runs out. */
static int number_nodes(const wg_space *space, wg_pool *pool, int *node_of) {
    const wg_grid *grid = &space->grid;
    int sides = 3 * grid->cell_count, turns = sides + grid->vertex_count, *next, *of_vertex, *of_side, *before;
    if (!WG_TAKE(pool, next, grid->vertex_count + 1) || !WG_TAKE(pool, of_vertex, grid->vertex_count) ||
        !WG_TAKE(pool, of_side, sides) || !WG_TAKE(pool, before, turns + 1) || !rank_vertices(grid, pool, of_vertex))
        return -1;
    give_turns(grid, next, of_vertex, of_side);
    find_turns(space, of_vertex, of_side, node_of);
    for (int k = 0; k < space->shared_size; k++)
        before[node_of[k] + 1] = 1;
    for (int turn = 0; turn < turns; turn++)
        before[turn + 1] += before[turn];
    for (int k = 0; k < space->shared_size; k++)
        node_of[k] = before[node_of[k]];
    return before[turns];
}

static bool join_nodes(const wg_space *space, int count, wg_pool *pool, wg_sparse *matrix) {
    int cells = space->grid.cell_count, *members, *last_cell;
    if (!WG_TAKE(pool, members, CELL_NODES * cells) || !WG_TAKE(pool, last_cell, count))
        return false;
    memset(members, -1, (size_t)cells * CELL_NODES * sizeof *members);
    memset(last_cell, -1, count * sizeof *last_cell);
    for (int cell = 0; cell < cells; cell++) {
        int *member = members + (size_t)cell * CELL_NODES;
        for (size_t row = space->first_row[cell]; row < space->first_row[cell + 1]; row++) {
            int unknown = space->unknown_of[row];
            if (unknown < 0 || unknown >= space->shared_size || last_cell[matrix->node_of[unknown]] == cell)
                continue;
            *member = matrix->node_of[unknown];
            last_cell[*member++] = cell;
        }
    }
    return wg_graph_create(count, &(wg_cliques){cells, CELL_NODES, members}, &matrix->pool, &matrix->graph);
}

bool wg_nodes_open_matrix(const wg_space *space, wg_scalar scalar, wg_sparse *matrix) {
    *matrix = (wg_sparse){.scalar = scalar,
                          .symmetric = space->physics->symmetric,
                          .sharers = space->physics->sharers,
                          .size = space->shared_size};
    wg_pool scratch = {0};
    int count =
        WG_TAKE(&matrix->pool, matrix->node_of, matrix->size) ? number_nodes(space, &scratch, matrix->node_of) : -1;
    bool done = count >= 0 && join_nodes(space, count, &scratch, matrix);
    wg_pool_release(&scratch);
    return done && wg_sparse_open(matrix);
}
