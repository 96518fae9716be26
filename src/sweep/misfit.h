/* How well a polynomial in the wavelength follows the materials. They cost nothing to evaluate, so they are checked at
 * every point: a kink in a table or a narrow resonance between two anchors cannot hide. */
#ifndef WG_SWEEP_MISFIT_H
#define WG_SWEEP_MISFIT_H

#include "guide/layout.h"
#include "mesh/grid.h"
#include "sweep/nodes.h"

typedef struct {
    const wg_medium *media; /* [patch_count] */
    int patch_count;
    const wg_grid *drawn;
} wg_materials;

/* The largest errors, relative to the least entry on a tensor's diagonal. Infinite where a material has no value. */
typedef struct {
    double value;
    double slope, curvature; /* times the wavelength, and its square */
    double loss;             /* of an imaginary part, relative to itself */
} wg_misfit;

wg_misfit wg_misfit_of(const wg_materials *materials, const wg_nodes *nodes, const double *wavelengths, int count);
/* Whether it is too small to show in any quantity. */
bool wg_misfit_is_slight(wg_misfit misfit, const wgmode_options *options);

#endif
