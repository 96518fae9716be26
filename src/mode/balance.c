#include "mode/balance.h"

#include "mode/view.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    wg_view view;
    wg_balance *balances;
    wg_components *fluxes;     /* [mode][pack] */
    double complex *moments;   /* [function][mode] */
    double complex *residuals; /* [unknown][mode] */
    double (*row_sizes)[2];    /* [unknown]: of A0 and of A2 */
    double (*norms)[2];        /* [mode]: of the field, and of the power density */
} weighing;

static double size_of(const wg_pack *entry) {
    return sqrt(wg_abs2(wg_lane(entry, 0)));
}

/* The field's norm has the terms Q and beta^2 P of the form. The second is the larger by far in a mode deep below
 * cut-off. */
WG_VECTORISED static void weigh_points(weighing *w, int mode) {
    const wg_view *view = &w->view;
    double complex beta = view->fields->beta[mode];
    wg_pack defects = wg_spread(0), slopes = defects;
    wg_lanes powers = {0}, norms[2] = {{0}};
    for (int pack = 0; pack < view->table->pack_count; pack++) {
        const wg_forms *forms = &wg_view_points(view, pack)->forms;
        wg_states x = wg_view_states(view, view->right, pack, mode), y = wg_view_states(view, view->left, pack, mode);
        wg_states flux = wg_fluxes(forms, &x), slope = wg_slope_fluxes(forms, &x, &flux);
        wg_pack weight = wg_table_weights(view->table, pack), power = wg_power_density(&x, &flux);
        defects = wg_plus(defects, wg_weighted(weight, wg_tested(&y, &flux)));
        slopes = wg_plus(slopes, wg_weighted(weight, wg_tested(&y, &slope)));
        powers += weight.re * power.re;
        norms[0] += weight.re * (wg_modulus(wg_inner(3, flux.v, x.v)).re +
                                 wg_abs2(beta) * wg_modulus(wg_inner(2, slope.d, x.v)).re);
        norms[1] += weight.re * wg_modulus(power).re;
        wg_put_flux(&flux, beta, weight, &w->fluxes[mode * view->table->pack_count + pack]);
    }
    w->balances[mode].defect += wg_total(defects);
    w->balances[mode].slope += wg_total(slopes);
    w->balances[mode].power += WG_LANES_SUM(powers);
    for (int k = 0; k < 2; k++)
        w->norms[mode][k] += WG_LANES_SUM(norms[k]);
}

static void add_residuals(weighing *w, int cell) {
    const wg_space *space = w->view.fields->space;
    const wg_table *table = w->view.table;
    const wg_forms *forms = &w->view.points[0].forms;
    size_t count = (size_t)w->view.fields->count;
    double p_size = size_of(&forms->p[0][0]) + size_of(&forms->p[1][1]);
    double sizes[2] = {size_of(&forms->q[0][0]) + size_of(&forms->q[1][1]), p_size + size_of(&forms->q[2][2])};
    double curl_size = size_of(&forms->p[2][2]);
    wg_table_integrate(table, (int)count, w->fluxes, w->moments);
    for (int k = 0; k < table->function_count; k++) {
        size_t row = space->first_row[cell] + k;
        int unknown = space->unknown_of[row];
        if (unknown < 0)
            continue;
        w->row_sizes[unknown][0] += sizes[table->functions[k].block] + (table->functions[k].has_curl ? curl_size : 0);
        w->row_sizes[unknown][1] += table->functions[k].block == WG_TRANSVERSE ? p_size : 0;
        for (size_t mode = 0; mode < count; mode++)
            w->residuals[unknown * count + mode] += space->signs[row] * w->moments[k * count + mode];
    }
}

static bool weigh_modes(const wg_fields *fields, wg_balance *balances) {
    const wg_space *space = fields->space;
    const wg_table *largest = space->tables->made[space->max_order][WG_RULE_MATRIX];
    size_t count = (size_t)fields->count;
    wg_pool pool = {0};
    weighing w = {.balances = memset(balances, 0, count * sizeof *balances)};
    bool done = wg_view_open(&w.view, fields, &pool) && WG_TAKE(&pool, w.fluxes, count * largest->pack_count) &&
                WG_TAKE(&pool, w.moments, count * largest->function_count) &&
                WG_TAKE(&pool, w.residuals, count * space->size) && WG_TAKE(&pool, w.row_sizes, space->size) &&
                WG_TAKE(&pool, w.norms, count);
    for (int cell = 0; done && count > 0 && cell < space->grid.cell_count; cell++) {
        wg_view_visit(&w.view, cell, WG_RULE_MATRIX);
        for (int mode = 0; mode < fields->count; mode++)
            weigh_points(&w, mode);
        add_residuals(&w, cell);
    }
    for (size_t mode = 0; done && mode < count; mode++) {
        double sum = 0;
        for (size_t unknown = 0; unknown < (size_t)space->size; unknown++)
            sum += wg_abs2(w.residuals[unknown * count + mode]) /
                   (w.row_sizes[unknown][0] + wg_abs2(fields->beta[mode]) * w.row_sizes[unknown][1]);
        balances[mode].residual = sqrt(sum / w.norms[mode][0]);
        balances[mode].power /= w.norms[mode][1];
    }
    wg_pool_release(&pool);
    return done;
}

bool wg_propagates(double complex beta, double power_share) {
    return fabs(creal(beta)) > fabs(cimag(beta)) && fabs(power_share) > 1e-6;
}

bool wg_goes_forward(double complex beta, const wg_balance *balance) {
    return wg_propagates(beta, balance->power) ? balance->power > 0 : cimag(beta) >= 0;
}

/* A lossless problem has real, imaginary or paired complex roots. A part at the level of rounding is none. */
static double complex without_noise(const wg_physics *physics, double complex beta) {
    double noise = physics->hermitian ? 1e-10 * cabs(beta) : 0;
    return wg_complex(fabs(creal(beta)) < noise ? 0 : creal(beta), fabs(cimag(beta)) < noise ? 0 : cimag(beta));
}

bool wg_polish_modes(wg_fields *fields, wg_balance *balances) {
    const wg_physics *physics = fields->space->physics;
    double complex(*factors)[2] = malloc((fields->count + 1) * sizeof *factors);
    bool done = factors && weigh_modes(fields, balances), any_backward = false;
    for (int mode = 0; done && mode < fields->count; mode++) {
        wg_balance *balance = &balances[mode];
        double complex *beta = &fields->beta[mode], step = balance->defect / balance->slope;
        /* The step is large where H circles a conductor in tiny triangles, whose curl term rounds badly. What it leaves
         * is about its square. At a point where two modes merge the slope vanishes, and the quotient says nothing. */
        if (cabs(step) < 1e-2 * cabs(*beta))
            *beta -= step;
        double leftover = wg_abs2(step) / (1 + wg_abs2(*beta));
        if (leftover > balance->residual)
            balance->residual = leftover;
        *beta = without_noise(physics, *beta);
        bool backward = !physics->quadratic && !wg_goes_forward(*beta, balance);
        factors[mode][WG_TRANSVERSE] = 1;
        factors[mode][WG_AXIAL] = backward ? -1 : 1;
        if (backward) {
            *beta = 0 - *beta;
            balance->slope = -balance->slope;
            balance->power = -balance->power;
        }
        any_backward |= backward;
    }
    if (any_backward)
        wg_fields_scale(fields, (const double complex(*)[2])factors);
    free(factors);
    return done;
}
