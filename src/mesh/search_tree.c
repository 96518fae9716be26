#include "mesh/search_tree.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SIDE_STEPS = 8, NEWTON_STEPS = 16 };

/* A node of n cells is followed by its 2 n - 2 descendants: those of its first n / 2 cells, then the others. */
typedef struct wg_tree_node {
    double low[2], high[2];
    int cell, count; /* the cell is that of a leaf */
} node;

static void widen(node *box, const double position[2], double margin) {
    for (int axis = 0; axis < 2; axis++) {
        box->low[axis] = fmin(box->low[axis], position[axis] - margin);
        box->high[axis] = fmax(box->high[axis], position[axis] + margin);
    }
}

/* Between samples a curve leaves their chord by about an eighth of their second difference. */
static node leaf_of(const wg_grid *grid, int cell) {
    node leaf = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}, cell, 1};
    const int steps = wg_root_of(grid, cell)->bulges ? SIDE_STEPS : 1;
    for (int side = 0; side < 3; side++) {
        double at[SIDE_STEPS + 1][2], margin = 0;
        for (int k = 0; k <= steps; k++) {
            double point[3] = {0};
            point[(side + 1) % 3] = (double)k / steps;
            point[side] = 1 - (double)k / steps;
            memcpy(at[k], wg_grid_place(grid, cell, point).position, sizeof *at);
            for (int axis = 0; k > 1 && axis < 2; axis++)
                margin = fmax(margin, fabs(at[k][axis] - 2 * at[k - 1][axis] + at[k - 2][axis]) / 2);
        }
        for (int k = 0; k <= steps; k++)
            widen(&leaf, at[k], margin);
    }
    return leaf;
}

static int by_middle(const node *a, const node *b, int axis) {
    const double first = a->low[axis] + a->high[axis], second = b->low[axis] + b->high[axis];
    return first != second ? (first > second) - (first < second) : a->cell - b->cell;
}

static int by_x(const void *a, const void *b) {
    return by_middle(a, b, 0);
}

static int by_y(const void *a, const void *b) {
    return by_middle(a, b, 1);
}

/* Halves each node across its longer side. Until a node is reached, `cell` is where its leaves start. */
static void grow(node *nodes, node *leaves, int count) {
    nodes[0] = (node){.count = count};
    for (node *at = nodes; at < nodes + 2 * (size_t)count - 1; at++) {
        node *own = leaves + at->cell, box = *own;
        const int size = at->count, half = size / 2;
        for (int k = 1; k < size; k++) {
            widen(&box, own[k].low, 0);
            widen(&box, own[k].high, 0);
        }
        if (size > 1) {
            qsort(own, (size_t)size, sizeof *own, box.high[0] - box.low[0] > box.high[1] - box.low[1] ? by_x : by_y);
            at[1] = (node){.cell = at->cell, .count = half};
            at[2 * (size_t)half] = (node){.cell = at->cell + half, .count = size - half};
        }
        *at = box;
        at->count = size;
    }
}

bool wg_search_tree_create(const wg_grid *grid, wg_pool *pool, wg_search_tree *tree) {
    const int count = wg_grid_drawn_cells(grid);
    tree->grid = *grid;
    tree->grid.cell_count = count;
    node *leaves = malloc((size_t)count * sizeof *leaves);
    const bool done = leaves && WG_COPY(pool, tree->grid.roots, grid->roots, grid->root_count) &&
                      WG_TAKE(pool, tree->nodes, 2 * (size_t)count - 1);
    if (done) {
        for (int root = 0; root < grid->root_count; root++)
            tree->grid.roots[root].offsets = NULL;
        for (int cell = 0; cell < count; cell++)
            leaves[cell] = leaf_of(&tree->grid, cell);
        grow(tree->nodes, leaves, count);
        const node *all = tree->nodes;
        tree->noise = 32 * DBL_EPSILON * fmax(fmax(-all->low[0], all->high[0]), fmax(-all->low[1], all->high[1]));
    }
    free(leaves);
    return done;
}

/* Says whether the point was inside already. */
static bool keep_inside(double point[3]) {
    if (point[0] >= 0 && point[1] >= 0 && point[2] >= 0)
        return true;
    double sum = 0;
    for (int k = 0; k < 3; k++) {
        point[k] = point[k] > 0 ? fmin(point[k], 1e100) : 0;
        sum += point[k];
    }
    for (int k = 0; k < 3; k++)
        point[k] = sum > 0 ? point[k] / sum : 1. / 3;
    return false;
}

/* The steps stay in the cell, since the polynomial of a curved side soon folds over outside it. */
wg_hit wg_search_tree_invert(const wg_search_tree *tree, int cell, const double position[2]) {
    wg_hit hit = {cell, {1. / 3, 1. / 3, 1. / 3}, INFINITY};
    const int steps = wg_root_of(&tree->grid, cell)->bulges ? NEWTON_STEPS : 1;
    bool inside = false;
    for (int step = 0;; step++) {
        const wg_place place = wg_grid_place(&tree->grid, cell, hit.point);
        const double dx = position[0] - place.position[0], dy = position[1] - place.position[1], before = hit.distance;
        hit.distance = sqrt(dx * dx + dy * dy);
        if (inside && (steps == 1 || hit.distance <= tree->noise))
            hit.distance = 0;
        if (hit.distance == 0 || step == steps || fabs(hit.distance - before) < 1e-3 * hit.distance)
            return hit;
        const double a = creal(place.jacobian[0][0]), b = creal(place.jacobian[0][1]), c = creal(place.jacobian[1][0]),
                     d = creal(place.jacobian[1][1]), determinant = a * d - b * c;
        hit.point[1] += (d * dx - b * dy) / determinant;
        hit.point[2] += (a * dy - c * dx) / determinant;
        hit.point[0] = 1 - hit.point[1] - hit.point[2];
        inside = keep_inside(hit.point);
    }
}

static bool is_near(const node *box, const double position[2], double distance) {
    return position[0] >= box->low[0] - distance && position[0] <= box->high[0] + distance &&
           position[1] >= box->low[1] - distance && position[1] <= box->high[1] + distance;
}

bool wg_search_tree_find(const wg_search_tree *tree, const double position[2], wg_hit *best) {
    bool found = false;
    const node *end = tree->nodes + 2 * (size_t)tree->nodes->count - 1;
    for (const node *at = tree->nodes; at < end && best->distance > 0;) {
        if (!is_near(at, position, best->distance)) {
            at += 2 * (size_t)at->count - 1;
            continue;
        }
        if (at->count == 1) {
            const wg_hit hit = wg_search_tree_invert(tree, at->cell, position);
            if (hit.distance < best->distance) {
                *best = hit;
                found = true;
            }
        }
        at++;
    }
    return found;
}

int wg_search_tree_next(const wg_search_tree *tree, const double low[2], const double high[2], size_t *cursor) {
    while (*cursor < 2 * (size_t)tree->nodes->count - 1) {
        const node *at = &tree->nodes[*cursor];
        const bool meets = low[0] < at->high[0] && high[0] > at->low[0] && low[1] < at->high[1] && high[1] > at->low[1];
        *cursor += meets ? 1 : 2 * (size_t)at->count - 1;
        if (meets && at->count == 1)
            return at->cell;
    }
    return -1;
}
