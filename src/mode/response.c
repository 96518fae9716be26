/* Q(beta) is singular, so x' comes from iterative refinement on the factors of a Q just beside it. Each residual loses
 * its part along the multiplet, and along the modes that only the mesh couples to it. */
#include "mode/response.h"

#include "base/error.h"
#include "mode/product.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_POLES = WG_MAX_MULTIPLET + 2 * WG_NEIGHBOURHOOD, MAX_REFINEMENTS = 12 };

typedef struct {
    wg_pool pool;
    const wg_fields *fields;
    size_t size;
    wg_product product;
    wg_pencil pencil;
    double complex beta;
    double spread; /* of the multiplet round beta */
    int member_count, pole_count;
    int poles[MAX_POLES];                                                     /* the members first */
    double complex *rights[MAX_POLES], *lefts[MAX_POLES], *slopes[MAX_POLES]; /* x, y and Q' x */
    double complex *x, *y, *load, *probe, *answer, *residual;
    double *part; /* the real or the imaginary one of a vector */
} response;

static double complex dot(const response *r, const double complex *a, const double complex *b) {
    double complex sum = 0;
    for (size_t k = 0; k < r->size; k++)
        sum += a[k] * b[k];
    return sum;
}

static void add(const response *r, double complex factor, const double complex *vector, double complex *sum) {
    for (size_t k = 0; k < r->size; k++)
        sum[k] += factor * vector[k];
}

static wg_powers slope_powers(double complex beta, double complex factor) {
    return (wg_powers){{0, factor, 2 * beta * factor}};
}

static bool is_pole(const response *r, int mode) {
    for (int k = 0; k < r->pole_count; k++)
        if (r->poles[k] == mode)
            return true;
    return false;
}

/* By symmetry, a mode may be coupled to one member of a multiplet and not to the others. It must then stay in. */
static bool spares_all_members(const response *r, int first, const wg_rate *rates, int other) {
    for (int mode = first; mode < first + r->member_count; mode++)
        if (abs(other - mode) <= WG_NEIGHBOURHOOD && !rates[mode].uncoupled[WG_NEIGHBOURHOOD + other - mode])
            return false;
    return true;
}

static void choose_poles(response *r, int first, const wg_rate *rates) {
    for (int mode = first; mode < first + r->member_count; mode++) {
        r->poles[r->pole_count++] = mode;
        r->beta += r->fields->beta[mode] / r->member_count;
    }
    for (int mode = first; mode < first + r->member_count; mode++) {
        r->spread = fmax(r->spread, cabs(r->fields->beta[mode] - r->beta));
        for (int offset = -WG_NEIGHBOURHOOD; offset <= WG_NEIGHBOURHOOD; offset++)
            if (rates[mode].uncoupled[WG_NEIGHBOURHOOD + offset] && !is_pole(r, mode + offset) &&
                spares_all_members(r, first, rates, mode + offset))
                r->poles[r->pole_count++] = mode + offset;
    }
}

static bool take_vectors(response *r) {
    const wg_fields *fields = r->fields;
    const wg_space *space = fields->space;
    for (int k = 0; k < r->pole_count; k++) {
        if (!WG_TAKE(&r->pool, r->rights[k], r->size) || !WG_TAKE(&r->pool, r->lefts[k], r->size) ||
            !WG_TAKE(&r->pool, r->slopes[k], r->size))
            return false;
        for (size_t row = 0; row < wg_row_count(space); row++) {
            int unknown = space->unknown_of[row];
            if (unknown < 0)
                continue;
            r->rights[k][unknown] = (double)space->signs[row] * fields->right[row * fields->count + r->poles[k]];
            r->lefts[k][unknown] = (double)space->signs[row] * fields->left[row * fields->count + r->poles[k]];
        }
        wg_product_apply(&r->product, &(wg_operation){.by_t = {slope_powers(r->beta, 1)}}, r->rights[k], r->slopes[k]);
    }
    return WG_TAKE(&r->pool, r->x, r->size) && WG_TAKE(&r->pool, r->y, r->size) &&
           WG_TAKE(&r->pool, r->load, r->size) && WG_TAKE(&r->pool, r->probe, r->size) &&
           WG_TAKE(&r->pool, r->answer, r->size) && WG_TAKE(&r->pool, r->residual, r->size) &&
           WG_TAKE(&r->pool, r->part, r->size);
}

/* Refinement gains the ratio of this offset to the distance of the next mode. */
static double shift_offset(const response *r) {
    double offset = 1e-7 * cabs(r->beta);
    for (int mode = 0; mode < r->fields->count; mode++)
        if (!is_pole(r, mode))
            offset = fmin(offset, 0.01 * cabs(r->fields->beta[mode] - r->beta));
    return fmax(offset, 2 * r->spread);
}

