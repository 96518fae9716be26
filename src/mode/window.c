#include "mode/window.h"

#include "base/clock.h"
#include "base/error.h"

#include <math.h>

enum { SHIFT_ATTEMPTS = 3, LEFT_ATTEMPTS = 4, LEFT_RESTARTS = 100 };

static wgmode_status open_subspace(wg_window *window, wgmode_error *error) {
    wg_operator op = wg_pencil_operator(&window->pencil);
    window->count = 0;
    return wg_subspace_open(&window->subspace, &op, window->pencil.solution, window->pencil.space->size, error);
}

wgmode_status wg_window_open(wg_window *window, const wg_space *space, double complex shift, bool careful,
                             wg_timings *timings, wgmode_error *error) {
    *window = (wg_window){.timings = timings};
    double least = 1e-3 * space->physics->top;
    if (cabs(shift) < least)
        shift = least;
    for (int attempt = 0; attempt < SHIFT_ATTEMPTS; attempt++) {
        WG_TRY(wg_pencil_open(&window->pencil, space, wg_forward_root(shift), careful, timings, error));
        if (window->pencil.inverse.factors)
            return open_subspace(window, error);
        wg_pencil_close(&window->pencil);
        shift *= 1.0001;
    }
    return WG_FAIL(error, WGMODE_SOLVER_FAILED, "the matrix is singular at every shift tried: check the materials");
}

void wg_window_close(wg_window *window) {
    wg_subspace_close(&window->subspace);
    wg_pencil_close(&window->pencil);
    wg_pool_release(&window->pool);
}

static wgmode_status list_candidates(wg_window *window, wg_pool *pool, wgmode_error *error) {
    const wg_subspace *subspace = &window->subspace;
    size_t size = (size_t)subspace->count;
    double complex *thetas, *vectors;
    wg_candidate *candidates;
    if (!WG_TAKE(pool, thetas, size) || !WG_TAKE(pool, vectors, size * size) || !WG_TAKE(pool, candidates, size))
        return WG_NO_MEMORY(error);
    WG_TRY(wg_eigenpairs(subspace->op.scalar, subspace->count, subspace->projection, subspace->capacity, thetas,
                         vectors, error));
    /* The kernel has theta = 0 up to rounding, or to its square root in the companion form. */
    const wg_physics *physics = window->pencil.space->physics;
    double least = (physics->quadratic ? 1e-4 : 1e-11) / physics->top;
    int count = 0;
    for (size_t k = 0; k < size; k++) {
        if (cabs(thetas[k]) <= least)
            continue;
        wg_candidate *candidate = &candidates[count++];
        *candidate = (wg_candidate){wg_pencil_beta(&window->pencil, thetas[k]), vectors + size * k, WG_UNJUDGED};
        for (int old = 0; old < window->count; old++)
            if (cabs(window->candidates[old].beta - candidate->beta) <= 1e-12 * cabs(candidate->beta))
                candidate->verdict = window->candidates[old].verdict;
    }
    window->candidates = candidates;
    window->count = count;
    return WGMODE_OK;
}

wgmode_status wg_window_grow(wg_window *window, int wanted, int max_restarts, wgmode_error *error) {
    double start = wg_seconds();
    WG_TRY(wg_subspace_grow(&window->subspace, wanted, max_restarts, error));
    wg_pool earlier = window->pool;
    window->pool = (wg_pool){0};
    wgmode_status status = list_candidates(window, &window->pool, error);
    wg_pool_release(&earlier);
    window->timings->eigensolver += wg_seconds() - start;
    return status;
}

/* A Ritz value with relative residual t can hide a nearer eigenvalue only if that is within some ten t of it. */
wgmode_status wg_window_reach(wg_window *window, double needed, double *reach, double complex *next,
                              wgmode_error *error) {
    double start = wg_seconds(), tolerance = 0.02;
    for (;;) {
        double complex theta;
        WG_TRY(wg_subspace_peek(&window->subspace, tolerance, &theta, error));
        double distance = 1 / cabs(theta), gap = distance / needed - 1;
        double complex beta = theta == 0 ? I * INFINITY : wg_pencil_beta(&window->pencil, theta);
        *next = theta == 0 ? -INFINITY : beta * beta;
        *reach = isnan(distance) ? 0 : distance / (1 + 6 * tolerance);
        if (*reach >= needed || !(gap > 1e-3))
            break;
        tolerance = fmin(gap / 8, tolerance / 2);
    }
    window->timings->eigensolver += wg_seconds() - start;
    return WGMODE_OK;
}

bool wg_window_extract(const wg_window *window, const wg_candidate *candidate, wg_pool *pool, wg_eigenpair *pair) {
    *pair = (wg_eigenpair){.beta = candidate->beta};
    size_t size = (size_t)window->pencil.space->size;
    if (!WG_TAKE(pool, pair->right, size))
        return false;
    wg_subspace_combine(&window->subspace, candidate->coordinates, pair->right);
    wg_pencil_finish_mode(&window->pencil, pair->beta, pair->right);
    double scale = 1 / wg_norm(2 * size, (const double *)pair->right);
    for (size_t k = 0; k < size; k++)
        pair->right[k] *= scale;
    return true;
}

/* Gives each pair the nearest candidate that no other has. Returns how many found none. */
static int match_left(wg_window *window, const wg_eigenpair *pairs, int count, int *matches) {
    int missing = 0;
    for (int k = 0; k < window->count; k++)
        window->candidates[k].verdict = WG_UNJUDGED;
    for (int mode = 0; mode < count; mode++) {
        double best = 1e-6 * (cabs(pairs[mode].beta) + cabs(window->pencil.beta0));
        matches[mode] = -1;
        for (int k = 0; k < window->count; k++) {
            double distance = cabs(window->candidates[k].beta - pairs[mode].beta);
            if (window->candidates[k].verdict == WG_UNJUDGED && distance < best) {
                best = distance;
                matches[mode] = k;
            }
        }
        if (matches[mode] >= 0)
            window->candidates[matches[mode]].verdict = WG_ACCEPTED;
        missing += matches[mode] < 0;
    }
    return missing;
}

wgmode_status wg_window_add_left(wg_window *window, wg_eigenpair *pairs, int count, wg_pool *pool,
                                 wgmode_error *error) {
    const wg_physics *physics = window->pencil.space->physics;
    bool conjugates_serve = physics->hermitian;
    for (int mode = 0; mode < count; mode++)
        conjugates_serve &= fabs(cimag(pairs[mode].beta)) < 1e-8 * cabs(pairs[mode].beta);
    if (physics->symmetric || conjugates_serve || count == 0)
        return WGMODE_OK;

    int *matches, missing = window->count;
    if (!WG_TAKE(pool, matches, count))
        return WG_NO_MEMORY(error);
    wg_subspace_close(&window->subspace);
    window->pencil.transposed = true;
    WG_TRY(open_subspace(window, error));
    for (int attempt = 0; missing > 0; attempt++) {
        if (attempt == LEFT_ATTEMPTS)
            return WG_FAIL(error, WGMODE_SOLVER_FAILED,
                           "the adjoint modes did not converge: give a closer --neff-guess");
        WG_TRY(wg_window_grow(window, missing + attempt, LEFT_RESTARTS, error));
        missing = match_left(window, pairs, count, matches);
    }
    for (int mode = 0; mode < count; mode++) {
        wg_eigenpair left;
        if (!wg_window_extract(window, &window->candidates[matches[mode]], pool, &left))
            return WG_NO_MEMORY(error);
        pairs[mode].left = left.right;
    }
    return WGMODE_OK;
}
