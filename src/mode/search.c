#include "mode/search.h"

#include "base/error.h"
#include "mode/options.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

enum {
    SLICE_MODES = 20, /* when the shift may move, a slice takes about this many */
    SLICE_DROPS = 6,  /* the modes of a PML lie densely, so that more of them hardly widen a slice */
    GLANCE_MODES = 4, /* more modes bring a large basis anyway */
    MAX_IDLE_SLICES = 40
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
    int taken;          /* how many of them complete the findings */
    double least_reach; /* that proves the choice, with no room for a twin */
    bool satisfied;     /* the slice covers them */
    bool has_reserve;   /* enough guided modes are known to fill the list */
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
    if (!WG_TAKE(&s->slice.pool, s->ranking, s->slice.count) ||
        !wg_judge_slice(&s->slice, &s->goal->surroundings, &s->findings->dropped))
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
    return 0.01 * fabs(s->goal->top - creal(square));
}

static double distance_across(const wg_pencil *pencil, double complex centre, double radius) {
    return fmax(wg_pencil_distance(pencil, centre - radius), wg_pencil_distance(pencil, centre + radius));
}

/* To a value of Re neff^2, level with the shift. */
static double distance_to(const search *s, double level) {
    const wg_pencil *pencil = &s->slice.pencil;
    return isfinite(level) ? wg_pencil_distance(pencil, wg_complex(level, cimag(pencil->beta0 * pencil->beta0))) : 0;
}

static double reach_round(const search *s, double complex last, double margin) {
    const wg_goal *goal = s->goal;
    const wg_pencil *pencil = &s->slice.pencil;
    if (!goal->has_target)
        return fmax(distance_to(s, s->ceiling), wg_pencil_distance(pencil, last - margin));
    if (goal->has_hint)
        return fmax(distance_across(pencil, goal->hint, goal->hint_radius), distance_across(pencil, last, margin));
    return distance_across(pencil, goal->target, cabs(last - goal->target) + margin);
}

static bool floor_holds(const search *s, int above_floor) {
    const wg_eigenpair *first = s->findings->pairs;
    return isfinite(s->goal->floor) && (s->goal->firm_floor || above_floor > 0 ||
                                        (s->findings->count > 0 && creal(first->beta * first->beta) > s->goal->floor));
}

/* Chooses `taken`, and returns the distance that the slice should cover to prove the choice. */
static double needed_reach(search *s) {
    const wg_goal *goal = s->goal;
    int missing = goal->count - s->findings->count, above_floor = 0;
    while (above_floor < s->ranked_count && creal(square_of(s, above_floor)) > goal->floor)
        above_floor++;
    if (!goal->has_target && above_floor < missing && floor_holds(s, above_floor)) {
        s->taken = above_floor;
        return s->least_reach = fmax(distance_to(s, s->ceiling), distance_to(s, goal->floor));
    }
    s->taken = missing < s->ranked_count ? missing : s->ranked_count;
    if (s->taken < missing)
        return s->least_reach = INFINITY;
    double complex last = square_of(s, missing - 1);
    double margin = twin_distance(s, last);
    if (s->ranked_count > missing && cabs(square_of(s, missing) - last) < margin)
        s->taken++;
    s->least_reach = reach_round(s, last, 0);
    /* In a dense spectrum the margin would hold many modes, but a twin is the very next one. */
    return s->ranked_count > missing ? s->least_reach : reach_round(s, last, margin);
}

/* Whether the slice holds as many modes within the hint as the coarser grid had, out to both ends. That grid has shown
 * that there are no more. */
static bool found_again(const search *s) {
    const wg_goal *goal = s->goal;
    double low = INFINITY, high = -INFINITY;
    int inside = 0;
    for (int place = 0; place < s->ranked_count; place++)
        if (cabs(square_of(s, place) - goal->hint) <= goal->hint_radius) {
            low = fmin(low, creal(square_of(s, place)));
            high = fmax(high, creal(square_of(s, place)));
            inside++;
        }
    return inside == goal->hint_count && high - low >= 2 * (goal->hint_radius - 2 * goal->hint_margin);
}

