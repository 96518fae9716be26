#include "sweep/match.h"

#include <math.h>
#include <stdlib.h>

/* A degenerate pair that has turned by 45 degrees still overlaps by a half, less what the step itself changes. */
static const double least_overlap = 0.25;
/* Modes that symmetry keeps apart overlap by about 1e-3, from the sampling of their signatures. */
static const double least_mixing = 0.01;

typedef struct {
    int a, b;
    double overlap;
} candidate;

static int by_falling_overlap(const void *first, const void *second) {
    const candidate *p = first, *q = second;
    if (p->overlap != q->overlap)
        return p->overlap < q->overlap ? 1 : -1;
    return p->a != q->a ? p->a - q->a : p->b - q->b;
}

static bool is_cut_off(const wgmode_mode *mode) {
    return mode->kind == WGMODE_KIND_BOX || mode->kind == WGMODE_KIND_EVANESCENT;
}

/* Whether two modes that seem to have changed places have in fact repelled each other between the points.
 * With a coupling g, modes that are d apart mix by the angle g / d, in opposite senses on the two sides. So the
 * amplitude of the lesser overlap is g (1/d_a + 1/d_b), and the gap is 2 g. The mesh alone can open a gap that is small
 * beside its error, and a difference in loss that exceeds the gap lets the real parts cross after all. */
static bool repel(const wg_mode_set *a, const int in_a[2], const wg_mode_set *b, const int in_b[2]) {
    const wgmode_mode *pairs[2][2] = {{&a->modes[in_a[0]], &a->modes[in_a[1]]},
                                      {&b->modes[in_b[0]], &b->modes[in_b[1]]}};
    double mixing = 1, closeness = 0, blur = 0;
    for (int k = 0; k < 2; k++) {
        const wgmode_mode *upper = pairs[k][0], *lower = pairs[k][1];
        mixing = fmin(mixing, wg_signature_overlap(&a->signature, in_a[k], &b->signature, in_b[k]));
        closeness += 1 / fmax(hypot(upper->neff.re - lower->neff.re, upper->neff.im - lower->neff.im), 1e-300);
        blur = fmax(blur, fabs(upper->neff.im - lower->neff.im));
        blur = fmax(blur, fmax(upper->neff_error, lower->neff_error) / 4);
    }
    return mixing > least_mixing && 2 * sqrt(mixing) / closeness > fmax(blur, 1e-10);
}

static void undo_false_crossings(const wg_mode_set *a, const wg_mode_set *b, wg_matching *matching) {
    int *partner = matching->partner;
    for (int upper = 0; upper < b->signature.mode_count; upper++)
        for (int lower = upper + 1; lower < b->signature.mode_count; lower++) {
            const int in_a[2] = {partner[lower], partner[upper]}, in_b[2] = {upper, lower};
            if (in_a[0] < 0 || in_a[0] > in_a[1] || !repel(a, in_a, b, in_b))
                continue;
            partner[upper] = in_a[0];
            partner[lower] = in_a[1];
            matching->stepped_over = true;
        }
}

bool wg_match_modes(const wg_mode_set *a, const wg_mode_set *b, wg_pool *pool, wg_matching *matching) {
    const int count_a = a->signature.mode_count, count_b = b->signature.mode_count;
    candidate *candidates;
    bool *taken;
    *matching = (wg_matching){0};
    if (!WG_TAKE(pool, candidates, (size_t)count_a * count_b) || !WG_TAKE(pool, taken, count_a) ||
        !WG_TAKE(pool, matching->partner, count_b))
        return false;
    size_t count = 0;
    for (int j = 0; j < count_b; j++) {
        matching->partner[j] = -1;
        for (int i = 0; i < count_a; i++) {
            candidates[count] = (candidate){i, j, wg_signature_overlap(&a->signature, i, &b->signature, j)};
            count += candidates[count].overlap >= least_overlap;
        }
    }
    qsort(candidates, count, sizeof *candidates, by_falling_overlap);
    for (const candidate *pair = candidates; pair < candidates + count; pair++)
        if (!taken[pair->a] && matching->partner[pair->b] < 0) {
            taken[pair->a] = true;
            matching->partner[pair->b] = pair->a;
        }
    undo_false_crossings(a, b, matching);
    for (int j = 0; j < count_b; j++)
        if (matching->partner[j] >= 0 && is_cut_off(&a->modes[matching->partner[j]]) != is_cut_off(&b->modes[j]))
            matching->partner[j] = -1;
    return true;
}
