/* The equation to be solved: the form at any point of a grid. */
#ifndef WG_ASSEMBLE_PHYSICS_H
#define WG_ASSEMBLE_PHYSICS_H

#include "element/form.h"
#include "guide/layout.h"
#include "mesh/grid.h"

typedef struct {
    wg_tensor eps, mu;
    wg_form form;
} wg_filling;

typedef struct {
    double wavelength, k0;
    wgmode_field field;
    bool koshiba;
    int patch_count;
    wg_filling *fillings; /* [patch_count] */

    bool real, symmetric, hermitian; /* of the matrices A0, A1 and A2 */
    bool quadratic;                  /* some tensor has an xz or yz entry */
    bool has_metal;
    double top; /* no plane wave in a dielectric has a higher neff^2 */
} wg_physics;

typedef struct {
    wg_form form;                  /* on the reference triangle */
    double complex jacobian[2][2]; /* times k0 */
    double complex determinant;
} wg_point;

bool wg_physics_create(const wg_layout *layout, const wgmode_options *options, wg_pool *pool, wg_physics *physics);
/* An upper bound on Re neff^2 of the plane waves along z. */
double wg_filling_top(const wg_filling *filling);
bool wg_filling_is_metal(const wg_filling *filling);

/* Whether the form on the reference triangle is the same all over a cell. */
bool wg_physics_is_uniform(const wg_physics *physics, const wg_grid *grid, int cell);
wg_point wg_physics_at(const wg_physics *physics, const wg_grid *grid, int cell, const double point[3]);
/* Fills points[] for a table. Returns the step between them: 0 if the first stands for all, else 1. */
size_t wg_physics_tabulate(const wg_physics *physics, const wg_grid *grid, int cell, const wg_table *table,
                           wg_point *points);

#endif
