#include "mode/slice.h"

#include "base/clock.h"
#include "base/error.h"

#include <math.h>

enum { SHIFT_ATTEMPTS = 3, LEFT_ATTEMPTS = 4 };
static const double rough_look = 0.3, close_look = 0.02;

static wgmode_status open_subspace(wg_slice *slice, wgmode_error *error) {
    wg_operator op = wg_pencil_operator(&slice->pencil);
    slice->count = 0;
    return wg_subspace_open(&slice->subspace, &op, slice->pencil.solution, slice->pencil.space->size, error);
}

wgmode_status wg_slice_open(wg_slice *slice, const wg_space *space, double complex shift, bool careful,
                            wg_timings *timings, wgmode_error *error) {
    *slice = (wg_slice){.timings = timings};
    double least = 1e-3 * space->physics->top;
    if (cabs(shift) < least)
        shift = least;
    for (int attempt = 0; attempt < SHIFT_ATTEMPTS; attempt++) {
        WG_TRY(wg_pencil_open(&slice->pencil, space, wg_forward_root(shift), careful, timings, error));
        if (slice->pencil.inverse.factors)
            return open_subspace(slice, error);
        wg_pencil_close(&slice->pencil);
        shift *= 1.0001;
    }
    return WG_FAIL(error, WGMODE_SOLVER_FAILED, "the matrix is singular at every shift tried: check the materials");
}

void wg_slice_close(wg_slice *slice) {
    wg_subspace_close(&slice->subspace);
    wg_pencil_close(&slice->pencil);
    wg_pool_release(&slice->pool);
}

static wgmode_status list_candidates(wg_slice *slice, wg_pool *pool, wgmode_error *error) {
    const wg_subspace *subspace = &slice->subspace;
    size_t size = (size_t)subspace->count;
    double complex *thetas, *vectors;
    wg_candidate *candidates;
    if (!WG_TAKE(pool, thetas, size) || !WG_TAKE(pool, vectors, size * size) || !WG_TAKE(pool, candidates, size))
        return WG_NO_MEMORY(error);
    WG_TRY(wg_eigenpairs(subspace->op.scalar, subspace->count, subspace->projection, subspace->capacity, thetas,
                         vectors, error));
    /* The kernel has theta = 0 up to rounding, or to its square root in the companion form. */
    const wg_physics *physics = slice->pencil.space->physics;
    double least = (physics->quadratic ? 1e-4 : 1e-11) / physics->top;
    int count = 0;
    for (size_t k = 0; k < size; k++) {
        if (cabs(thetas[k]) <= least)
            continue;
        wg_candidate *candidate = &candidates[count++];
        *candidate = (wg_candidate){wg_pencil_beta(&slice->pencil, thetas[k]), vectors + size * k, WG_UNJUDGED};
        for (int old = 0; old < slice->count; old++)
            if (cabs(slice->candidates[old].beta - candidate->beta) <= 1e-12 * cabs(candidate->beta))
                candidate->verdict = slice->candidates[old].verdict;
    }
    slice->candidates = candidates;
    slice->count = count;
    return WGMODE_OK;
}

wgmode_status wg_slice_grow(wg_slice *slice, int wanted, wg_effort effort, wgmode_error *error) {
    double start = wg_seconds();
    WG_TRY(wg_subspace_grow(&slice->subspace, wanted, effort, error));
    wg_pool earlier = slice->pool;
    slice->pool = (wg_pool){0};
    wgmode_status status = list_candidates(slice, &slice->pool, error);
    wg_pool_release(&earlier);
    slice->timings->eigensolver += wg_seconds() - start;
    return status;
}

