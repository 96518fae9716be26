/* Tells the guide's modes from those that the method adds: backward ones, the PML's own, and those along the outer wall
 * of a bend. */
#ifndef WG_MODE_JUDGE_H
#define WG_MODE_JUDGE_H

#include "mode/absorber.h"
#include "mode/slice.h"

/* A mode of the PML itself has most of its complex path in there, and so about half of its norm or more. */
static const double wg_absorbed_limit = 0.25;

typedef struct {
    const wg_absorber *absorber; /* null without a PML */
    double cladding;             /* the highest neff^2 at the unset and open walls of the straight guide */
    bool has_core;               /* some material has a higher one */
    bool shun_wall;              /* drop the modes along the outer wall */
} wg_surroundings;

/* Shares of the integral of the modulus of the power density. */
typedef struct {
    double forward;  /* the power itself */
    double absorbed; /* in the PML */
    double remote;   /* so deep in it that the mode should have died away */
    double jagged;   /* in a film that runs through it, as a field that the long triangles there cannot hold */
    double outside;  /* in the cladding of a bend, beyond the radius where the mode can travel in it */
} wg_whereabouts;

bool wg_locate_modes(const wg_fields *fields, const wg_surroundings *surroundings, wg_whereabouts *whereabouts);
bool wg_has_complex_layers(const wg_surroundings *surroundings);
bool wg_hugs_wall(const wg_whereabouts *whereabouts);
/* Gives a verdict to each candidate without one, and adds the PML and wall modes among them to *dropped. */
bool wg_judge_slice(wg_slice *slice, const wg_surroundings *surroundings, int *dropped);

#endif
