#include "assemble/space.h"

#include "assemble/gauge.h"
#include "base/error.h"

#include <limits.h>

enum { UNUSED = -1, NOT_YET = -2 };

typedef struct {
    wg_space *space;
    wg_gauge gauge;
    int (*at_vertex)[2]; /* by block */
    int *first_on_side;  /* on the side that leads its edge: that of the first function above level 1 */
    int *whitney_on_side;
} numbering;

bool wg_side_is_fixed(const wg_space *space, int side) {
    wg_side_kind kind = space->grid.marks[side];
    return kind != WG_SIDE_INNER && (kind == WG_SIDE_PMC) == (space->physics->field == WGMODE_FIELD_H);
}

int wg_side_order(const wg_grid *grid, int side) {
    int own = grid->cells[side / 3].order;
    int other = grid->across[side] < 0 ? own : grid->cells[grid->across[side] / 3].order;
    return own < other ? own : other;
}

/* Numbers go out at first use, so that the unknowns of neighbouring cells lie close in memory. */
static int claim(numbering *n, int *slot, int count) {
    if (*slot == NOT_YET) {
        *slot = n->space->size;
        n->space->size += count;
    }
    return *slot;
}

static int shared_unknown(numbering *n, int cell, const wg_function *function, signed char *sign) {
    const wg_grid *grid = &n->space->grid;
    int side = 3 * cell + function->where;
    if (function->support == WG_AT_CORNER) {
        int vertex = grid->vertex_of[side];
        if (function->block == WG_TRANSVERSE)
            vertex = n->gauge.potential_of[vertex];
        return vertex < 0 ? UNUSED : claim(n, &n->at_vertex[vertex][function->block], 1);
    }
    int order = wg_side_order(grid, side), leader = wg_leading_side(grid, side);
    if (function->level > order || wg_side_is_fixed(n->space, side))
        return UNUSED;
    if (leader != side && function->level % 2 == 1)
        *sign = -1;
    if (function->level == 1)
        return n->gauge.in_forest[side] ? UNUSED : claim(n, &n->whitney_on_side[leader], 1);
    /* The axial functions are eliminated first. Until then a gradient has neff^2 - n^2 on the diagonal, which is nearly
     * 0 where the search starts. */
    int first = claim(n, &n->first_on_side[leader], 2 * (order - 1));
    return first + (function->block == WG_AXIAL ? 0 : order - 1) + function->level - 2;
}

static void number_rows(numbering *n, bool interior) {
    wg_space *space = n->space;
    for (int cell = 0; cell < space->grid.cell_count; cell++) {
        const wg_table *table = wg_cell_table(space, cell, WG_RULE_MATRIX);
        for (int k = 0; k < table->function_count; k++) {
            const wg_function *function = &table->functions[k];
            if ((function->support == WG_INSIDE) != interior)
                continue;
            size_t row = space->first_row[cell] + k;
            space->signs[row] = 1;
            int unknown = !interior                 ? shared_unknown(n, cell, function, &space->signs[row])
                          : space->physics->koshiba ? UNUSED
                                                    : space->size++;
            space->unknown_of[row] = unknown;
            if (unknown >= 0)
                space->is_axial[unknown] = function->block == WG_AXIAL;
        }
    }
}

static bool number_unknowns(wg_space *space, wg_pool *scratch) {
    const wg_grid *grid = &space->grid;
    int sides = 3 * grid->cell_count;
    numbering n = {.space = space};
    if (!wg_gauge_create(space, scratch, &n.gauge) || !WG_TAKE(scratch, n.at_vertex, grid->vertex_count) ||
        !WG_TAKE(scratch, n.first_on_side, sides) || !WG_TAKE(scratch, n.whitney_on_side, sides))
        return false;
    for (int side = 0; side < sides; side++) {
        int *slots = n.at_vertex[grid->vertex_of[side]];
        n.first_on_side[side] = n.whitney_on_side[side] = slots[WG_TRANSVERSE] = slots[WG_AXIAL] = NOT_YET;
    }
    for (int side = 0; side < sides; side++)
        if (wg_side_is_fixed(space, side))
            n.at_vertex[grid->vertex_of[side]][WG_AXIAL] = n.at_vertex[grid->vertex_of[wg_next_side(side)]][WG_AXIAL] =
                UNUSED;
    number_rows(&n, false);
    space->shared_size = space->size;
    number_rows(&n, true);
    return true;
}

wgmode_status wg_space_create(const wg_physics *physics, const wg_grid *grid, wg_tables *tables, wg_pool *pool,
                              wg_space *space, wgmode_error *error) {
    *space = (wg_space){.physics = physics, .tables = tables, .grid = *grid};
    if (!WG_TAKE(pool, space->first_row, (size_t)grid->cell_count + 1))
        return WG_NO_MEMORY(error);
    for (int cell = 0; cell < grid->cell_count; cell++) {
        int order = grid->cells[cell].order;
        space->first_row[cell + 1] = space->first_row[cell] + wg_function_count(order);
        space->max_order = order > space->max_order ? order : space->max_order;
    }
    size_t rows = wg_row_count(space);
    /* ARPACK indexes three complex vectors of twice this length with 32 bits. */
    if (rows > INT_MAX / 12)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "the problem has over %d basis functions: use a coarser mesh",
                       INT_MAX / 12);
    wg_pool scratch = {0};
    bool done = wg_tables_reach(tables, space->max_order) && WG_TAKE(pool, space->unknown_of, rows) &&
                WG_TAKE(pool, space->signs, rows) && WG_TAKE(pool, space->is_axial, rows) &&
                number_unknowns(space, &scratch);
    wg_pool_release(&scratch);
    return done ? WGMODE_OK : WG_NO_MEMORY(error);
}
