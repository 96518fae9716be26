/* A slice of the spectrum: the eigenvalues round one shift, nearest first. */
#ifndef WG_MODE_SLICE_H
#define WG_MODE_SLICE_H

#include "assemble/pencil.h"
#include "eigen/subspace.h"
#include "mode/fields.h"

typedef struct {
    double complex beta;
    const double complex *coordinates; /* in the subspace */
    enum { WG_UNJUDGED, WG_ACCEPTED, WG_DROPPED } verdict;
} wg_candidate;

typedef struct {
    wg_pencil pencil;
    wg_subspace subspace;
    wg_timings *timings;
    wg_pool pool;
    int count;
    wg_candidate *candidates;
} wg_slice;

/* Factorises at beta0^2 = shift, or beside it if that is singular. Close the slice whatever the outcome. */
wgmode_status wg_slice_open(wg_slice *slice, const wg_space *space, double complex shift, bool careful,
                            wg_timings *timings, wgmode_error *error);
void wg_slice_close(wg_slice *slice);
/* Converges up to `wanted` further eigenvalues. Earlier candidates keep their verdict, but not their place. */
wgmode_status wg_slice_grow(wg_slice *slice, int wanted, wg_effort effort, wgmode_error *error);
/* A distance within which every eigenvalue is a candidate, and roughly beta^2 of the nearest that is none.
 * It looks only as closely as it must to tell whether that distance exceeds `needed`, and to no tolerance below
 * `finest`. */
wgmode_status wg_slice_reach(wg_slice *slice, double needed, double finest, double *reach, double complex *next,
                             wgmode_error *error);
bool wg_slice_extract(const wg_slice *slice, const wg_candidate *candidate, wg_pool *pool, wg_eigenpair *pair);
/* Finds the left vectors of pairs from this slice, where the right ones do not give them. It uses the slice up. */
wgmode_status wg_slice_add_left(wg_slice *slice, wg_eigenpair *pairs, int count, wg_pool *pool, wgmode_error *error);

#endif
