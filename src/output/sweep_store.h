/* The inside of a sweep in progress. Points count from the first of its shard. */
#ifndef WG_OUTPUT_SWEEP_STORE_H
#define WG_OUTPUT_SWEEP_STORE_H

#include "output/hdf_read.h"
#include "sweep/points.h"

enum { WG_IN_NO_SPAN = 0, WG_ANCHORS_A_SPAN = -1 };

struct wgmode_sweep {
    wg_pool pool;
    wg_points points;
    const char *identity, *input, *command, *output;
    const char *folder;
    int lock;        /* or -1 */
    bool *in_output; /* [point]: solved in an earlier output that is being resumed; else null */
    bool is_temporary, pictures, is_finished;
    int lowest_pictured; /* by this process */
    /* [point]: one more than the first point of the span that gives it, or one of the values above. Processes that fork
     * share it. Null if the axes allow no spans. */
    int *spans;
    int (*stretches)[2]; /* [stretch_count]: the first point and the count, in rising order */
    int stretch_count;
};

static inline bool wg_sweep_is_interpolated(const wgmode_sweep *sweep, int point) {
    return sweep->spans && sweep->spans[point] > 0;
}

static inline bool wg_sweep_is_in_output(const wgmode_sweep *sweep, int point) {
    return sweep->in_output && sweep->in_output[point];
}

/* Null without memory. */
const char *wg_sweep_part_path(const wgmode_sweep *sweep, int point, const char *ending, wg_pool *pool);

/* A lack of memory in these shows in the sweep's pool. */
void wg_sweep_prepare_spans(wgmode_sweep *sweep);
/* Takes over the spans of a file whose rows start at `first`. False, and none is taken, if it is damaged. */
bool wg_sweep_adopt_spans(wgmode_sweep *sweep, const wg_hdf *file, int first);
void wg_sweep_resume_spans(wgmode_sweep *sweep);
void wg_sweep_find_stretches(wgmode_sweep *sweep, bool is_resumed);
void wg_sweep_release_spans(wgmode_sweep *sweep);

#endif
