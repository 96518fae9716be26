/* The equation to be solved: the form at any point of a grid. */
#ifndef WG_ASSEMBLE_PHYSICS_H
#define WG_ASSEMBLE_PHYSICS_H

#include "assemble/filling.h"
#include "element/table.h"
#include "mesh/grid.h"

#include <stdatomic.h>

/* The first point at which a graded material had no usable value. */
typedef struct {
    atomic_bool met;
    int patch;
    double position[2];
} wg_stray;

typedef struct {
    double wavelength, k0;
    double curvature; /* 1 / bend radius */
    wgmode_field field;
    bool koshiba;
    int sharers; /* as for wg_memory_check */
    int patch_count;
    const wg_medium *media; /* [patch_count] */
    wg_filling *fillings;   /* [patch_count]; of a graded patch, at one point only: use wg_filling_in */
    wg_stray *stray;
    wg_symmetry symmetry;

    bool real, symmetric, hermitian; /* of the matrices A0, A1 and A2 */
    bool quadratic;                  /* some tensor has an xz or yz entry */
    bool lossless;                   /* the materials are Hermitian */
    bool has_metal;
    double highest; /* no plane wave in a dielectric has a higher neff^2 */
    double top;     /* the same, or 1 if there is no dielectric */
} wg_physics;

typedef struct {
    wg_form form;                  /* on the reference triangle */
    double complex jacobian[2][2]; /* times k0 */
    double complex determinant;
    double complex z_scale; /* 1 + x / bend radius */
} wg_point;

/* The same for a pack of points. */
typedef struct {
    wg_forms forms;
    wg_pack jacobian[2][2], determinant, inverse_determinant, z_scale, inverse_z_scale;
} wg_point_pack;

bool wg_physics_create(const wg_layout *layout, const wgmode_options *options, wg_pool *pool, wg_physics *physics);
/* Widens the flags and bounds, so that they hold for a filling. */
void wg_physics_admit(wg_physics *physics, const wg_filling *filling);
/* The same guide and k0, with the materials of another wavelength. */
bool wg_physics_detune(const wg_physics *physics, double wavelength, wg_pool *pool, wg_physics *detuned);
/* The material at a point of a cell. Where it has no value, physics->stray records that. */
wg_filling wg_filling_in(const wg_physics *physics, const wg_grid *grid, int cell, const double point[3]);

/* Whether the form on the reference triangle is the same all over a cell. */
bool wg_physics_is_uniform(const wg_physics *physics, const wg_grid *grid, int cell);
wg_point wg_physics_at(const wg_physics *physics, const wg_grid *grid, int cell, const double point[3]);
void wg_physics_at_pack(const wg_physics *physics, const wg_grid *grid, int cell, const double points[WG_LANES][3],
                        wg_point_pack *at);
/* Fills points[pack] for a table. Returns the step between them: 0 if the first stands for all, else 1. */
size_t wg_physics_tabulate(const wg_physics *physics, const wg_grid *grid, int cell, const wg_table *table,
                           wg_point_pack *points);

#endif
