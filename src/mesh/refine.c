#include "mesh/refine.h"

#include <math.h>
#include <string.h>

/* A cell's points: its corners are 0 to 2, and the cut on side k is CUT + k. */
enum { CUT = 3, POINTS = 6 };

typedef struct {
    int count;
    int children[4][3];
} pattern;

void wg_cut_side(const wg_grid *grid, int side, double place, double *cuts) {
    cuts[side] = place;
    if (grid->across[side] >= 0)
        cuts[grid->across[side]] = 1 - place;
}

static double distance_between(const wg_grid *grid, int cell, double points[POINTS][3], int a, int b) {
    wg_place at = wg_grid_place(grid, cell, (const double[]){1. / 3, 1. / 3, 1. / 3});
    double du = points[b][1] - points[a][1], dv = points[b][2] - points[a][2];
    return hypot(cabs(at.jacobian[0][0] * du + at.jacobian[0][1] * dv),
                 cabs(at.jacobian[1][0] * du + at.jacobian[1][1] * dv));
}

static pattern choose_pattern(const wg_grid *grid, int cell, const double *cuts, double points[POINTS][3]) {
    int count = (cuts[0] > 0) + (cuts[1] > 0) + (cuts[2] > 0), a = 0;
    if (count == 0)
        return (pattern){1, {{0, 1, 2}}};
    if (count == 3)
        return (pattern){4, {{0, CUT, CUT + 2}, {CUT, 1, CUT + 1}, {CUT + 2, CUT + 1, 2}, {CUT, CUT + 1, CUT + 2}}};
    /* Side a is the odd one out. */
    while ((cuts[a] > 0) != (count == 1))
        a++;
    int b = (a + 1) % 3, c = (a + 2) % 3;
    if (count == 1)
        return (pattern){2, {{a, CUT + a, c}, {CUT + a, b, c}}};
    if (distance_between(grid, cell, points, a, CUT + b) <= distance_between(grid, cell, points, b, CUT + c))
        return (pattern){3, {{c, CUT + c, CUT + b}, {a, b, CUT + b}, {a, CUT + b, CUT + c}}};
    return (pattern){3, {{c, CUT + c, CUT + b}, {a, b, CUT + c}, {b, CUT + b, CUT + c}}};
}

static void make_children(const wg_grid *grid, int cell, const pattern *shape, double points[POINTS][3],
                          wg_refinement *out) {
    const wg_cell *parent = &grid->cells[cell];
    for (int k = 0; k < shape->count; k++) {
        int index = out->grid.cell_count++;
        wg_cell *child = &out->grid.cells[index];
        *child = *parent;
        out->parent_of[index] = cell;
        for (int corner = 0; corner < 3; corner++) {
            int point = shape->children[k][corner];
            out->corner_of[3 * index + corner] = point < CUT ? 3 * cell + point : -1;
            for (int i = 0; i < 3; i++)
                child->corners[corner][i] = points[point][0] * parent->corners[0][i] +
                                            points[point][1] * parent->corners[1][i] +
                                            points[point][2] * parent->corners[2][i];
        }
    }
}

/* Joins the children to each other, and notes in pieces[old side][half] the new sides that make up the old ones. */
static void join_children(int cell, const pattern *shape, const double *cuts, int (*pieces)[2], wg_grid *fine) {
    int side_between[POINTS][POINTS], first = fine->cell_count - shape->count;
    memset(side_between, -1, sizeof side_between);
    for (int side = 0; side < 3 * shape->count; side++)
        side_between[shape->children[side / 3][side % 3]][shape->children[side / 3][(side + 1) % 3]] = 3 * first + side;
    for (int from = 0; from < POINTS; from++)
        for (int to = 0; to < POINTS; to++)
            if (side_between[from][to] >= 0)
                fine->across[side_between[from][to]] = side_between[to][from];
    for (int k = 0; k < 3; k++) {
        int end = (k + 1) % 3;
        pieces[3 * cell + k][0] = side_between[k][cuts[k] > 0 ? CUT + k : end];
        pieces[3 * cell + k][1] = side_between[cuts[k] > 0 ? CUT + k : k][end];
    }
}

bool wg_refine(const wg_grid *grid, const double *cuts, wg_pool *pool, wg_refinement *refinement) {
    size_t count = (size_t)grid->cell_count;
    for (int side = 0; side < 3 * grid->cell_count; side++)
        count += cuts[side] > 0;
    wg_grid *fine = &refinement->grid;
    *fine = *grid;
    fine->cell_count = 0;
    int(*pieces)[2];
    if (!WG_TAKE(pool, fine->cells, count) || !WG_TAKE(pool, fine->across, 3 * count) ||
        !WG_TAKE(pool, fine->marks, 3 * count) || !WG_TAKE(pool, refinement->parent_of, count) ||
        !WG_TAKE(pool, refinement->corner_of, 3 * count) || !WG_TAKE(pool, pieces, 3 * (size_t)grid->cell_count))
        return false;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        const double *own = cuts + 3 * (size_t)cell;
        double points[POINTS][3] = {
            {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1 - own[0], own[0], 0}, {0, 1 - own[1], own[1]}, {own[2], 0, 1 - own[2]}};
        pattern shape = choose_pattern(grid, cell, own, points);
        make_children(grid, cell, &shape, points, refinement);
        join_children(cell, &shape, own, pieces, fine);
    }
    for (int side = 0; side < 3 * grid->cell_count; side++)
        for (int half = 0; half < 2; half++) {
            fine->marks[pieces[side][half]] = grid->marks[side];
            fine->across[pieces[side][half]] = grid->across[side] < 0 ? -1 : pieces[grid->across[side]][1 - half];
        }
    return wg_grid_find_vertices(fine, pool);
}
