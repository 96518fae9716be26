/* Modes are followed along each row, which is the last axis. A track of that row then takes over the number that its
 * mode has in an earlier row, at the first point where the two rows are seen to share it. */
#include "sweep/tracks.h"

#include "base/error.h"

#include <string.h>

typedef struct {
    wg_pool pool;
    int point; /* -1 for none */
    wg_mode_set set;
} loaded;

typedef struct {
    const wg_track_source *source;
    int *tracks;
    int next_track;
    int row_start, first_of_row; /* the row's first point, and the first track that began in it */
    int stepped_over, first_step[2];
} tracker;

static int *tracks_at(const tracker *t, int point) {
    return t->tracks + (size_t)(point - t->source->points->first) * t->source->width;
}

static wgmode_status load(const tracker *t, int point, loaded *into, wgmode_error *error) {
    wg_pool_release(&into->pool);
    into->point = point;
    return t->source->load(t->source->context, point, &into->pool, &into->set, error);
}

static bool match(tracker *t, const loaded *earlier, loaded *here, wg_matching *matching) {
    if (!wg_match_modes(&earlier->set, &here->set, &here->pool, matching))
        return false;
    if (matching->stepped_over && t->stepped_over++ == 0) {
        t->first_step[0] = earlier->point;
        t->first_step[1] = here->point;
    }
    return true;
}

static bool follow_row(tracker *t, const loaded *last, loaded *here) {
    wg_matching matching = {0};
    if (last->point >= t->row_start && !match(t, last, here, &matching))
        return false;
    for (int mode = 0; mode < here->set.signature.mode_count; mode++) {
        int partner = matching.partner ? matching.partner[mode] : -1;
        tracks_at(t, here->point)[mode] = partner >= 0 ? tracks_at(t, last->point)[partner] : t->next_track++;
    }
    return true;
}

/* Unless the row, up to this point, has that number already. */
static void renumber_in_row(const tracker *t, int point, int from, int to) {
    int *start = tracks_at(t, t->row_start), *end = tracks_at(t, point + 1);
    for (const int *track = start; track < end; track++)
        if (*track == to)
            return;
    for (int *track = start; track < end; track++)
        if (*track == from)
            *track = to;
}

static bool has_new_track(const tracker *t, int point) {
    for (int mode = 0; mode < t->source->width; mode++)
        if (tracks_at(t, point)[mode] >= t->first_of_row)
            return true;
    return false;
}

/* The nearest earlier point along an axis that has modes, or -1. */
static int neighbour_along(const tracker *t, int point, int axis) {
    const wg_points *points = t->source->points;
    for (int steps = wg_points_place(points, point, axis); steps > 0; steps--) {
        point -= wg_points_stride(points, axis);
        if (point >= points->first && tracks_at(t, point)[0] >= 0)
            return point;
    }
    return -1;
}

static wgmode_status join_rows(tracker *t, loaded *here, loaded *other, wgmode_error *error) {
    const int *own = tracks_at(t, here->point);
    for (int axis = t->source->points->axis_count - 2; axis >= 0 && has_new_track(t, here->point); axis--) {
        int neighbour = neighbour_along(t, here->point, axis);
        if (neighbour < 0)
            continue;
        while (t->source->interpolated[neighbour - t->source->points->first])
            neighbour--;
        wg_matching matching;
        WG_TRY(load(t, neighbour, other, error));
        if (!match(t, other, here, &matching))
            return WG_NO_MEMORY(error);
        for (int mode = 0; mode < here->set.signature.mode_count; mode++)
            if (own[mode] >= t->first_of_row && matching.partner[mode] >= 0)
                renumber_in_row(t, here->point, own[mode], tracks_at(t, neighbour)[matching.partner[mode]]);
    }
    return WGMODE_OK;
}

static wgmode_status visit_points(tracker *t, loaded room[3], wgmode_error *error) {
    const wg_points *points = t->source->points;
    loaded *last = &room[0], *here = &room[1];
    for (int point = points->first; point < points->first + points->count; point++) {
        if (point == points->first || wg_points_place(points, point, points->axis_count - 1) == 0) {
            t->row_start = point;
            t->first_of_row = t->next_track;
        }
        if (t->source->interpolated[point - points->first]) {
            memcpy(tracks_at(t, point), tracks_at(t, point - 1), (size_t)t->source->width * sizeof *t->tracks);
            continue;
        }
        WG_TRY(load(t, point, here, error));
        if (here->set.signature.mode_count == 0)
            continue;
        if (!follow_row(t, last, here))
            return WG_NO_MEMORY(error);
        WG_TRY(join_rows(t, here, &room[2], error));
        loaded *spare = last;
        last = here;
        here = spare;
    }
    return WGMODE_OK;
}

static void close_gaps(const tracker *t, size_t size, wg_pool *pool) {
    int *numbers, count = 0; /* from 1, so that 0 means none yet */
    if (!WG_TAKE(pool, numbers, t->next_track))
        return;
    for (int *track = t->tracks; track < t->tracks + size; track++) {
        if (*track < 0)
            continue;
        if (numbers[*track] == 0)
            numbers[*track] = ++count;
        *track = numbers[*track] - 1;
    }
}

static void note_steps(const tracker *t, wg_pool *pool, wg_remarks *notes) {
    const char *from = wg_points_describe(t->source->points, t->first_step[0], pool);
    const char *to = wg_points_describe(t->source->points, t->first_step[1], pool);
    if (from && to)
        wg_remark(notes, pool,
                  "two modes anticross between %s and %s%s. The tracks go round the bend; add points there to see it",
                  from, to, t->stepped_over > 1 ? ", and elsewhere" : "");
}

wgmode_status wg_track_modes(const wg_track_source *source, wg_pool *pool, int **tracks, wg_remarks *notes,
                             wgmode_error *error) {
    const size_t size = (size_t)source->points->count * source->width;
    if (!WG_TAKE(pool, *tracks, size))
        return WG_NO_MEMORY(error);
    tracker t = {.source = source, .tracks = *tracks};
    for (size_t k = 0; k < size; k++)
        t.tracks[k] = -1;
    loaded room[3] = {{.point = -1}, {.point = -1}, {.point = -1}};
    wgmode_status status = visit_points(&t, room, error);
    for (int k = 0; k < 3; k++)
        wg_pool_release(&room[k].pool);
    WG_TRY(status);
    close_gaps(&t, size, pool);
    if (t.stepped_over > 0)
        note_steps(&t, pool, notes);
    return pool->failed ? WG_NO_MEMORY(error) : WGMODE_OK;
}
