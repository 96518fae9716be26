#include "mode/search.h"

#include "base/error.h"

#include <math.h>
#include <stdlib.h>

enum {
    SLICE_MODES = 20,    /* when the shift may move, a slice takes about this many */
    MOVING_RESTARTS = 4, /* and gives up this soon, since a nearer shift converges faster */
    FIXED_RESTARTS = 150,
    MAX_IDLE_SLICES = 12
};

typedef struct {
    double rank; /* the lower the better */
    int candidate;
} ranked;

typedef struct {
    const wg_space *space;
    const wg_goal *goal;
    wg_pool *pool;
    wg_findings *findings;
    wg_timings *timings;
    wgmode_error *error;

    double cut;     /* every mode above it is among the findings */
    double ceiling; /* no other mode lies above it */
    wg_slice slice;
    ranked *ranking; /* the slice's candidates below the cut */
    int ranked_count;
    int taken;      /* how many of them complete the findings */
    bool satisfied; /* the slice covers them */
    double reach;
    double complex next;
} search;

static double complex square_of(const search *s, int place) {
    double complex beta = s->slice.candidates[s->ranking[place].candidate].beta;
    return beta * beta;
}

static int by_rank(const void *left, const void *right) {
    const ranked *a = left, *b = right;
    return a->rank != b->rank ? (a->rank < b->rank ? -1 : 1) : a->candidate - b->candidate;
}

static bool rank_candidates(search *s) {
    if (!WG_TAKE(&s->slice.pool, s->ranking, s->slice.count))
        return false;
    s->ranked_count = 0;
    for (int k = 0; k < s->slice.count; k++) {
        double complex square = s->slice.candidates[k].beta * s->slice.candidates[k].beta;
        if (s->slice.candidates[k].verdict != WG_DROPPED && creal(square) < s->cut)
            s->ranking[s->ranked_count++] =
                (ranked){s->goal->has_target ? cabs(square - s->goal->target) : -creal(square), k};
    }
    qsort(s->ranking, (size_t)s->ranked_count, sizeof *s->ranking, by_rank);
    return true;
}

/* How far from a mode its partner may lie, if only the mesh splits them. */
static double twin_distance(const search *s, double complex square) {
    return 0.01 * fabs(s->space->physics->top - creal(square));
}

static double distance_across(const wg_pencil *pencil, double complex centre, double radius) {
    return fmax(wg_pencil_distance(pencil, centre - radius), wg_pencil_distance(pencil, centre + radius));
}

/* Chooses `taken`, and returns the distance that the slice must cover to prove the choice. */
static double needed_reach(search *s) {
    const wg_goal *goal = s->goal;
    const wg_pencil *pencil = &s->slice.pencil;
    int missing = goal->count - s->findings->count, above_floor = 0;
    while (!goal->has_target && above_floor < s->ranked_count && creal(square_of(s, above_floor)) > goal->floor)
        above_floor++;
    double to_ceiling = isfinite(s->ceiling) ? wg_pencil_distance(pencil, s->ceiling) : 0;
    if (above_floor < missing && s->cut > goal->floor && s->findings->count + above_floor > 0 &&
        isfinite(goal->floor) && !goal->has_target) {
        s->taken = above_floor;
        return fmax(to_ceiling, wg_pencil_distance(pencil, goal->floor));
    }
    s->taken = missing < s->ranked_count ? missing : s->ranked_count;
    if (s->taken < missing)
        return INFINITY;
    double complex last = square_of(s, missing - 1);
    double margin = twin_distance(s, last);
    if (s->ranked_count > missing && cabs(square_of(s, missing) - last) < margin)
        s->taken++;
    /* In a dense spectrum the margin would hold many modes, but a twin is the very next one. */
    if (s->ranked_count > missing)
        margin = 0;
    if (!goal->has_target)
        return fmax(to_ceiling, wg_pencil_distance(pencil, last - margin));
    if (goal->has_hint)
        return fmax(distance_across(pencil, goal->hint, goal->hint_radius), distance_across(pencil, last, margin));
    return distance_across(pencil, goal->target, cabs(last - goal->target) + margin);
}

/* Grows the slice until it proves the answer, or until a new shift would do better. */
static wgmode_status explore(search *s) {
    bool may_move = !s->goal->has_target;
    int missing = s->goal->count - s->findings->count, wanted = missing;
    for (;;) {
        int before = s->slice.subspace.count;
        if (may_move && wanted > SLICE_MODES)
            wanted = SLICE_MODES;
        WG_TRY(wg_slice_grow(&s->slice, wanted, may_move ? MOVING_RESTARTS : FIXED_RESTARTS, s->error));
        if (!rank_candidates(s))
            return WG_NO_MEMORY(s->error);
        double needed = needed_reach(s);
        bool stalled = s->slice.subspace.count < before + wanted;
        bool leaving = may_move ? stalled || s->slice.count >= SLICE_MODES : s->slice.subspace.count == before;
        if (isfinite(needed) || leaving || s->slice.subspace.complete) {
            WG_TRY(wg_slice_reach(&s->slice, needed, &s->reach, &s->next, s->error));
            s->satisfied = s->reach >= needed;
            if (s->satisfied || leaving)
                return WGMODE_OK;
        }
        wanted = (missing > s->ranked_count ? missing - s->ranked_count : 1) + s->slice.count / 4;
    }
}