/* A Ritz value with relative residual t can hide a nearer eigenvalue only if that is within some ten t of it. */
wgmode_status wg_slice_reach(wg_slice *slice, double needed, double finest, double *reach, double complex *next,
                             wgmode_error *error) {
    /* The modes of a PML lie so densely that a close look at the nearest is slow, and often it is far enough for a
     * rough one. */
    const wg_physics *physics = slice->pencil.space->physics;
    double start = wg_seconds(),
           tolerance = physics->lossless && !physics->hermitian && isfinite(needed) ? rough_look : close_look;
    for (;;) {
        double complex theta;
        WG_TRY(wg_subspace_peek(&slice->subspace, tolerance, &theta, error));
        double distance = 1 / cabs(theta), gap = distance / needed - 1;
        double complex beta = theta == 0 ? I * INFINITY : wg_pencil_beta(&slice->pencil, theta);
        *next = theta == 0 ? -INFINITY : beta * beta;
        *reach = isnan(distance) ? 0 : distance / (1 + 6 * tolerance);
        if (*reach < needed && tolerance > close_look) {
            tolerance = close_look;
            continue;
        }
        if (*reach >= needed || !(gap > 0) || tolerance <= finest) {
            for (int k = 0; k < slice->count; k++) {
                double found =
                    wg_pencil_distance(&slice->pencil, slice->candidates[k].beta * slice->candidates[k].beta);
                if (found < distance && tolerance <= finest)
                    *reach = fmax(*reach, found * (1 + 1e-12));
            }
            break;
        }
        tolerance = fmax(fmin(gap / 8, tolerance / 2), finest);
    }
    slice->timings->eigensolver += wg_seconds() - start;
    return WGMODE_OK;
}

bool wg_slice_extract(const wg_slice *slice, const wg_candidate *candidate, wg_pool *pool, wg_eigenpair *pair) {
    *pair = (wg_eigenpair){.beta = candidate->beta};
    size_t size = (size_t)slice->pencil.space->size;
    if (!WG_TAKE(pool, pair->right, size))
        return false;
    wg_subspace_combine(&slice->subspace, candidate->coordinates, pair->right);
    wg_pencil_finish_mode(&slice->pencil, pair->beta, pair->right);
    double scale = 1 / wg_norm(2 * size, (const double *)pair->right);
    for (size_t k = 0; k < size; k++)
        pair->right[k] *= scale;
    return true;
}

/* Gives each pair the nearest candidate that no other has. Returns how many found none. */
static int match_left(wg_slice *slice, const wg_eigenpair *pairs, int count, int *matches) {
    int missing = 0;
    for (int k = 0; k < slice->count; k++)
        slice->candidates[k].verdict = WG_UNJUDGED;
    for (int mode = 0; mode < count; mode++) {
        double best = 1e-6 * (cabs(pairs[mode].beta) + cabs(slice->pencil.beta0));
        matches[mode] = -1;
        for (int k = 0; k < slice->count; k++) {
            double distance = cabs(slice->candidates[k].beta - pairs[mode].beta);
            if (slice->candidates[k].verdict == WG_UNJUDGED && distance < best) {
                best = distance;
                matches[mode] = k;
            }
        }
        if (matches[mode] >= 0)
            slice->candidates[matches[mode]].verdict = WG_ACCEPTED;
        missing += matches[mode] < 0;
    }
    return missing;
}

wgmode_status wg_slice_add_left(wg_slice *slice, wg_eigenpair *pairs, int count, wg_pool *pool, wgmode_error *error) {
    const wg_physics *physics = slice->pencil.space->physics;
    bool conjugates_serve = physics->hermitian;
    for (int mode = 0; mode < count; mode++)
        conjugates_serve &= fabs(cimag(pairs[mode].beta)) < 1e-8 * cabs(pairs[mode].beta);
    if (physics->symmetric || conjugates_serve || count == 0)
        return WGMODE_OK;

    int *matches, missing = slice->count;
    if (!WG_TAKE(pool, matches, count))
        return WG_NO_MEMORY(error);
    wg_subspace_close(&slice->subspace);
    slice->pencil.transposed = true;
    WG_TRY(open_subspace(slice, error));
    for (int attempt = 0; missing > 0; attempt++) {
        if (attempt == LEFT_ATTEMPTS)
            return WG_FAIL(error, WGMODE_SOLVER_FAILED,
                           "the adjoint modes did not converge: give a closer --neff-guess");
        WG_TRY(wg_slice_grow(slice, missing + attempt, attempt > 0 ? WG_PATIENT : WG_QUICK, error));
        missing = match_left(slice, pairs, count, matches);
    }
    for (int mode = 0; mode < count; mode++) {
        wg_eigenpair left;
        if (!wg_slice_extract(slice, &slice->candidates[matches[mode]], pool, &left))
            return WG_NO_MEMORY(error);
        pairs[mode].left = left.right;
    }
    return WGMODE_OK;
}