/* f -= Q' X (Y^T Q' X)^-1 Y^T f */
static bool deflate(const response *r, double complex *f) {
    int n = r->pole_count;
    double complex norms[MAX_POLES * MAX_POLES], shares[MAX_POLES];
    for (int k = 0; k < n * n; k++)
        norms[k] = dot(r, r->lefts[k % n], r->slopes[k / n]);
    for (int k = 0; k < n; k++)
        shares[k] = dot(r, r->lefts[k], f);
    if (!wg_solve_block(WG_COMPLEX, n, (double *)norms, n, 1, (double *)shares, n))
        return false;
    for (int k = 0; k < n; k++)
        add(r, -shares[k], r->slopes[k], f);
    return true;
}

static void solve_beside(const response *r, double complex *f) {
    const wg_condensed *inverse = &r->pencil.inverse;
    double *parts = (double *)f;
    if (inverse->scalar == WG_COMPLEX)
        wg_condensed_solve(inverse, false, parts);
    for (size_t which = 0; which < 2 && inverse->scalar == WG_REAL; which++) {
        for (size_t k = 0; k < r->size; k++)
            r->part[k] = parts[2 * k + which];
        wg_condensed_solve(inverse, false, r->part);
        for (size_t k = 0; k < r->size; k++)
            parts[2 * k + which] = r->part[k];
    }
}

/* probe . Q(beta)^-1 load, to a small part of `scale` and itself. */
static double complex respond(const response *r, double scale) {
    double complex value = 0;
    double change = INFINITY;
    for (size_t k = 0; k < r->size; k++)
        r->answer[k] = r->residual[k] = 0;
    for (int round = 0; round < MAX_REFINEMENTS && change > 1e-8; round++) {
        if (round > 0)
            wg_product_apply(&r->product, &(wg_operation){.by_t = {wg_powers_at(r->beta)}}, r->answer, r->residual);
        add(r, -1, r->load, r->residual);
        if (!deflate(r, r->residual))
            break;
        solve_beside(r, r->residual);
        add(r, -1, r->residual, r->answer);
        double complex step = -dot(r, r->probe, r->residual);
        value += step;
        change = round > 0 ? cabs(step) / (scale + cabs(value)) : INFINITY;
    }
    return change <= fmax(1e-6, r->spread) ? value : NAN;
}

static double complex second_derivative(const response *r, const wg_rate *branch) {
    double complex norm = 0, beta = r->beta;
    for (size_t k = 0; k < r->size; k++)
        r->x[k] = r->y[k] = 0;
    for (int k = 0; k < r->member_count; k++) {
        add(r, branch->right[k], r->rights[k], r->x);
        add(r, branch->left[k], r->lefts[k], r->y);
    }
    for (int k = 0; k < r->member_count; k++)
        norm += branch->right[k] * dot(r, r->y, r->slopes[k]);
    /* The rate of these very vectors, for which y . D x vanishes to rounding. */
    wg_product_apply(&r->product, &(wg_operation){.degree = 1, .by_t[1] = wg_powers_at(beta)}, r->x, r->load);
    double complex rate = -dot(r, r->y, r->load) / norm;
    for (int k = 0; k < r->member_count; k++)
        add(r, rate * branch->right[k], r->slopes[k], r->load);
    wg_product_apply(&r->product, &(wg_operation){1, {slope_powers(beta, rate), wg_powers_at(beta)}, true}, r->y,
                     r->probe);
    wg_operation direct = {2, {{{0, 0, 2 * rate * rate}}, slope_powers(beta, 2 * rate), wg_powers_at(beta)}, false};
    wg_product_apply(&r->product, &direct, r->x, r->residual);
    double complex direct_part = dot(r, r->y, r->residual);
    return (2 * respond(r, cabs(norm * beta)) - direct_part) / norm;
}

wgmode_status wg_second_derivatives(const wg_multiplets *multiplets, int first, const wg_variation *variation,
                                    const wg_rate *rates, wg_timings *timings, double complex *seconds,
                                    wgmode_error *error) {
    const wg_space *space = multiplets->fields->space;
    response r = {.fields = multiplets->fields, .size = (size_t)space->size, .member_count = multiplets->size[first]};
    choose_poles(&r, first, rates);
    wgmode_status status =
        wg_product_open(&r.product, space, variation, &r.pool) && take_vectors(&r) ? WGMODE_OK : WG_NO_MEMORY(error);
    for (int mode = first; mode < first + r.member_count; mode++)
        seconds[mode] = NAN;
    bool failed = true;
    for (int careful = 0; careful < 2 && failed && status == WGMODE_OK; careful++) {
        status = wg_pencil_open(&r.pencil, space, r.beta + (1 + careful) * shift_offset(&r), careful, timings, error);
        failed = !r.pencil.inverse.factors;
        for (int mode = first; status == WGMODE_OK && r.pencil.inverse.factors && mode < first + r.member_count;
             mode++) {
            seconds[mode] = second_derivative(&r, &rates[mode]);
            failed |= isnan(creal(seconds[mode]));
        }
        wg_pencil_close(&r.pencil);
    }
    wg_pool_release(&r.pool);
    return status;
}
