#include "assemble/builder.h"

#include "base/lanes.h"

#include <string.h>

bool wg_builder_open(wg_builder *builder, const wg_space *space, wg_pool *pool) {
    const wg_table *largest = space->tables->made[space->max_order + 1][WG_RULE_MATRIX];
    size_t points = (size_t)largest->point_count, functions = (size_t)largest->function_count;
    builder->space = space;
    bool done =
        WG_TAKE(pool, builder->points, largest->pack_count) && WG_TAKE(pool, builder->work, 2 * points * functions);
    for (int part = 0; part < 2; part++)
        done = done && WG_TAKE(pool, builder->couplings[part], points) &&
               WG_TAKE(pool, builder->mass[part], functions * functions) &&
               WG_TAKE(pool, builder->rest[part], functions * functions);
    return done;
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
            corners[k + 1][i] = builder->points[0].jacobian[i][k].re[0];
    builder->flat_form = form;
    return wg_quadratic_prepare((const double(*)[2])corners, &builder->quadratic);
}

static int form_count(const wg_builder *builder) {
    return builder->route == WG_BY_QUADRATURE ? builder->table->point_count : 1;
}

WG_SPECIALISED wg_form form_at(const wg_builder *builder, int point) {
    return builder->route == WG_BY_PAPER ? *builder->flat_form
                                         : wg_form_in_lane(&builder->points[point / WG_LANES].forms, point % WG_LANES);
}

/* Returns WG_REAL if the imaginary part vanishes, and then leaves it unwritten. */
static wg_scalar integrate(wg_builder *builder, double *const parts[2]) {
    const wg_physics *physics = builder->space->physics;
    wg_scalar scalar = WG_REAL;
    for (int point = 0; point < form_count(builder) && scalar == WG_REAL; point++)
        for (int a = 0; a < WG_COMPONENTS; a++)
            for (int b = 0; b < WG_COMPONENTS; b++)
                if (builder->couplings[1][point].at[a][b] != 0)
                    scalar = WG_COMPLEX;
    for (size_t part = 0; part < scalar; part++)
        if (builder->route == WG_BY_PAPER)
            wg_quadratic_matrix(&builder->quadratic, builder->couplings[part], parts[part]);
        else if (builder->route == WG_BY_INTEGRALS)
            wg_matrix_uniform(builder->table, builder->couplings[part], builder->wanted, parts[part]);
        else
            wg_matrix_varying(builder->table, builder->couplings[part], builder->wanted,
                              physics->symmetric && !physics->quadratic, builder->work, parts[part]);
    return scalar;
}

static void clear_couplings(wg_builder *builder) {
    for (int part = 0; part < 2; part++)
        memset(builder->couplings[part], 0, form_count(builder) * sizeof(wg_couplings));
}

static void couple(wg_builder *builder, int point, int a, int b, double complex value) {
    builder->couplings[0][point].at[a][b] += creal(value);
    builder->couplings[1][point].at[a][b] += cimag(value);
}

static void integrate_mass(wg_builder *builder) {
    const wg_form first = form_at(builder, 0);
    builder->q_is_multiple = first.p.at[0][0] != 0;
    builder->q_ratio = builder->q_is_multiple ? first.q.at[0][0] / first.p.at[0][0] : 0;
    clear_couplings(builder);
    for (int point = 0; point < form_count(builder); point++) {
        const wg_form form = form_at(builder, point);
        double noise = 1e-30 * (wg_abs2(form.q.at[0][0]) + wg_abs2(form.q.at[1][1]));
        for (int a = 0; a < 2; a++)
            for (int b = 0; b < 2; b++) {
                couple(builder, point, a, b, form.p.at[a][b]);
                builder->q_is_multiple &= wg_abs2(form.q.at[a][b] - builder->q_ratio * form.p.at[a][b]) <= noise;
            }
    }
    builder->mass_scalar = integrate(builder, builder->mass);
}

void wg_builder_visit(wg_builder *builder, int cell, int order, const bool *wanted) {
    const wg_space *space = builder->space;
    builder->wanted = wanted;
    builder->table = space->tables->made[order][WG_RULE_MATRIX];
    if (wg_physics_tabulate(space->physics, &space->grid, cell, builder->table, builder->points) > 0)
        builder->route = WG_BY_QUADRATURE;
    else
        builder->route = order == 2 && prepare_paper(builder, cell) ? WG_BY_PAPER : WG_BY_INTEGRALS;
    integrate_mass(builder);
}

/* In d = (grad psi + beta phi_t, curl) and v = (phi_t, psi), the components 0 and 1 are phi_t, 2 is the curl, 3 and 4
 * are grad psi, and 5 is psi. */
