#include "mode/rates.h"

#include "base/error.h"
#include "mode/view.h"

#include <math.h>

enum { BAND = 2 * WG_MAX_MULTIPLET - 1 };

/* A gap within the modes' error is taken for none, but only up to this: on a coarse mesh a coupler's supermodes are
 * much closer than their error, and yet well apart. */
static const double widest_false_gap = 1e-6;
static const double neighbourly_gap = 1e-2;

/* y_i . Q' x_j and y_i . (dQ / dt) x_j. */
typedef struct {
    double complex slope, change;
} entry;

typedef struct {
    const wg_multiplets *multiplets;
    int *first, *last;        /* [mode]: of those that it may have entries with */
    wg_pack (*sums)[BAND][2]; /* [mode]: of the entries' slopes and changes */
    wg_view view;
} band;

static wg_pack *sums_of(const band *b, int i, int j) {
    return b->sums[i][WG_MAX_MULTIPLET - 1 + j - i];
}

static entry entry_of(const band *b, int i, int j) {
    return (entry){wg_total(sums_of(b, i, j)[0]), wg_total(sums_of(b, i, j)[1])};
}

static double error_between(const wg_multiplets *multiplets, int i, int j) {
    return fmax(multiplets->errors[i], multiplets->errors[j]);
}

bool wg_multiplets_find(const wg_fields *fields, const double *errors, const bool *turned, wg_pool *pool,
                        wg_multiplets *multiplets) {
    *multiplets = (wg_multiplets){.fields = fields, .errors = errors};
    if (!WG_TAKE(pool, multiplets->first, fields->count) || !WG_TAKE(pool, multiplets->size, fields->count))
        return false;
    const double complex *beta = fields->beta;
    for (int first = 0, end; first < fields->count; first = end) {
        for (end = first + 1; end < fields->count && end - first < WG_MAX_MULTIPLET; end++) {
            double unresolved = 2 * fmin(error_between(multiplets, end - 1, end), widest_false_gap);
            if (!turned[end - 1] && cabs(beta[end] - beta[end - 1]) > fmax(unresolved, 2e-9 * cabs(beta[end])))
                break;
        }
        for (int mode = first; mode < end; mode++) {
            multiplets->first[mode] = first;
            multiplets->size[mode] = end - first;
        }
    }
    return true;
}

/* Each state has its own mode's beta, so that different modes are orthogonal in the slope. */
WG_VECTORISED static void add_pack(band *b, int pack, const wg_forms *changes) {
    const wg_view *view = &b->view;
    const wg_forms *forms = &wg_view_points(view, pack)->forms;
    wg_pack weight = wg_table_weights(view->table, pack);
    for (int j = 0; j < view->fields->count; j++) {
        wg_states x = wg_view_states(view, view->right, pack, j), flux = wg_fluxes(forms, &x);
        wg_states slope = wg_slope_fluxes(forms, &x, &flux), change = wg_fluxes(changes, &x);
        for (int i = b->first[j]; i <= b->last[j]; i++) {
            wg_states y = wg_view_states(view, view->left, pack, i);
            wg_pack *sums = sums_of(b, i, j);
            sums[0] = wg_plus(sums[0], wg_weighted(weight, wg_tested(&y, &slope)));
            sums[1] = wg_plus(sums[1], wg_weighted(weight, wg_tested(&y, &change)));
        }
    }
}

static bool integrate(band *b, const wg_variation *variation, wg_pool *pool) {
    const wg_fields *fields = b->multiplets->fields;
    const wg_space *space = fields->space;
    if (!wg_view_open(&b->view, fields, pool) || !WG_TAKE(pool, b->last, fields->count) ||
        !WG_TAKE(pool, b->first, fields->count) || !WG_TAKE(pool, b->sums, fields->count))
        return false;
    for (int i = fields->count - 1; i >= 0; i--) {
        b->last[i] = b->multiplets->first[i] + b->multiplets->size[i] - 1;
        for (int j = b->last[i] + 1; j <= i + WG_NEIGHBOURHOOD && j < fields->count; j++)
            if (cabs(fields->beta[j] - fields->beta[i]) <= neighbourly_gap)
                b->last[i] = j;
        for (int j = i; j <= b->last[i]; j++)
            b->first[j] = i;
    }
    for (int cell = 0; cell < space->grid.cell_count; cell++) {
        bool uniform = wg_variation_is_uniform(variation, space, cell);
        wg_forms changes;
        wg_view_visit(&b->view, cell, WG_RULE_MATRIX);
        for (int pack = 0; pack < b->view.table->pack_count; pack++) {
            if (pack == 0 || !uniform)
                wg_variation_at(variation, space, cell, wg_table_points(b->view.table, pack),
                                wg_view_points(&b->view, pack), &changes, NULL);
            add_pack(b, pack, &changes);
        }
    }
    return true;
}

