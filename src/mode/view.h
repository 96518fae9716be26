/* The values of all modes on one cell, at the points of a rule, and the algebra of form.h on a pack of those. */
#ifndef WG_MODE_VIEW_H
#define WG_MODE_VIEW_H

#include "element/evaluate.h"
#include "mode/fields.h"

typedef struct {
    const wg_fields *fields;
    const wg_table *table;
    wg_point_pack *points;
    size_t step;                 /* as from wg_physics_tabulate */
    wg_components *right, *left; /* [mode][pack] */
} wg_view;

bool wg_view_open(wg_view *view, const wg_fields *fields, wg_pool *pool);
void wg_view_visit(wg_view *view, int cell, wg_rule rule);

static inline const wg_point_pack *wg_view_points(const wg_view *view, int pack) {
    return &view->points[view->step * pack];
}

/* The vectors d and v of form.h, on the reference triangle. */
typedef struct {
    wg_pack d[3], v[3];
} wg_states;

WG_SPECIALISED wg_states wg_states_from(const wg_components *components, double complex beta) {
    const wg_pack *c = components->of;
    return (wg_states){{wg_plus_times(c[3], wg_spread(beta), c[0]), wg_plus_times(c[4], wg_spread(beta), c[1]), c[2]},
                       {c[0], c[1], c[5]}};
}

/* `components` is the view's right or left array. */
WG_SPECIALISED wg_states wg_view_states(const wg_view *view, const wg_components *components, int pack, int mode) {
    return wg_states_from(&components[mode * view->table->pack_count + pack], view->fields->beta[mode]);
}

WG_SPECIALISED void wg_apply(const wg_pack tensor[3][3], bool couples_z, const wg_pack x[3], wg_pack product[3]) {
    product[0] = wg_dot(2, tensor[0], x);
    product[1] = wg_dot(2, tensor[1], x);
    product[2] = wg_times(tensor[2][2], x[2]);
    if (couples_z) {
        product[0] = wg_plus_times(product[0], tensor[0][2], x[2]);
        product[1] = wg_plus_times(product[1], tensor[1][2], x[2]);
        product[2] = wg_plus(product[2], wg_dot(2, tensor[2], x));
    }
}

/* P d and Q v. Up to constants they are the other field and the flux density. */
WG_SPECIALISED wg_states wg_fluxes(const wg_forms *forms, const wg_states *x) {
    wg_states flux;
    wg_apply(forms->p, forms->couples_z, x->d, flux.d);
    wg_apply(forms->q, forms->couples_z, x->v, flux.v);
    return flux;
}

/* The flux of Q'(beta) x, given that of Q(beta) x. */
WG_SPECIALISED wg_states wg_slope_fluxes(const wg_forms *forms, const wg_states *x, const wg_states *flux) {
    wg_pack axial = forms->couples_z ? wg_dot(2, forms->p[2], x->v) : wg_spread(0);
    return (wg_states){{wg_dot(2, forms->p[0], x->v), wg_dot(2, forms->p[1], x->v), axial},
                       {wg_scaled(-1, flux->d[0]), wg_scaled(-1, flux->d[1]), wg_spread(0)}};
}

/* The integrand of y . Q x, for the flux of Q x. */
WG_SPECIALISED wg_pack wg_tested(const wg_states *y, const wg_states *flux) {
    return wg_minus(wg_dot(3, y->d, flux->d), wg_dot(3, y->v, flux->v));
}

/* The six components that a test function meets in Q(beta) x. */
WG_SPECIALISED void wg_put_flux(const wg_states *flux, double complex beta, wg_pack weight, wg_components *out) {
    for (int i = 0; i < 2; i++) {
        out->of[i] = wg_weighted(weight, wg_minus(wg_times(wg_spread(beta), flux->d[i]), flux->v[i]));
        out->of[3 + i] = wg_weighted(weight, flux->d[i]);
    }
    out->of[2] = wg_weighted(weight, flux->d[2]);
    out->of[5] = wg_weighted(wg_scaled(-1, weight), flux->v[2]);
}

/* The integrand of (E x conj(Z0 H)) . z, or its conjugate when H is solved for. */
WG_SPECIALISED wg_pack wg_power_density(const wg_states *x, const wg_states *flux) {
    return wg_inner(2, x->v, flux->d);
}

/* The x and y of the field solved for, times det J. */
WG_SPECIALISED void wg_own_field(const wg_point_pack *at, const wg_states *x, wg_pack field[2]) {
    field[0] = wg_determinant(at->jacobian[1][1], at->jacobian[1][0], x->v[1], x->v[0]);
    field[1] = wg_determinant(at->jacobian[0][0], at->jacobian[0][1], x->v[0], x->v[1]);
}

/* The Ex and Ey of wg_physical_fields, and its Ez but for a constant phase. */
WG_SPECIALISED void wg_electric_field(wgmode_field field, const wg_point_pack *at, const wg_states *x,
                                      const wg_states *flux, wg_pack E[3]) {
    if (field == WGMODE_FIELD_E) {
        wg_own_field(at, x, E);
        E[2] = x->v[2];
    } else {
        E[0] = wg_dot(2, at->jacobian[1], flux->d);
        E[1] = wg_scaled(-1, wg_dot(2, at->jacobian[0], flux->d));
        E[2] = flux->d[2];
    }
    E[0] = wg_times(E[0], at->inverse_determinant);
    E[1] = wg_times(E[1], at->inverse_determinant);
    E[2] = wg_times(E[2], at->inverse_z_scale);
}

#endif
