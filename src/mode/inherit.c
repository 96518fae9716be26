#include "mode/inherit.h"

#include "mesh/refine.h"

#include <string.h>

static bool same_triangles(const wg_grid *a, const wg_grid *b) {
    size_t sides = 3 * (size_t)a->cell_count;
    if (a->root_count != b->root_count || a->cell_count != b->cell_count ||
        memcmp(a->across, b->across, sides * sizeof *a->across) != 0 || memcmp(a->marks, b->marks, sides) != 0)
        return false;
    for (int cell = 0; cell < a->cell_count; cell++) {
        if (a->cells[cell].root != b->cells[cell].root || wg_root_of(a, cell)->patch != wg_root_of(b, cell)->patch)
            return false;
        for (int k = 0; k < 9; k++)
            if (a->cells[cell].corners[k / 3][k % 3] != b->cells[cell].corners[k / 3][k % 3])
                return false;
    }
    return true;
}

bool wg_can_inherit(const wgmode_result *result) {
    const wgmode_options *options = &result->options;
    const wgmode_result *previous = options->previous;
    return previous && options->tolerance > 0 && previous->options.tolerance == options->tolerance &&
           !previous->summary.shortfall && previous->summary.unknowns <= options->max_unknowns &&
           same_triangles(&previous->drawn, &result->drawn);
}

bool wg_inherit_cells(const wgmode_result *previous, wg_pool *pool, wg_grid *grid) {
    const wg_grid *refined = &previous->stage->space.grid;
    wg_root *roots = grid->roots;
    if (refined->root_count != grid->root_count)
        return true;
    if (!wg_grid_copy(refined, pool, grid))
        return false;
    grid->roots = roots;
    return true;
}
