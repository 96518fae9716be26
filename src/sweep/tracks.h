/* Numbers that stay with one physical mode over the grid of a sweep. They follow from the points' signatures alone, so
 * it does not matter who solved which point, or when. */
#ifndef WG_SWEEP_TRACKS_H
#define WG_SWEEP_TRACKS_H

#include "base/remarks.h"
#include "sweep/match.h"
#include "sweep/points.h"

typedef struct {
    const wg_points *points;
    int width;                /* the most modes at any point */
    const bool *interpolated; /* [point - first]: it has the modes of the point before it, and is never loaded */
    /* A point that failed has no modes. The pool is released soon after. */
    wgmode_status (*load)(void *context, int point, wg_pool *pool, wg_mode_set *set, wgmode_error *error);
    void *context;
} wg_track_source;

/* tracks[point - first][width], padded with -1. They count from 0, in the order in which they first appear. */
wgmode_status wg_track_modes(const wg_track_source *source, wg_pool *pool, int **tracks, wg_remarks *notes,
                             wgmode_error *error);

#endif
