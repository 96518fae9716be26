/* How the form on fixed cells changes with a parameter t. The unknowns stay what they are, so this is all that a
 * derivative of neff needs. */
#ifndef WG_MODE_VARIATION_H
#define WG_MODE_VARIATION_H

#include "guide/parameters.h"
#include "mode/fields.h"

/* The problem at another value of t. */
typedef struct {
    wg_physics physics;
    wg_grid grid;
} wg_neighbour;

typedef struct {
    wg_parameter_kind kind; /* for the wavelength, t is its logarithm */
    const bool *patches;    /* [patch]: where the neighbours differ; null for everywhere */
    double step, wide_step;
    wg_neighbour near[2]; /* at t - step and t + step; none for the radius */
    wg_neighbour wide[2]; /* the same for a second derivative, which only the wavelength has */
} wg_variation;

/* Each returns false if memory runs out. */
bool wg_vary_wavelength(const wg_space *space, wg_pool *pool, wg_variation *variation);
bool wg_vary_index(const wg_space *space, const bool *patches, wg_pool *pool, wg_variation *variation);
/* roots[side] replace those of the space. */
bool wg_vary_shape(const wg_space *space, wg_root *const roots[2], double step, wg_pool *pool, wg_variation *variation);

/* Whether the changes below are the same all over a cell. */
bool wg_variation_is_uniform(const wg_variation *variation, const wg_space *space, int cell);
/* The derivative of the forms at a pack of points where they are `at`, and the second one unless that is null. */
void wg_variation_at(const wg_variation *variation, const wg_space *space, int cell, const double points[WG_LANES][3],
                     const wg_point_pack *at, wg_forms *first, wg_forms *second);
/* Whether a material had no value at a neighbour, as at the very end of its range. */
bool wg_variation_strayed(const wg_variation *variation, bool second);

#endif
