#include "mode/inherit.h"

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

const wg_grid *wg_inherited_grid(const wgmode_result *result) {
    const wgmode_result *previous = result->options.previous;
    bool fits = previous && previous->options.tolerance == result->options.tolerance && !previous->summary.shortfall &&
                previous->summary.unknowns <= result->options.max_unknowns &&
                same_triangles(&previous->drawn, &result->drawn);
    return fits ? &previous->stage->space.grid : NULL;
}

bool wg_same_cells(const wg_grid *a, const wg_grid *b) {
    bool same = same_triangles(a, b);
    for (int cell = 0; same && cell < a->cell_count; cell++)
        same = a->cells[cell].order == b->cells[cell].order;
    return same;
}

bool wg_same_final_grid(const wgmode_result *a, const wgmode_result *b) {
    return a->layers.first == b->layers.first && a->layers.total == b->layers.total &&
           a->layers.turn == b->layers.turn && wg_same_cells(&a->stage->space.grid, &b->stage->space.grid);
}