static wg_scalar integrate_rest(wg_builder *builder, const wg_powers *powers) {
    const double complex plain = powers->of[0], by_beta = powers->of[1];
    clear_couplings(builder);
    for (int point = 0; point < form_count(builder); point++) {
        const wg_form form = form_at(builder, point);
        couple(builder, point, 2, 2, plain * form.p.at[2][2]);
        couple(builder, point, 5, 5, -plain * form.q.at[2][2]);
        for (int k = 0; k < 4 && !builder->q_is_multiple; k++)
            couple(builder, point, k / 2, k % 2, -plain * form.q.at[k / 2][k % 2]);
        for (int a = 0; a < 2 && builder->space->physics->quadratic; a++) {
            couple(builder, point, a, 2, by_beta * form.p.at[a][2]);
            couple(builder, point, 2, a, by_beta * form.p.at[2][a]);
            couple(builder, point, 3 + a, 2, plain * form.p.at[a][2]);
            couple(builder, point, 2, 3 + a, plain * form.p.at[2][a]);
            couple(builder, point, a, 5, -plain * form.q.at[a][2]);
            couple(builder, point, 5, a, -plain * form.q.at[2][a]);
        }
    }
    return integrate(builder, builder->rest);
}

/* Where the rows of a block come from. */
typedef struct {
    int in_mass[WG_MAX_FUNCTIONS];
    double weights[2][2 * WG_MAX_FUNCTIONS]; /* [block of the column][row]: of M, with the row's sign */
} sources;

WG_SPECIALISED double complex entry_of(wg_scalar scalar, double *const parts[2], size_t index) {
    return scalar == WG_REAL ? parts[0][index] : wg_complex(parts[0][index], parts[1][index]);
}

/* `given` says whether M and the rest are complex. */
WG_SPECIALISED void compose(wg_scalar scalar, wg_scalar given, const wg_builder *builder, const wg_selection *selection,
                            const sources *from, int rows, bool lower, double *restrict block) {
    size_t n = (size_t)builder->table->function_count, height = wg_block_height(scalar, rows);
    size_t count = (size_t)selection->count;
    for (size_t j = 0; j < count; j++, block += height) {
        size_t in_rest = n * selection->functions[j], in_mass = n * from->in_mass[j];
        const double *weights = from->weights[builder->table->functions[selection->functions[j]].block];
        WG_LANES_AT(block + height - WG_LANES) = (wg_lanes){0};
        for (size_t i = lower ? j - j % WG_LANES : 0; i < count; i++) {
            double complex mass = entry_of(given, builder->mass, in_mass + from->in_mass[i]);
            double complex rest = entry_of(given, builder->rest, in_rest + selection->functions[i]);
            double complex weighted = scalar == WG_REAL  ? weights[i] * creal(mass)
                                      : given == WG_REAL ? wg_get(scalar, weights, i) * creal(mass)
                                                         : wg_get(scalar, weights, i) * mass;
            wg_put(scalar, block, i, selection->signs[j] * (weighted + selection->signs[i] * rest));
        }
    }
}

void wg_builder_corner(wg_builder *builder, const wg_powers *powers, const wg_selection *selection, wg_scalar scalar,
                       int rows, bool lower, double *block) {
    const wg_table *table = builder->table;
    wg_scalar rest_scalar = integrate_rest(builder, powers);
    if (rest_scalar != builder->mass_scalar)
        memset(rest_scalar == WG_REAL ? builder->rest[1] : builder->mass[1], 0,
               (size_t)table->function_count * table->function_count * sizeof(double));
    const double complex by_axial_count[3] = {
        powers->of[2] - (builder->q_is_multiple ? powers->of[0] * builder->q_ratio : 0), powers->of[1], powers->of[0]};
    sources from;
    for (int i = 0; i < selection->count; i++) {
        const wg_function *function = &table->functions[selection->functions[i]];
        from.in_mass[i] = function->block == WG_AXIAL ? function->partner : selection->functions[i];
        for (int column = 0; column < 2; column++)
            wg_put(scalar, from.weights[column], i, selection->signs[i] * by_axial_count[function->block + column]);
    }
    if (scalar == WG_REAL)
        compose(WG_REAL, WG_REAL, builder, selection, &from, rows, lower, block);
    else if (rest_scalar == WG_REAL && builder->mass_scalar == WG_REAL)
        compose(WG_COMPLEX, WG_REAL, builder, selection, &from, rows, lower, block);
    else
        compose(WG_COMPLEX, WG_COMPLEX, builder, selection, &from, rows, lower, block);
}

void wg_builder_matrix(wg_builder *builder, const wg_powers *powers, const wg_selection *selection, wg_scalar scalar,
                       double *block) {
    wg_builder_corner(builder, powers, selection, scalar, selection->count, false, block);
}

void wg_builder_mass(const wg_builder *builder, const wg_selection *selection, wg_scalar scalar, double *block) {
    size_t height = wg_block_height(scalar, selection->count), count = (size_t)selection->count;
    for (size_t j = 0; j < count; j++, block += height) {
        memset(block, 0, height * sizeof *block);
        for (size_t part = 0; part < scalar && part < builder->mass_scalar; part++) {
            const double *column =
                builder->mass[part] + (size_t)builder->table->function_count * selection->functions[j];
            for (size_t i = 0; i < count; i++)
                block[scalar * i + part] = selection->signs[i] * selection->signs[j] * column[selection->functions[i]];
        }
    }
}
