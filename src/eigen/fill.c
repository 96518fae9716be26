#include "eigen/fill.h"

typedef struct {
    int parent; /* in the elimination tree; 0, which is nobody's, for none */
    int below;  /* its rows under its own */
    int last_row;
} tree_node;

/* A row of L has the nodes on the tree's paths from the entries of the matrix's row up to the diagonal (Liu, 1990). */
static void count_rows(const wg_sparse *matrix, tree_node *tree) {
    const wg_graph *graph = &matrix->graph;
    for (int row = 0; row < graph->count; row++) {
        int width = wg_node_width(matrix, row);
        tree[row].last_row = row;
        for (const int *entry = graph->neighbours + graph->starts[row]; *entry < row; entry++)
            for (tree_node *node = tree + *entry; node->last_row != row; node = tree + node->parent)
                *node = (tree_node){node->parent ? node->parent : row, node->below + width, row};
    }
}

/* A column joins the panel of its child, unless that would fill the panel with zeros. */
static void group_columns(const wg_sparse *matrix, const tree_node *tree, wg_fill *fill) {
    wg_panels *panels = &fill->panels;
    long width = 0, entries = 0;
    for (int node = 0; node < matrix->graph.count; node++)
        for (int column = matrix->first[node]; column < matrix->first[node + 1]; column++) {
            int height = tree[node].below + matrix->first[node + 1] - column;
            bool follows = column > matrix->first[node] || (node > 0 && tree[node - 1].parent == node);
            long zeros = width * height + width * (width + 1) / 2 - entries;
            if (!follows || width == WG_PANEL_DOUBLES / matrix->scalar || zeros > entries / 8 + 16) {
                panels->first[panels->count++] = column;
                width = entries = 0;
            }
            width++;
            entries += height;
            fill->entries += height;
            fill->tallest = height > fill->tallest ? height : fill->tallest;
        }
    panels->first[panels->count] = matrix->size;
}

bool wg_fill_predict(const wg_sparse *matrix, wg_pool *pool, wg_fill *fill) {
    *fill = (wg_fill){0};
    wg_pool scratch = {0};
    tree_node *tree;
    bool done = WG_TAKE(&scratch, tree, matrix->graph.count) && WG_TAKE(pool, fill->panels.first, matrix->size + 1);
    if (done) {
        count_rows(matrix, tree);
        group_columns(matrix, tree, fill);
    }
    wg_pool_release(&scratch);
    return done;
}
