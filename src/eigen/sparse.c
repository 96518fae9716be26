#include "eigen/sparse.h"

#include "base/lanes.h"

#include <math.h>

bool wg_sparse_open(wg_sparse *matrix) {
    const wg_graph *graph = &matrix->graph;
    wg_pool *pool = &matrix->pool;
    if (!WG_TAKE(pool, matrix->column_of, matrix->size) || !WG_TAKE(pool, matrix->first, graph->count + 2) ||
        !WG_TAKE(pool, matrix->starts, matrix->size + 1) || !WG_TAKE(pool, matrix->offsets, graph->count))
        return false;
    for (int k = 0; k < matrix->size; k++)
        matrix->first[matrix->node_of[k] + 2]++;
    for (int node = 0; node < graph->count; node++)
        matrix->first[node + 2] += matrix->first[node + 1];
    for (int k = 0; k < matrix->size; k++)
        matrix->column_of[k] = matrix->first[matrix->node_of[k] + 1]++;
    for (int node = 0; node < graph->count; node++) {
        int rows = 0;
        for (int k = graph->starts[node]; k < graph->starts[node + 1]; k++)
            rows += wg_node_width(matrix, graph->neighbours[k]);
        for (int column = matrix->first[node]; column < matrix->first[node + 1]; column++)
            matrix->starts[column + 1] = matrix->starts[column] + rows;
    }
    return WG_TAKE(pool, matrix->values, matrix->scalar * matrix->starts[matrix->size]);
}

/* In a column of this node, a row then lies at its own number plus the offset of its node. */
static void note_offsets(wg_sparse *matrix, int node) {
    for (int k = matrix->graph.starts[node], above = 0; k < matrix->graph.starts[node + 1]; k++) {
        int neighbour = matrix->graph.neighbours[k];
        matrix->offsets[neighbour] = above - matrix->first[neighbour];
        above += wg_node_width(matrix, neighbour);
    }
}

WG_SPECIALISED void add_column(wg_scalar scalar, int count, const int *places, const double *given, double *values) {
    for (int i = 0; i < count; i++)
        wg_put(scalar, values, places[i], wg_get(scalar, values, places[i]) + wg_get(scalar, given, i));
}

void wg_sparse_add(wg_sparse *matrix, int count, const int *unknowns, const double *block, size_t height) {
    int nodes[WG_MAX_BLOCK], columns[WG_MAX_BLOCK], places[WG_MAX_BLOCK];
    bool added[WG_MAX_BLOCK] = {false};
    for (int i = 0; i < count; i++) {
        nodes[i] = matrix->node_of[unknowns[i]];
        columns[i] = matrix->column_of[unknowns[i]];
    }
    for (int leader = 0; leader < count; leader++) {
        if (added[leader])
            continue;
        note_offsets(matrix, nodes[leader]);
        for (int i = 0; i < count; i++)
            places[i] = columns[i] + matrix->offsets[nodes[i]];
        for (int j = leader; j < count; j++) {
            if (nodes[j] != nodes[leader])
                continue;
            double *values = matrix->values + matrix->scalar * matrix->starts[columns[j]];
            if (matrix->scalar == WG_REAL)
                add_column(WG_REAL, count, places, block + height * j, values);
            else
                add_column(WG_COMPLEX, count, places, block + height * j, values);
            added[j] = true;
        }
    }
}

static double scale_of(const wg_sparse *matrix, int node, int column) {
    double size =
        wg_abs2(wg_get(matrix->scalar, matrix->values, matrix->starts[column] + matrix->offsets[node] + column));
    return size > 0 ? 1 / sqrt(sqrt(size)) : 1;
}

WG_SPECIALISED void scale_column(wg_scalar scalar, wg_sparse *matrix, int node, int column, const double *scales) {
    const wg_graph *graph = &matrix->graph;
    double *entry = matrix->values + scalar * matrix->starts[column], own = scales[column];
    for (int k = graph->starts[node]; k < graph->starts[node + 1]; k++)
        for (int row = matrix->first[graph->neighbours[k]]; row < matrix->first[graph->neighbours[k] + 1]; row++)
            for (size_t part = 0; part < scalar; part++)
                *entry++ *= own * scales[row];
}

bool wg_sparse_equilibrate(wg_sparse *matrix, double *scales) {
    double *by_column;
    if (!WG_TAKE(&matrix->pool, by_column, matrix->size))
        return false;
    for (int node = 0; node < matrix->graph.count; node++) {
        note_offsets(matrix, node);
        for (int column = matrix->first[node]; column < matrix->first[node + 1]; column++)
            by_column[column] = scale_of(matrix, node, column);
    }
    for (int node = 0; node < matrix->graph.count; node++)
        for (int column = matrix->first[node]; column < matrix->first[node + 1]; column++)
            if (matrix->scalar == WG_REAL)
                scale_column(WG_REAL, matrix, node, column, by_column);
            else
                scale_column(WG_COMPLEX, matrix, node, column, by_column);
    for (int k = 0; k < matrix->size; k++)
        scales[k] = by_column[matrix->column_of[k]];
    return true;
}
