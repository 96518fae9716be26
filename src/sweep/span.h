/* A run of wavelengths whose modes are polynomials through a few anchors. These are alike and share one grid, on which
 * each quantity is an analytic function of the wavelength. */
#ifndef WG_SWEEP_SPAN_H
#define WG_SWEEP_SPAN_H

#include "sweep/anchor.h"
#include "sweep/misfit.h"

enum { WG_FEWEST_ANCHORS = 5 };

typedef struct {
    int count;                      /* of points; the first and the last are anchors */
    const double *wavelengths;      /* [count], rising or falling */
    const wg_anchor *const *solved; /* [count]: null for a point that is to be interpolated */
    wg_nodes nodes;                 /* of the anchors, in the order of Leja */
    int places[WG_MOST_NODES];      /* of the anchors among the points */
    wg_misfit misfit;
    double tolerance, bend_radius_um;

    /* From wg_span_fit: */
    double complex *phases; /* [anchor][mode]: the factors that make the fields vary smoothly */
    wgmode_mode *modes;     /* [point][mode] */
    double excess;          /* the worst error over what it may be; the span holds if this is at most 1 */
    int suspect;            /* a point at which the modes seem to differ from the anchors' in order or name; or -1 */
} wg_span;

/* False if memory runs out. */
bool wg_span_fit(wg_span *span, wg_pool *pool);

#endif