static wgmode_status keep(search *s, int count) {
    wg_findings *findings = s->findings;
    wg_eigenpair *first = findings->pairs + findings->count;
    for (int place = 0; place < count; place++)
        if (!wg_slice_extract(&s->slice, &s->slice.candidates[s->ranking[place].candidate], s->pool, first + place))
            return WG_NO_MEMORY(s->error);
    findings->count += count;
    return wg_slice_add_left(&s->slice, first, count, s->pool, s->error);
}

/* After a slice that fell short: lowers the cut to a clear gap in what it covered, and chooses the next shift.
 * Returns how many candidates lie above the new cut. */
static int advance(search *s, double *shift) {
    const wg_pencil *pencil = &s->slice.pencil;
    double lowest = wg_pencil_lowest_within(pencil, s->reach), covered = *shift - lowest;
    if (isfinite(s->ceiling) && wg_pencil_distance(pencil, s->ceiling) > s->reach) {
        *shift = s->ceiling - fmin(0.8 * covered, 0.5 * (s->ceiling - *shift));
        return 0;
    }
    int room = s->goal->count - s->findings->count - 1, count = 0;
    while (count < s->ranked_count && count < room && creal(square_of(s, count)) > lowest)
        count++;
    double below = count < s->ranked_count ? fmax(lowest, creal(square_of(s, count))) : lowest;
    while (count > 0 && creal(square_of(s, count - 1)) - below < 0.01 * covered)
        below = creal(square_of(s, --count));
    double above = count > 0 ? creal(square_of(s, count - 1)) : fmin(s->cut, *shift + covered);
    s->cut = s->ceiling = below + fmin(0.5 * (above - below), 0.02 * covered);
    /* A full slice tells the density of modes. Otherwise the next mode is only far, and `next` tells where. */
    double step = s->slice.count >= SLICE_MODES ? 0.4 * covered : 0.55 * (s->cut - fmin(creal(s->next), below));
    if (s->cut > s->goal->floor)
        step = fmin(step, 0.55 * (s->cut - s->goal->floor));
    *shift = s->cut - step;
    return count;
}

/* A plasmon may lie far above every dielectric, so the shift comes down from a height while nothing is near. */
static wgmode_status scout(search *s, double *shift) {
    double top = *shift, highest = top;
    *shift = 49 * top;
    while (*shift > 1.5 * highest) {
        wgmode_status status = wg_slice_open(&s->slice, s->space, *shift, s->goal->careful, s->timings, s->error);
        if (status == WGMODE_OK)
            status = wg_slice_reach(&s->slice, INFINITY, &s->reach, &s->next, s->error);
        wg_slice_close(&s->slice);
        WG_TRY(status);
        highest = fmax(top, creal(s->next));
        *shift = highest + 0.15 * fabs(*shift - highest);
    }
    return WGMODE_OK;
}

/* Users type a region's index or an eigenvalue, where the matrix has zeros on its diagonal or is singular. */
static double nudge(const wg_goal *goal) {
    return goal->careful ? 1 + 7.3e-4 : 1 + 1.7e-5;
}

static wgmode_status search_near(search *s) {
    WG_TRY(wg_slice_open(&s->slice, s->space, (s->goal->has_hint ? s->goal->hint : s->goal->target) * nudge(s->goal),
                         s->goal->careful, s->timings, s->error));
    WG_TRY(explore(s));
    s->findings->exhausted = s->slice.subspace.complete;
    return keep(s, s->taken);
}

static wgmode_status search_downwards(search *s) {
    double shift = s->space->physics->top * nudge(s->goal);
    if (s->goal->has_hint) {
        s->ceiling = creal(s->goal->hint) + s->goal->hint_radius;
        shift = (s->goal->count > SLICE_MODES ? s->ceiling : creal(s->goal->hint)) * nudge(s->goal);
    } else if (s->space->physics->has_metal) {
        WG_TRY(scout(s, &shift));
    }
    for (int idle = 0; idle < MAX_IDLE_SLICES; idle++) {
        WG_TRY(wg_slice_open(&s->slice, s->space, shift, s->goal->careful, s->timings, s->error));
        WG_TRY(explore(s));
        s->findings->exhausted = s->slice.subspace.complete;
        if (s->satisfied)
            return keep(s, s->taken);
        int count = advance(s, &shift);
        WG_TRY(keep(s, count));
        wg_slice_close(&s->slice);
        if (s->findings->count > 0 && s->cut <= s->goal->floor &&
            creal(s->findings->pairs[0].beta * s->findings->pairs[0].beta) > s->goal->floor)
            break;
        if (count > 0)
            idle = 0;
    }
    return WGMODE_OK;
}

wgmode_status wg_search(const wg_space *space, const wg_goal *goal, wg_pool *pool, wg_findings *findings,
                        wg_timings *timings, wgmode_error *error) {
    *findings = (wg_findings){.exhausted = space->size == 0};
    if (!WG_TAKE(pool, findings->pairs, goal->count + 1))
        return WG_NO_MEMORY(error);
    if (findings->exhausted)
        return WGMODE_OK;
    search s = {.space = space,
                .goal = goal,
                .pool = pool,
                .findings = findings,
                .timings = timings,
                .error = error,
                .cut = INFINITY,
                .ceiling = INFINITY};
    wgmode_status status = goal->has_target ? search_near(&s) : search_downwards(&s);
    wg_slice_close(&s.slice);
    return status;
}
