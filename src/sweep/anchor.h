/* What interpolation keeps of a solved point. It is small, whatever the mesh. */
#ifndef WG_SWEEP_ANCHOR_H
#define WG_SWEEP_ANCHOR_H

#include "base/remarks.h"
#include "wgmode.h"

#include <complex.h>

typedef struct {
    bool is_sound; /* it reached its modes and the tolerance; if not, nothing else is set */
    int grid;      /* the same number for anchors that share their grid and PML */
    int mode_count, region_count, derivative_count;
    int triangles;
    long unknowns;
    wgmode_mode *modes;
    wg_remarks remarks; /* but for that of the window, which follows from the modes */
    int sample_count;
    double complex *samples; /* [mode][sample]: H at fixed places of the mesh, times the root of the area around each */
    double top;              /* as in wg_physics */
} wg_anchor;

/* The result may be null. False if memory runs out. */
bool wg_anchor_take(const wgmode_result *result, wg_pool *pool, wg_anchor *anchor);
/* The sum of conj(a) b over a mode's samples. */
double complex wg_anchor_product(const wg_anchor *a, const wg_anchor *b, int mode);
/* Whether they list the same modes in the same order, with the same names and remarks; or neither is sound. */
bool wg_anchors_are_alike(const wg_anchor *a, const wg_anchor *b);

#endif
