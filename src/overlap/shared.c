/* Overlaps of two results on one grid. */
#include "overlap/integrals.h"

static bool same_numbers(const void *a, const void *b, size_t bytes) {
    for (size_t k = 0; k < bytes / sizeof(double); k++)
        if (((const double *)a)[k] != ((const double *)b)[k])
            return false;
    return true;
}

static bool same_root(const wg_root *a, const wg_root *b) {
    if (!same_numbers(a->corners, b->corners, sizeof a->corners) || !a->offsets != !b->offsets ||
        (a->offsets && !same_numbers(a->offsets, b->offsets, 3 * sizeof *a->offsets)))
        return false;
    for (int k = 0; k < 3; k++)
        for (int step = 1; step < 4; step++)
            if (!same_numbers(wg_root_side_point(a, k, step / 4.0).position,
                              wg_root_side_point(b, k, step / 4.0).position, 2 * sizeof(double)))
                return false;
    return true;
}

bool wg_share_grid(const wgmode_result *a, const wgmode_result *b) {
    const wg_grid *one = &a->stage->space.grid, *other = &b->stage->space.grid;
    const wg_symmetry *first = &a->physics.symmetry, *second = &b->physics.symmetry;
    bool same = one->cell_count == other->cell_count && first->image_count == second->image_count;
    for (int k = 0; same && k < first->image_count; k++)
        same = same_numbers(&first->images[k], &second->images[k], offsetof(wg_image, sign));
    for (int cell = 0; same && cell < one->cell_count; cell++)
        same = same_numbers(one->cells[cell].corners, other->cells[cell].corners, sizeof one->cells->corners) &&
               same_root(wg_root_of(one, cell), wg_root_of(other, cell));
    return same;
}

/* The images add up to a factor: their number if both sides have the same walls for mirrors, else 0. */
static double image_factor(const wg_party sides[2]) {
    const wg_symmetry *first = &sides[0].result->physics.symmetry, *second = &sides[1].result->physics.symmetry;
    double factor = 0;
    for (int k = 0; k < first->image_count; k++)
        factor += first->images[k].sign * second->images[k].sign;
    return factor;
}

static void add_cell(wg_party sides[2], int cell, const wg_table *rule, double factor, wg_cross_sums *sums) {
    const bool in_window = !wg_root_of(wg_party_grid(sides), cell)->offsets;
    for (int k = 0; k < rule->point_count; k++) {
        wg_party_visit(&sides[1], cell, rule->points[k]);
        wg_cross_add(sums, sides, factor * rule->weights[k] * wg_party_visit(&sides[0], cell, rule->points[k]),
                     in_window);
    }
}

bool wg_integrate_shared(wg_party sides[2], wg_pool *pool, wg_cross_sums *sums, double *error) {
    const wg_grid *grids[2] = {wg_party_grid(&sides[0]), wg_party_grid(&sides[1])};
    const double factor = image_factor(sides);
    wg_cross_sums rough, finer; /* over the cells where the integrand is no polynomial */
    if (!wg_cross_open(&rough, sides, pool) || !wg_cross_open(&finer, sides, pool))
        return false;
    for (int cell = 0; cell < grids[0]->cell_count; cell++) {
        const wg_space *higher = &sides[grids[1]->cells[cell].order > grids[0]->cells[cell].order].result->stage->space;
        bool exact = wg_physics_is_uniform(&sides[0].result->physics, grids[0], cell) &&
                     wg_physics_is_uniform(&sides[1].result->physics, grids[1], cell);
        add_cell(sides, cell, wg_cell_table(higher, cell, WG_RULE_MATRIX), factor, exact ? sums : &rough);
        if (!exact)
            add_cell(sides, cell, wg_cell_table(higher, cell, WG_RULE_QUARTIC), factor, &finer);
    }
    for (size_t k = 0; k < sums->size; k++)
        sums->by_electric[k] += rough.by_electric[k];
    *error = wg_cross_distance(&rough, &finer, sides);
    return true;
}
