#include "mode/quantities.h"

#include "mode/balance.h"
#include "mode/view.h"

#include <math.h>

/* Integrals of one mode, with lengths times k0. */
typedef struct {
    double squares[3], fourth_power; /* of the components of E, and of |E| */
    double cross;                    /* of Re Ex conj(Ey) */
    double complex power;
    double power_modulus;
    double *patch_powers;
} integrals;

WG_VECTORISED static void add_cell(const wg_view *view, int patch, int mode, integrals *sum) {
    wg_lanes squares[3] = {{0}}, fourth_powers = {0}, crosses = {0}, moduli = {0};
    wg_pack powers = wg_spread(0);
    for (int pack = 0; pack < view->table->pack_count; pack++) {
        const wg_point_pack *at = wg_view_points(view, pack);
        wg_states x = wg_view_states(view, view->right, pack, mode), flux = wg_fluxes(&at->forms, &x);
        wg_pack weight = wg_table_weights(view->table, pack), E[3];
        wg_pack power = wg_weighted(weight, wg_power_density(&x, &flux));
        wg_electric_field(view->fields->space->physics->field, at, &x, &flux, E);
        wg_lanes area = weight.re * at->determinant.re, intensity = {0};
        for (int k = 0; k < 3; k++) {
            intensity += wg_square(E[k]).re;
            squares[k] += area * wg_square(E[k]).re;
        }
        crosses += area * wg_times(E[0], wg_conjugate(E[1])).re;
        fourth_powers += area * intensity * intensity;
        powers = wg_plus(powers, power);
        moduli += wg_modulus(power).re;
    }
    for (int k = 0; k < 3; k++)
        sum->squares[k] += WG_LANES_SUM(squares[k]);
    sum->cross += WG_LANES_SUM(crosses);
    sum->fourth_power += WG_LANES_SUM(fourth_powers);
    sum->power += wg_total(powers);
    sum->power_modulus += WG_LANES_SUM(moduli);
    sum->patch_powers[patch] += creal(wg_total(powers));
}

/* From the mesh to the whole guide. */
static void unfold(integrals *sum, const wg_physics *physics) {
    int images = physics->symmetry.image_count;
    wg_unfold_squares(&physics->symmetry, sum->squares, sum->cross);
    sum->fourth_power *= images;
    sum->power *= images;
    sum->power_modulus *= images;
    for (int patch = 0; patch < physics->patch_count; patch++)
        sum->patch_powers[patch] *= images;
}

static bool describe(const integrals *sum, double complex beta, double k0, const wgmode_mesh *mesh, wg_pool *pool,
                     wgmode_mode *mode) {
    bool propagates = wg_propagates(beta, creal(sum->power) / sum->power_modulus);
    double intensity = sum->squares[0] + sum->squares[1] + sum->squares[2], *fractions;
    if (!WG_TAKE(pool, fractions, mesh->region_count))
        return false;
    for (int patch = 0; patch < mesh->patch_count; patch++)
        for (int k = 0; k < mesh->patches[patch].region_count; k++)
            fractions[mesh->patches[patch].regions[k]] +=
                propagates ? sum->patch_powers[patch] / creal(sum->power) : NAN;
    mode->power_fraction = fractions;
    mode->neff = (wgmode_complex){creal(beta), cimag(beta)};
    mode->loss_db_per_cm = 20 / M_LN10 * k0 * 1e4 * cimag(beta);
    mode->te_fraction = sum->squares[0] / (sum->squares[0] + sum->squares[1]);
    mode->area_um2 = intensity * intensity / sum->fourth_power / (k0 * k0);
    if (!propagates)
        mode->kind = WGMODE_KIND_EVANESCENT;
    return true;
}

/* A mode that carries no power gets 1 W of the modulus of its complex power density. */
static double amplitude_for_one_watt(const integrals *sum, const wgmode_mode *mode, double k0) {
    double power = mode->kind == WGMODE_KIND_EVANESCENT ? sum->power_modulus : fabs(creal(sum->power));
    return sqrt(2 * wg_vacuum_impedance * k0 * k0 * 1e12 / power);
}

bool wg_measure_modes(wg_fields *fields, const wgmode_mesh *mesh, wg_pool *pool, wgmode_mode *modes) {
    const wg_grid *grid = &fields->space->grid;
    double k0 = fields->space->physics->k0;
    wg_pool scratch = {0};
    wg_view view;
    integrals *sums;
    double complex(*factors)[2];
    bool done = wg_view_open(&view, fields, &scratch) && WG_TAKE(&scratch, sums, fields->count) &&
                WG_TAKE(&scratch, factors, fields->count);
    for (int mode = 0; done && mode < fields->count; mode++)
        done = WG_TAKE(&scratch, sums[mode].patch_powers, mesh->patch_count);
    for (int cell = 0; done && cell < grid->cell_count; cell++) {
        if (wg_root_of(grid, cell)->offsets)
            continue;
        wg_view_visit(&view, cell, WG_RULE_QUARTIC);
        for (int mode = 0; mode < fields->count; mode++)
            add_cell(&view, wg_root_of(grid, cell)->patch, mode, &sums[mode]);
    }
    for (int mode = 0; done && mode < fields->count; mode++) {
        unfold(&sums[mode], fields->space->physics);
        done = describe(&sums[mode], fields->beta[mode], k0, mesh, pool, &modes[mode]);
        factors[mode][0] = factors[mode][1] = amplitude_for_one_watt(&sums[mode], &modes[mode], k0);
    }
    if (done)
        wg_fields_scale(fields, (const double complex(*)[2])factors);
    wg_pool_release(&scratch);
    return done;
}
