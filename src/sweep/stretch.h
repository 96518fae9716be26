/* Covers a stretch of wavelengths with spans, by solving as few of its points as it can. Where the modes change in
 * number, order or name, the two points on either side are found by bisection and solved. What cannot be interpolated
 * is left for the caller to solve. */
#ifndef WG_SWEEP_STRETCH_H
#define WG_SWEEP_STRETCH_H

#include "sweep/points.h"
#include "sweep/span.h"

/* Fewer points are not worth it, and more would take much memory. */
enum { WG_SHORTEST_STRETCH = 32, WG_LONGEST_STRETCH = 16384 };

typedef struct {
    const wg_points *points;
    int first, count; /* in the whole sweep; they lie in one row */
    wgmode_model *model;
    const wgmode_options *options;
    /* A point may be kept again, but not once it is part of a span. `example` names the regions and derivatives. */
    wgmode_status (*keep_point)(void *context, int point, const wgmode_result *result, wgmode_error *error);
    wgmode_status (*keep_span)(void *context, int first, const wg_span *span, const wgmode_result *example,
                               wgmode_error *error);
    void *context;
} wg_stretch;

/* Whether the last axis is the wavelength, with enough values, which rise or fall throughout. */
bool wg_points_allow_spans(const wg_points *points);
/* A point that fails is no failure of this. */
wgmode_status wg_stretch_cover(const wg_stretch *stretch, wgmode_error *error);

#endif
