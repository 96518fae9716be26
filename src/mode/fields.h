/* A set of modes, stored cell by cell, and their values at any point. */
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

/* From six components that lie `stride` apart. */
static inline wg_state wg_state_from(const double complex *c, size_t stride, double complex beta) {
    return (wg_state){{c[3 * stride] + beta * c[0], c[4 * stride] + beta * c[stride], c[2 * stride]},
                      {c[0], c[stride], c[5 * stride]}};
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

/* E and Z0 H in x, y and z. */
void wg_physical_fields(wgmode_field field, const wg_point *at, const wg_state *x, const wg_state *flux,
                        double complex E[3], double complex H[3]);
/* The six components[6][mode] at any point of a cell. */
void wg_fields_evaluate(const wg_fields *fields, int cell, const double point[3], int first_mode, int count,
                        double complex *components);

#endif
