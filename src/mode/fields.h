/* A set of modes, stored cell by cell, and their values at the points of a rule. */
#ifndef WG_MODE_FIELDS_H
#define WG_MODE_FIELDS_H

#include "assemble/space.h"
#include "base/dense.h"

/* One eigenpair, over the unknowns of a space. */
typedef struct {
    double complex beta;
    double complex *right, *left; /* a null left vector is the right one, conjugated unless the problem is symmetric */
} wg_eigenpair;

typedef struct {
    const wg_space *space;
    int count;
    double complex *beta;
    double complex *right, *left; /* [row][count]; one array if the problem is symmetric */
} wg_fields;

bool wg_fields_create(const wg_space *space, const wg_eigenpair *pairs, int count, wg_pool *pool, wg_fields *fields);
/* Keeps modes[count], in that order. */
bool wg_fields_select(wg_fields *fields, const int *modes, int count);
/* Multiplies a mode's transverse and axial coefficients by factors[mode][block]. */
void wg_fields_scale(wg_fields *fields, const double complex (*factors)[2]);

/* The vectors d and v of form.h, on the reference triangle. */
typedef struct {
    double complex d[3], v[3];
} wg_state;

/* All modes on one cell. */
typedef struct {
    const wg_fields *fields;
    const wg_table *table;
    wg_point *points;
    size_t step;
    double complex *right, *left; /* [6][point][mode] */
} wg_view;

bool wg_view_open(wg_view *view, const wg_fields *fields, wg_pool *pool);
void wg_view_visit(wg_view *view, int cell, wg_rule rule);

static inline const wg_point *wg_view_point(const wg_view *view, int point) {
    return &view->points[view->step * point];
}

/* From six components that lie `stride` apart. */
static inline wg_state wg_state_from(const double complex *c, size_t stride, double complex beta) {
    return (wg_state){{c[3 * stride] + beta * c[0], c[4 * stride] + beta * c[stride], c[2 * stride]},
                      {c[0], c[stride], c[5 * stride]}};
}

/* `components` is the view's right or left array. */
static inline wg_state wg_view_state(const wg_view *view, const double complex *components, int point, int mode) {
    size_t count = (size_t)view->fields->count;
    return wg_state_from(components + point * count + mode, view->table->point_count * count, view->fields->beta[mode]);
}

/* P d and Q v. Up to constants they are the other field and the flux density. */
static inline wg_state wg_flux(const wg_form *form, const wg_state *x) {
    wg_state flux;
    for (int i = 0; i < 3; i++) {
        flux.d[i] = form->p.at[i][0] * x->d[0] + form->p.at[i][1] * x->d[1] + form->p.at[i][2] * x->d[2];
        flux.v[i] = form->q.at[i][0] * x->v[0] + form->q.at[i][1] * x->v[1] + form->q.at[i][2] * x->v[2];
    }
    return flux;
}

/* The six components that a test function meets in Q(beta) x, `stride` apart. */
static inline void wg_put_flux(const wg_state *flux, double complex beta, double weight, double complex *out,
                               size_t stride) {
    for (size_t i = 0; i < 2; i++) {
        out[i * stride] = weight * (beta * flux->d[i] - flux->v[i]);
        out[(3 + i) * stride] = weight * flux->d[i];
    }
    out[2 * stride] = weight * flux->d[2];
    out[5 * stride] = -weight * flux->v[2];
}

static inline double complex wg_dot(const double complex a[3], const double complex b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* The integrand of y . Q'(beta) x. */
static inline double complex wg_slope_density(const wg_form *form, const wg_state *y, const wg_state *x,
                                              const wg_state *flux) {
    double complex sum = y->v[0] * flux->d[0] + y->v[1] * flux->d[1];
    for (int i = 0; i < 3; i++)
        sum += y->d[i] * (form->p.at[i][0] * x->v[0] + form->p.at[i][1] * x->v[1]);
    return sum;
}

/* The integrand of (E x conj(Z0 H)) . z, or its conjugate when H is solved for. */
static inline double complex wg_power_density(const wg_state *x, const wg_state *flux) {
    return x->v[0] * conj(flux->d[0]) + x->v[1] * conj(flux->d[1]);
}

/* E and Z0 H in x, y and z. */
void wg_physical_fields(wgmode_field field, const wg_point *at, const wg_state *x, const wg_state *flux,
                        double complex E[3], double complex H[3]);
/* The six components[6][mode] at any point of a cell. */
void wg_fields_evaluate(const wg_fields *fields, int cell, const double point[3], int first_mode, int count,
                        double complex *components);

#endif