/* The bound on the PML's and the outer wall's modes that one search passes over. */
static bool has_dropped_enough(const search *s) {
    bool content =
        s->has_reserve || (s->goal->optional && !s->goal->firm_floor && s->findings->count + s->ranked_count > 0);
    return s->findings->dropped >= (content ? 24 : 150 + 2 * fmin(s->goal->count, 25));
}

/* Grows the slice until it proves the answer, or until it is no use to go on. An impatient search leaves as soon as
 * another shift would do better. */
static wgmode_status explore(search *s, bool patient) {
    int missing = s->goal->count - s->findings->count,
        hinted = s->findings->count == 0 && s->goal->has_hint ? s->goal->hint_count : 0;
    wg_effort effort = hinted > 0 && hinted <= GLANCE_MODES ? WG_GLANCE : WG_QUICK;
    int most_dropped = wg_has_complex_layers(&s->goal->surroundings) ? s->findings->dropped + SLICE_DROPS : INT_MAX;
    /* Near the floor there is often no further mode, and a look is cheaper than a search. */
    int wanted = !s->goal->has_target && s->findings->count > 0 && floor_holds(s, 0) ? 0 : missing;
    if (hinted > 0 && (hinted > missing || isfinite(s->goal->floor)))
        wanted = hinted;
    for (;;) {
        int before = s->slice.subspace.count;
        if (!patient && wanted > SLICE_MODES)
            wanted = SLICE_MODES;
        if (wanted > 0)
            WG_TRY(wg_slice_grow(&s->slice, wanted, effort, s->error));
        if (!rank_candidates(s))
            return WG_NO_MEMORY(s->error);
        double needed = needed_reach(s);
        s->satisfied = hinted >= missing && found_again(s);
        if (s->satisfied)
            return WGMODE_OK;
        bool stalled = s->slice.subspace.count < before + wanted;
        bool leaving = has_dropped_enough(s) || s->slice.subspace.complete ||
                       (patient ? effort == WG_PATIENT && s->slice.subspace.count == before
                                : stalled || s->slice.count >= SLICE_MODES || s->findings->dropped >= most_dropped);
        if (isfinite(needed) || leaving) {
            WG_TRY(wg_slice_reach(&s->slice, needed, patient ? 2e-4 : 2e-3, &s->reach, &s->next, s->error));
            s->satisfied = s->reach >= (leaving ? s->least_reach : needed);
            if (s->satisfied || leaving || (wanted == 0 && s->reach > 0.95 * needed))
                return WGMODE_OK;
        }
        if (stalled)
            effort = effort == WG_GLANCE ? WG_QUICK : WG_PATIENT;
        wanted = (missing > s->ranked_count ? missing - s->ranked_count : 1) + s->slice.count / 2;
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

/* Im neff^2 of the next shift. It follows lossy modes off the real axis, but never those of a PML. */
static double choose_lift(const search *s, double current) {
    const wg_physics *physics = s->space->physics;
    if (physics->lossless)
        return current;
    if (wg_has_complex_layers(&s->goal->surroundings))
        return s->ranked_count > 0 ? cimag(square_of(s, 0)) : current;
    return s->findings->dropped > 0 || !isfinite(cimag(s->next)) ? current : cimag(s->next);
}

/* After a slice that fell short: lowers the cut to a clear gap in what it covered, and chooses the next shift.
 * Returns how many candidates lie above the new cut. */
static int advance(search *s, double complex *shift) {
    /* Only the line of the next shift counts as covered. */
    double lift = choose_lift(s, cimag(*shift));
    double aside = lift - cimag(*shift), centre = creal(*shift);
    double radius = centre - wg_pencil_lowest_within(&s->slice.pencil, s->reach);
    double covered = sqrt(fmax(radius * radius - aside * aside, 0)), lowest = centre - covered;
    if (covered < 0.5 * radius) {
        *shift = wg_complex(centre, lift);
        return 0;
    }
    if (distance_to(s, s->ceiling) > s->reach) {
        *shift = wg_complex(s->ceiling - fmin(0.8 * covered, 0.5 * (s->ceiling - centre)), lift);
        return 0;
    }
    int room = s->goal->count - s->findings->count - 1, count = 0;
    while (count < s->ranked_count && count < room && creal(square_of(s, count)) > lowest)
        count++;
    double below = count < s->ranked_count ? fmax(lowest, creal(square_of(s, count))) : lowest;
    while (count > 0 && creal(square_of(s, count - 1)) - below < 0.002 * covered)
        below = creal(square_of(s, --count));
    double above = count > 0 ? creal(square_of(s, count - 1)) : fmin(s->cut, centre + covered);
    s->cut = s->ceiling = below + fmin(0.5 * (above - below), 0.01 * covered);
    /* A full slice tells the density of modes. Otherwise the next mode is only far, and `next` tells where. */
    double step = s->slice.count >= SLICE_MODES ? 0.8 * covered : 0.55 * (s->cut - fmin(creal(s->next), below));
    if (s->findings->dropped > 0)
        step = fmax(step, 0.8 * covered);
    if (s->cut > s->goal->floor)
        step = fmin(step, 0.45 * (s->cut - s->goal->floor));
    *shift = wg_complex(s->cut - step, lift);
    return count;
}

/* A plasmon may lie far above every dielectric, so the shift comes down from a height while nothing is near. */
static wgmode_status scout(search *s, double *shift) {
    double top = *shift, highest = top;
    *shift = 49 * top;
    while (*shift > 1.5 * highest) {
        wgmode_status status = wg_slice_open(&s->slice, s->space, *shift, s->goal->careful, s->timings, s->error);
        if (status == WGMODE_OK)
            status = wg_slice_reach(&s->slice, INFINITY, 0, &s->reach, &s->next, s->error);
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

/* A list that ends early has no gap if the slice covers all that it adds. `--modes all` must reach the floor. */
static bool covers_taken(const search *s) {
    return !s->goal->firm_floor && (s->taken == 0 || s->reach >= reach_round(s, square_of(s, s->taken - 1), 0));
}

static wgmode_status search_downwards(search *s) {
    double top = s->goal->top * nudge(s->goal);
    if (s->goal->has_hint) {
        s->ceiling = creal(s->goal->hint) + s->goal->hint_radius;
        top = (s->goal->hint_count > SLICE_MODES ? s->ceiling : creal(s->goal->hint)) * nudge(s->goal);
    } else if (s->space->physics->has_metal) {
        WG_TRY(scout(s, &top));
    }
    double complex shift = wg_complex(top, s->goal->has_hint ? cimag(s->goal->hint) : 0);
    for (int idle = 0; idle < MAX_IDLE_SLICES; idle++) {
        WG_TRY(wg_slice_open(&s->slice, s->space, shift, s->goal->careful, s->timings, s->error));
        WG_TRY(explore(s, false));
        s->findings->exhausted = s->slice.subspace.complete;
        s->findings->proven = s->satisfied || (has_dropped_enough(s) && covers_taken(s));
        if (s->satisfied || has_dropped_enough(s))
            return keep(s, s->taken);
        int count = advance(s, &shift);
        WG_TRY(keep(s, count));
        wg_slice_close(&s->slice);
        s->findings->proven = s->cut <= s->goal->floor && floor_holds(s, 0);
        if (s->findings->proven)
            break;
        if (s->findings->dropped > 0 && s->cut < 0 && s->goal->surroundings.has_core)
            break;
        if (count > 0)
            idle = 0;
    }
    return WGMODE_OK;
}

static double guided_span(const wg_goal *goal) {
    return goal->top - goal->surroundings.cladding;
}

/* How far the target lies above the cladding, in widths of the crowd of the PML's modes there. */
static double height_of_target(const wg_goal *goal) {
    return (creal(goal->target) - goal->surroundings.cladding) / (1e-3 * guided_span(goal));
}

/* Whether the PML's own modes, which crowd just below the cladding, may stand between the target and a guided mode. */
static bool faces_layers(const search *s) {
    const wg_surroundings *surroundings = &s->goal->surroundings;
    return wg_has_complex_layers(surroundings) && surroundings->has_core && s->space->physics->curvature == 0 &&
           height_of_target(s->goal) > -1;
}

// NOLINTNEXTLINE(misc-no-recursion): once, without a target
static wgmode_status search_guided(search *s, int count, wg_findings *guided) {
    wg_goal downwards = *s->goal;
    downwards.count = count;
    downwards.has_target = false;
    downwards.firm_floor = true;
    if (!isfinite(downwards.floor))
        downwards.floor = downwards.surroundings.cladding + wg_least_height * guided_span(s->goal);
    return wg_search(s->space, &downwards, s->pool, guided, s->timings, s->error);
}

/* Fills the list with the lowest guided modes that lie above all on it, and the next as a possible twin. */
static void fill_from_reserve(search *s, const wg_findings *guided) {
    wg_findings *findings = s->findings;
    double highest = -INFINITY;
    for (int mode = 0; mode < findings->count; mode++)
        highest = fmax(highest, creal(findings->pairs[mode].beta) * (1 + 1e-7));
    for (int mode = guided->count - 1; mode >= 0 && findings->count <= s->goal->count; mode--)
        if (creal(guided->pairs[mode].beta) > highest)
            findings->pairs[findings->count++] = guided->pairs[mode];
    findings->skipped_leaky = true;
}

/* With a floor below the target, a search that stalls has run into the dense box modes, which would not be listed.
 * The guided modes are then few, and quicker found from the top. So they are behind the modes of a PML. */
static wgmode_status search_near(search *s) { // NOLINT(misc-no-recursion): as above
    const wg_goal *goal = s->goal;
    bool above_floor = isfinite(goal->floor) && creal(goal->target) > goal->floor;
    bool may_turn = !goal->has_hint && (above_floor || faces_layers(s));
    WG_TRY(wg_slice_open(&s->slice, s->space, (goal->has_hint ? goal->hint : goal->target) * nudge(goal), goal->careful,
                         s->timings, s->error));
    WG_TRY(explore(s, !may_turn));
    wg_findings guided = {0};
    if (!s->satisfied && may_turn) {
        bool blocked = faces_layers(s) && s->ranked_count < goal->count;
        if (blocked || isfinite(goal->floor))
            WG_TRY(search_guided(s, blocked ? WG_MAX_MODES : goal->count, &guided));
        if (isfinite(goal->floor) && guided.count > 0 && guided.count < goal->count) {
            *s->findings = guided;
            return WGMODE_OK;
        }
        s->has_reserve = blocked && guided.count >= goal->count;
        if (!s->has_reserve || height_of_target(goal) > 1 || cimag(goal->target) != 0)
            WG_TRY(explore(s, true));
    }
    s->findings->exhausted = s->slice.subspace.complete;
    s->findings->proven = s->satisfied;
    WG_TRY(keep(s, s->taken));
    if (s->has_reserve && s->findings->count < goal->count)
        fill_from_reserve(s, &guided);
    return WGMODE_OK;
}

/* Gives each cluster a shift of its own. Leaves the findings unproven if one is not where it was. */
static wgmode_status revisit_clusters(search *s) { // NOLINT(misc-no-recursion): once, without clusters
    wg_findings *findings = s->findings;
    findings->proven = true;
    for (int k = 0; k < s->goal->cluster_count && findings->proven; k++) {
        const wg_cluster *cluster = &s->goal->clusters[k];
        if (cluster->listed == 0) /* only an unlisted twin; a search needs a count above 0 */
            continue;
        wg_goal part = *s->goal;
        part.cluster_count = 0;
        part.has_target = true;
        part.target = part.hint = cluster->centre;
        part.hint_radius = cluster->radius;
        part.count = cluster->listed;
        part.hint_count = cluster->count;
        wg_findings found;
        WG_TRY(wg_search(s->space, &part, s->pool, &found, s->timings, s->error));
        findings->dropped += found.dropped;
        findings->proven = found.proven && found.count >= part.count;
        for (int mode = 0; mode < found.count && (mode < part.count || k == s->goal->cluster_count - 1); mode++) {
            double complex square = found.pairs[mode].beta * found.pairs[mode].beta;
            findings->proven &= mode >= part.count || cabs(square - part.hint) <= part.hint_radius + part.hint_margin;
            findings->pairs[findings->count++] = found.pairs[mode];
        }
    }
    return WGMODE_OK;
}

// NOLINTNEXTLINE(misc-no-recursion): as above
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
    if (goal->cluster_count > 1) {
        WG_TRY(revisit_clusters(&s));
        if (findings->proven)
            return WGMODE_OK;
        findings->count = findings->dropped = 0;
    }
    wgmode_status status = goal->has_target ? search_near(&s) : search_downwards(&s);
    wg_slice_close(&s.slice);
    return status;
}
