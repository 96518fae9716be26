/* Chooses the PML from the modes that it has to absorb, and tells what it reflects of them. */
#ifndef WG_MODE_ABSORBER_H
#define WG_MODE_ABSORBER_H

#include "mesh/layers.h"
#include "mode/cladding.h"

typedef struct {
    const wg_physics *physics;
    wg_cladding cladding; /* beyond the open sides */
    double x_range[2];    /* of those sides */
    double window_size;   /* the larger of its width and height */
    double reflection;    /* to aim for */
    wg_layers layers;     /* their depth is 0 until a mode has been allowed for */
} wg_absorber;

/* False if memory runs out. */
bool wg_absorber_open(wg_absorber *absorber, const wg_physics *physics, const wg_grid *grid, double tolerance,
                      wg_pool *pool);
/* Forgets the modes allowed for. Where nothing radiates the layers are only deep, and the problem stays real. */
void wg_absorber_reset(wg_absorber *absorber, bool radiating);
/* Makes the layers fit a mode, and also one that varies `margin` times as slowly across them. */
void wg_absorber_allow_for(wg_absorber *absorber, double complex beta, double margin);
/* The least decay of its amplitude, per micrometre of depth. */
double wg_absorber_decay(const wg_absorber *absorber, double complex beta);
/* The part of a mode's amplitude that comes back from the far end. */
double wg_absorber_reflection(const wg_absorber *absorber, double complex beta);
/* What that may do to neff, for a mode that has `share` of itself in the layers. */
double wg_absorber_error(const wg_absorber *absorber, double complex beta, double share);
bool wg_absorber_radiates(const wg_absorber *absorber, double complex beta);
/* False where no mode of the layers themselves can lie. */
bool wg_absorber_may_own(const wg_absorber *absorber, double complex beta);

#endif
