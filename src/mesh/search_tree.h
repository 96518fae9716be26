/* Finding the cell of a grid that holds a point: a tree of boxes, then Newton's method in the cell. */
#ifndef WG_MESH_SEARCH_TREE_H
#define WG_MESH_SEARCH_TREE_H

#include "mesh/grid.h"

typedef struct {
    wg_grid grid; /* the cells of the user's mesh, without the offsets of a PML */
    struct wg_tree_node *nodes;
    double noise; /* what rounding does to a position */
} wg_search_tree;

typedef struct {
    int cell;
    double point[3]; /* area coordinates, none negative */
    double distance; /* from there to the position that was sought; 0 if that is inside */
} wg_hit;

/* False if memory runs out. The tree needs the grid's arrays afterwards. */
bool wg_search_tree_create(const wg_grid *grid, wg_pool *pool, wg_search_tree *tree);
/* Replaces `best` by a cell that is nearer than best->distance, if there is one, and says whether it did. */
bool wg_search_tree_find(const wg_search_tree *tree, const double position[2], wg_hit *best);
/* The next cell that may meet a box, or -1 after the last. The cursor starts at 0. */
int wg_search_tree_next(const wg_search_tree *tree, const double low[2], const double high[2], size_t *cursor);
/* The point of one cell at a position, or near it if that is outside. */
wg_hit wg_search_tree_invert(const wg_search_tree *tree, int cell, const double position[2]);

#endif
