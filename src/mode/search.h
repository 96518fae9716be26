/* Finds the modes that were asked for, and shows that none between them is missing. */
#ifndef WG_MODE_SEARCH_H
#define WG_MODE_SEARCH_H

#include "mode/judge.h"

enum { WG_MOST_CLUSTERS = 8 };
/* The least height of a guided mode above the cladding, as a share of the way to the top. */
static const double wg_least_height = 1e-6;

/* Modes that lie together, in neff^2. */
typedef struct {
    double complex centre;
    double radius;
    int count, listed;
} wg_cluster;

/* All values are of neff^2. */
typedef struct {
    int count;
    bool has_target; /* find those nearest to the target; else the highest */
    double complex target;
    double floor;    /* once there is a mode above this, none below is listed */
    bool firm_floor; /* none below the floor is listed in any case */
    double top;      /* without a target: where to start */
    bool optional;   /* fewer than `count` will do */
    wg_surroundings surroundings;
    bool has_hint; /* a coarser grid has shown that the modes lie within hint_radius of the hint */
    double complex hint;
    double hint_radius, hint_margin; /* the margin is the part of the radius that allows for their errors */
    int hint_count;
    int cluster_count; /* if above 1: the hinted modes lie in these, and only PML or wall modes between them */
    wg_cluster clusters[WG_MOST_CLUSTERS];
    bool careful; /* a second try: another shift, and stable pivoting */
} wg_goal;

typedef struct {
    int count; /* the best first; it may end with the twin of the last one asked for */
    wg_eigenpair *pairs;
    int dropped;        /* modes of the PML or the outer wall */
    bool proven;        /* no better mode can be missing */
    bool exhausted;     /* the grid has no further modes */
    bool skipped_leaky; /* guided modes fill the list, though a leaky one may be nearer to the target */
} wg_findings;

wgmode_status wg_search(const wg_space *space, const wg_goal *goal, wg_pool *pool, wg_findings *findings,
                        wg_timings *timings, wgmode_error *error);

#endif
