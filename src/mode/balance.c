#include "mode/balance.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    wg_view view;
    wg_balance *balances;
    double complex *fluxes;    /* [6][point][mode] */
    double complex *moments;   /* [function][mode] */
    double complex *residuals; /* [unknown][mode] */
    double (*row_sizes)[2];    /* [unknown]: of A0 and of A2 */
    double (*norms)[2];        /* [mode]: of the field, and of the power density */
} weighing;

static double modulus(double complex z) {
    return sqrt(wg_abs2(z));
}

/* The terms Q and beta^2 P of the form. The second is the larger by far in a mode deep below cut-off. */
static double field_density(const wg_form *form, const wg_state *x, const wg_state *flux, double complex beta) {
    double complex transverse = 0;
    for (int i = 0; i < 2; i++)
        transverse += conj(x->v[i]) * (form->p.at[i][0] * x->v[0] + form->p.at[i][1] * x->v[1]);
    return modulus(conj(x->v[0]) * flux->v[0] + conj(x->v[1]) * flux->v[1] + conj(x->v[2]) * flux->v[2]) +
           wg_abs2(beta) * modulus(transverse);
}

static void weigh_points(weighing *w) {
    const wg_view *view = &w->view;
    size_t count = (size_t)view->fields->count, stride = count * view->table->point_count;
    for (int k = 0; k < view->table->point_count; k++) {
        const wg_form *form = &wg_view_point(view, k)->form;
        double weight = view->table->weights[k];
        for (int mode = 0; mode < (int)count; mode++) {
            wg_state x = wg_view_state(view, view->right, k, mode), y = wg_view_state(view, view->left, k, mode);
            wg_state flux = wg_flux(form, &x);
            double complex power = wg_power_density(&x, &flux), beta = view->fields->beta[mode];
            w->balances[mode].defect += weight * (wg_dot(y.d, flux.d) - wg_dot(y.v, flux.v));
            w->balances[mode].slope += weight * wg_slope_density(form, &y, &x, &flux);
            w->balances[mode].power += weight * creal(power);
            w->norms[mode][0] += weight * field_density(form, &x, &flux, beta);
            w->norms[mode][1] += weight * modulus(power);
            wg_put_flux(&flux, beta, weight, w->fluxes + k * count + mode, stride);
        }
    }
}

static void add_residuals(weighing *w, int cell) {
    const wg_space *space = w->view.fields->space;
    const wg_table *table = w->view.table;
    const wg_form *form = &w->view.points[0].form;
    size_t count = (size_t)w->view.fields->count;
    double p_size = modulus(form->p.at[0][0]) + modulus(form->p.at[1][1]);
    double sizes[2] = {modulus(form->q.at[0][0]) + modulus(form->q.at[1][1]), p_size + modulus(form->q.at[2][2])};
    double curl_size = modulus(form->p.at[2][2]);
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

bool wg_balance_modes(const wg_fields *fields, wg_balance *balances) {
    const wg_space *space = fields->space;
    const wg_table *largest = space->tables->made[space->max_order][WG_RULE_MATRIX];
    size_t count = (size_t)fields->count;
    wg_pool pool = {0};
    weighing w = {.balances = memset(balances, 0, count * sizeof *balances)};
    bool done = wg_view_open(&w.view, fields, &pool) &&
                WG_TAKE(&pool, w.fluxes, WG_COMPONENTS * count * largest->point_count) &&
                WG_TAKE(&pool, w.moments, count * largest->function_count) &&
                WG_TAKE(&pool, w.residuals, count * space->size) && WG_TAKE(&pool, w.row_sizes, space->size) &&
                WG_TAKE(&pool, w.norms, count);
    for (int cell = 0; done && count > 0 && cell < space->grid.cell_count; cell++) {
        wg_view_visit(&w.view, cell, WG_RULE_MATRIX);
        weigh_points(&w);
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
    bool done = factors && wg_balance_modes(fields, balances), any_backward = false;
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