/* Gives each member the branch that has most of it, the clearest first. weights[member + n branch] is used up. */
static void assign_branches(int n, double *weights, int *branch_of) {
    for (int round = 0; round < n; round++) {
        int best = 0;
        for (int k = 1; k < n * n; k++)
            if (weights[k] > weights[best])
                best = k;
        branch_of[best % n] = best / n;
        for (int k = 0; k < n; k++)
            weights[best % n + n * k] = weights[k + n * (best / n)] = -1;
    }
}

/* The rates are the eigenvalues of -N^-1 F, for the multiplet's matrices of slopes N and changes F. With the
 * eigenvectors V, the left combinations are the rows of (N V)^-1. The rates stay NaN where there are none. */
static wgmode_status solve_multiplet(const band *b, int first, int n, wg_rate *rates, wgmode_error *error) {
    enum { ROOM = WG_MAX_MULTIPLET * WG_MAX_MULTIPLET };
    double complex slopes[ROOM], work[ROOM], ratio[ROOM], vectors[ROOM], dual[ROOM] = {0}, values[WG_MAX_MULTIPLET];
    bool finite = true;
    for (int k = 0; k < n * n; k++) {
        entry sum = entry_of(b, first + k % n, first + k / n);
        slopes[k] = work[k] = sum.slope;
        ratio[k] = -sum.change;
        dual[k] = k % n == k / n;
    }
    if (!wg_solve_block(WG_COMPLEX, n, (double *)work, n, n, (double *)ratio, n))
        return WGMODE_OK;
    for (int k = 0; k < n * n; k++)
        finite &= isfinite(wg_abs2(ratio[k]));
    if (!finite)
        return WGMODE_OK;
    WG_TRY(wg_eigenpairs(WG_COMPLEX, n, (double *)ratio, n, values, vectors, error));
    wg_gemm(WG_COMPLEX, WG_PLAIN, WG_PLAIN, n, n, n, 1, (double *)slopes, n, (double *)vectors, n, 0, (double *)work,
            n);
    if (!wg_solve_block(WG_COMPLEX, n, (double *)work, n, n, (double *)dual, n))
        return WGMODE_OK;
    double weights[ROOM] = {0};
    int branch_of[WG_MAX_MULTIPLET] = {0};
    for (int k = 0; k < n * n; k++)
        weights[k] = cabs(vectors[k] * dual[k / n + n * (k % n)] * slopes[(n + 1) * (k % n)]);
    assign_branches(n, weights, branch_of);
    for (int member = 0; member < n; member++) {
        wg_rate *rate = &rates[first + member];
        rate->rate = values[branch_of[member]];
        for (int k = 0; k < n; k++) {
            rate->right[k] = vectors[k + n * branch_of[member]];
            rate->left[k] = dual[branch_of[member] + n * k];
        }
    }
    return WGMODE_OK;
}

/* Two modes alone would pass each other at twice their coupling. One below their error is the mesh's, as where TE1
 * crosses TM0 on triangles that lack the guide's symmetry: then the rates are those of the unmixed modes. */
static void judge_coupling(const band *b, int i, int j, wg_rate *rates) {
    entry ii = entry_of(b, i, i), jj = entry_of(b, j, j);
    double complex half_difference = (jj.change / jj.slope - ii.change / ii.slope) / 2;
    double complex product = entry_of(b, i, j).change * entry_of(b, j, i).change / (ii.slope * jj.slope);
    double complex root = csqrt(half_difference * half_difference + product);
    double complex shift = (creal(root * conj(half_difference)) < 0 ? -root : root) - half_difference;
    double gap = cabs(b->multiplets->fields->beta[i] - b->multiplets->fields->beta[j]);
    double coupling = gap / 2 * sqrt(cabs(product)) / cabs(root), error = error_between(b->multiplets, i, j);
    if (!(coupling <= error))
        return;
    for (int side = 0; side < 2; side++) {
        wg_rate *rate = &rates[side ? j : i];
        if (coupling <= widest_false_gap) {
            rate->rate += side ? -shift : shift;
            rate->uncoupled[WG_NEIGHBOURHOOD + (side ? i - j : j - i)] = true;
        } else {
            rate->doubt[0] += cabs(shift);
            rate->doubt[1] += 2 * cabs(product) / gap;
        }
    }
}

wgmode_status wg_rates_of(const wg_multiplets *multiplets, const wg_variation *variation, wg_rate *rates,
                          wgmode_error *error) {
    int count = multiplets->fields->count;
    wg_pool pool = {0};
    band b = {.multiplets = multiplets};
    wgmode_status status = integrate(&b, variation, &pool) ? WGMODE_OK : WG_NO_MEMORY(error);
    for (int mode = 0; mode < count; mode++)
        rates[mode] = (wg_rate){.rate = wg_complex(NAN, NAN)};
    bool known = !wg_variation_strayed(variation, false);
    for (int first = 0; known && status == WGMODE_OK && first < count; first += multiplets->size[first])
        status = solve_multiplet(&b, first, multiplets->size[first], rates, error);
    for (int i = 0; known && status == WGMODE_OK && i < count; i++)
        for (int j = multiplets->first[i] + multiplets->size[i]; j <= b.last[i]; j++)
            judge_coupling(&b, i, j, rates);
    wg_pool_release(&pool);
    return status;
}
