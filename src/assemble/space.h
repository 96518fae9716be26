/* The unknowns on a grid. A row is one basis function of one cell. Shared unknowns come first, then each cell's
 * interior ones. An edge has the lower order of its two cells. */
#ifndef WG_ASSEMBLE_SPACE_H
#define WG_ASSEMBLE_SPACE_H

#include "assemble/physics.h"

typedef struct {
    const wg_physics *physics;
    const wg_tables *tables;
    wg_grid grid;
    int max_order;
    int size, shared_size;
    size_t *first_row;  /* [cell_count + 1] */
    int *unknown_of;    /* [row]: -1 where the function is not in use */
    signed char *signs; /* [row] */
    bool *is_axial;     /* [size] */
} wg_space;

wgmode_status wg_space_create(const wg_physics *physics, const wg_grid *grid, wg_tables *tables, wg_pool *pool,
                              wg_space *space, wgmode_error *error);

/* Whether the tangential part of the field solved for vanishes on a side. */
bool wg_side_is_fixed(const wg_space *space, int side);
int wg_side_order(const wg_grid *grid, int side);

static inline const wg_table *wg_cell_table(const wg_space *space, int cell, wg_rule rule) {
    return space->tables->made[space->grid.cells[cell].order][rule];
}

static inline size_t wg_row_count(const wg_space *space) {
    return space->first_row[space->grid.cell_count];
}

#endif
