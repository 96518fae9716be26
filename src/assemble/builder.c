#include "assemble/builder.h"

bool wg_builder_open(wg_builder *builder, const wg_space *space, wg_pool *pool) {
    const wg_table *largest = space->tables->made[space->max_order + 1][WG_RULE_MATRIX];
    size_t points = (size_t)largest->point_count, functions = (size_t)largest->function_count;
    builder->space = space;
    return WG_TAKE(pool, builder->points, points) && WG_TAKE(pool, builder->couplings[0], points) &&
           WG_TAKE(pool, builder->couplings[1], points) && WG_TAKE(pool, builder->work, points * functions) &&
           WG_TAKE(pool, builder->whole, functions * functions);
}

/* The corners are taken relative to the first, which keeps the digits of a tiny cell. */
static bool prepare_paper(wg_builder *builder, int cell) {
    const wg_physics *physics = builder->space->physics;
    const wg_grid *grid = &builder->space->grid;
    const wg_form *form = &physics->fillings[wg_root_of(grid, cell)->patch].form;
    if (wg_form_couples_z(form) || wg_root_of(grid, cell)->offsets)
        return false;

    double corners[3][2] = {{0}};
    for (int k = 0; k < 2; k++)
        for (int i = 0; i < 2; i++)
            corners[k + 1][i] = creal(builder->points[0].jacobian[i][k]);
    builder->flat_form = form;
    return wg_quadratic_prepare((const double(*)[2])corners, &builder->quadratic);
}

void wg_builder_visit(wg_builder *builder, int cell, int order) {
    const wg_space *space = builder->space;
    builder->table = space->tables->made[order][WG_RULE_MATRIX];
    if (wg_physics_tabulate(space->physics, &space->grid, cell, builder->table, builder->points) > 0)
        builder->route = WG_BY_QUADRATURE;
    else
        builder->route = order == 2 && prepare_paper(builder, cell) ? WG_BY_PAPER : WG_BY_INTEGRALS;
}

static void split_couplings(wg_builder *builder, const wg_powers *powers) {
    for (int k = 0; k < (builder->route == WG_BY_QUADRATURE ? builder->table->point_count : 1); k++) {
        double complex couplings[WG_COMPONENTS][WG_COMPONENTS];
        wg_form_couplings(builder->route == WG_BY_PAPER ? builder->flat_form : &builder->points[k].form, powers,
                          couplings);
        for (int a = 0; a < WG_COMPONENTS; a++)
            for (int b = 0; b < WG_COMPONENTS; b++) {
                builder->couplings[0][k].at[a][b] = creal(couplings[a][b]);
                builder->couplings[1][k].at[a][b] = cimag(couplings[a][b]);
            }
    }
}

void wg_builder_matrix(wg_builder *builder, const wg_powers *powers, const wg_selection *selection, wg_scalar scalar,
                       double *matrix) {
    split_couplings(builder, powers);
    size_t count = (size_t)selection->count, whole_size = (size_t)builder->table->function_count;
    for (size_t part = 0; part < scalar; part++) {
        if (builder->route == WG_BY_PAPER)
            wg_quadratic_matrix(&builder->quadratic, builder->couplings[part], builder->whole);
        else if (builder->route == WG_BY_INTEGRALS)
            wg_matrix_uniform(builder->table, builder->couplings[part], builder->whole);
        else
            wg_matrix_varying(builder->table, builder->couplings[part], builder->work, builder->whole);
        for (size_t j = 0; j < count; j++) {
            const double *column = builder->whole + whole_size * selection->functions[j];
            for (size_t i = 0; i < count; i++)
                matrix[scalar * (i + count * j) + part] =
                    selection->signs[i] * selection->signs[j] * column[selection->functions[i]];
        }
    }
}
