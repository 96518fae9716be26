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

/* The six components[mode][6] of `count` modes at any point of a cell. */
void wg_fields_evaluate(const wg_fields *fields, int cell, const double point[3], int first_mode, int count,
                        double complex *components);
/* E and Z0 H in x, y and z, from one mode's components. */
void wg_physical_fields(const wg_fields *fields, int mode, const wg_point *at, const double complex c[WG_COMPONENTS],
                        double complex E[3], double complex H[3]);

#endif
