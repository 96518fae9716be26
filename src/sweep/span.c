/* The error is taken from the last two anchors: by how much each differed from the polynomial through those before it.
 * That is the error of polynomials of lower degree than the one in use, so it errs on the safe side. */
#include "sweep/span.h"

#include "base/dense.h"
#include "mode/adapt.h"
#include "mode/label.h"

#include <math.h>

enum { TESTS = 2 };
/* Of what the tolerance allows. */
static const double share_of_tolerance = 0.1;

/* An error may be the sum of these two. Together they are under a unit of the last digit in the table. */
typedef struct {
    double absolute, relative;
} allowance;

static const struct {
    size_t offset;
    allowance allowed;
} plain_quantities[] = {
    {offsetof(wgmode_mode, group_index), {5e-5, 0}},
    {offsetof(wgmode_mode, te_fraction), {2e-4, 0}},
    {offsetof(wgmode_mode, area_um2), {0, 1e-4}},
    {offsetof(wgmode_mode, pml_fraction), {2e-4, 0}},
    {offsetof(wgmode_mode, dispersion_ps_per_nm_km), {5e-3, 5e-5}},
    {offsetof(wgmode_mode, beta2_ps2_per_km), {5e-3, 5e-5}},
};
static const allowance of_share = {2e-4, 0}, of_derivative = {1e-10, 5e-5};

typedef struct {
    wg_span *span;
    int width;                          /* the count of modes */
    double tests[TESTS][WG_MOST_NODES]; /* weights that give the largest value of each of the last terms of Newton */
    double (*weights)[WG_MOST_NODES];   /* [point] */
    double *curve;                      /* [point]: the quantity in hand */
    int (*around)[2];                   /* [point]: the places of the anchors on either side */
} fitter;

static const wg_anchor *anchor_at(const fitter *f, int anchor) {
    return f->span->solved[f->span->places[anchor]];
}

static void prepare(fitter *f) {
    const wg_span *span = f->span;
    wg_nodes earlier = {0};
    for (int k = 0; k < span->nodes.count; k++) {
        const int test = span->nodes.count - 1 - k;
        if (test < TESTS) {
            const double weakest = span->wavelengths[wg_nodes_weakest(&earlier, span->wavelengths, 0, span->count - 1)];
            const double gain = wg_nodes_doubt(&earlier, weakest) / wg_nodes_doubt(&earlier, span->nodes.x[k]);
            wg_nodes_weigh(&earlier, span->nodes.x[k], f->tests[test]);
            f->tests[test][k] = -1;
            for (int j = 0; j <= k; j++)
                f->tests[test][j] *= gain;
        }
        wg_nodes_add(&earlier, span->nodes.x[k]);
    }
    for (int point = 0; point < span->count; point++) {
        wg_nodes_weigh(&span->nodes, span->wavelengths[point], f->weights[point]);
        int *around = f->around[point];
        around[1] = span->count - 1;
        for (const int *place = span->places; place < span->places + span->nodes.count; place++) {
            around[0] = *place <= point && *place > around[0] ? *place : around[0];
            around[1] = *place >= point && *place < around[1] ? *place : around[1];
        }
    }
}

static double weighted(const fitter *f, const double *weights, const double *values) {
    double sum = 0;
    for (int k = 0; k < f->span->nodes.count; k++)
        sum += weights[k] * values[k];
    return sum;
}

/* Fills the curve from values[anchor], and gives its error. */
static double interpolate(const fitter *f, const double *values) {
    double differences[WG_MOST_NODES] = {0}; /* A constant then stays exactly so. */
    for (int k = 0; k < f->span->nodes.count; k++)
        differences[k] = values[k] - values[0];
    for (int point = 0; point < f->span->count; point++)
        f->curve[point] = values[0] + weighted(f, f->weights[point], differences);
    return fabs(weighted(f, f->tests[0], differences)) + fabs(weighted(f, f->tests[1], differences));
}

static void demand(const fitter *f, double error, double allowed) {
    if (!(error <= f->span->excess * allowed))
        f->span->excess = allowed > 0 && !isnan(error) ? error / allowed : INFINITY;
}

/* A quantity that applies to no anchor stays NaN. One that changes its sign is judged by its largest value. */
static void interpolate_within(const fitter *f, const double *values, allowance allowed) {
    double low = INFINITY, high = -INFINITY;
    for (int k = 0; k < f->span->nodes.count; k++) {
        low = fmin(low, values[k]);
        high = fmax(high, values[k]);
    }
    const double error = interpolate(f, values), largest = fmax(fabs(low), fabs(high));
    const double size = low * high > 0 ? fmax(fmin(fabs(low), fabs(high)), 0.1 * largest) : largest;
    if (low <= high)
        demand(f, error, allowed.absolute + allowed.relative * size);
}

static wgmode_mode *mode_at(const fitter *f, int point, int mode) {
    return &f->span->modes[(size_t)point * f->width + mode];
}

static double *member(const wgmode_mode *mode, size_t offset) {
    return (double *)((const char *)mode + offset);
}

static void fit_plain_quantities(const fitter *f, int mode) {
    double values[WG_MOST_NODES] = {0};
    for (size_t q = 0; q < sizeof plain_quantities / sizeof *plain_quantities; q++) {
        for (int k = 0; k < f->span->nodes.count; k++)
            values[k] = *member(&anchor_at(f, k)->modes[mode], plain_quantities[q].offset);
        interpolate_within(f, values, plain_quantities[q].allowed);
        for (int point = 0; point < f->span->count; point++)
            *member(mode_at(f, point, mode), plain_quantities[q].offset) = f->curve[point];
    }
    for (int point = 0; point < f->span->count; point++) {
        wgmode_mode *here = mode_at(f, point, mode);
        here->te_fraction = here->te_fraction < 0 ? 0 : here->te_fraction > 1 ? 1 : here->te_fraction;
        here->pml_fraction = here->pml_fraction < 0 ? 0 : here->pml_fraction;
    }
}

static bool fit_lists(const fitter *f, int mode, wg_pool *pool) {
    const int regions = anchor_at(f, 0)->region_count, names = anchor_at(f, 0)->derivative_count,
              count = f->span->count;
    double values[WG_MOST_NODES] = {0}, *shares;
    wgmode_complex *slopes;
    if (!WG_TAKE(pool, shares, (size_t)count * regions) || !WG_TAKE(pool, slopes, (size_t)count * names))
        return false;
    for (int region = 0; region < regions; region++) {
        for (int k = 0; k < f->span->nodes.count; k++)
            values[k] = anchor_at(f, k)->modes[mode].power_fraction[region];
        interpolate_within(f, values, of_share);
        for (int point = 0; point < count; point++)
            shares[(size_t)point * regions + region] = f->curve[point];
    }
    for (int part = 0; part < 2 * names; part++) {
        for (int k = 0; k < f->span->nodes.count; k++) {
            const wgmode_complex slope = anchor_at(f, k)->modes[mode].derivatives[part / 2];
            values[k] = part % 2 ? slope.im : slope.re;
        }
        interpolate_within(f, values, of_derivative);
        for (int point = 0; point < count; point++) {
            wgmode_complex *slope = &slopes[(size_t)point * names + part / 2];
            *(part % 2 ? &slope->im : &slope->re) = f->curve[point];
        }
    }
    for (int point = 0; point < count; point++) {
        mode_at(f, point, mode)->power_fraction = shares + (size_t)point * regions;
        mode_at(f, point, mode)->derivatives = slopes + (size_t)point * names;
    }
    return true;
}

/* The estimates are not smooth. The bounds are the larger of the two anchors', and the window's error, which spans many
 * decades, is their geometric mean. */
static void carry_estimates(const fitter *f, int mode) {
    const double *x = f->span->wavelengths;
    for (int point = 0; point < f->span->count; point++) {
        const int *around = f->around[point];
        const wgmode_mode *a = &f->span->solved[around[0]]->modes[mode], *b = &f->span->solved[around[1]]->modes[mode];
        const double t = a == b ? 0 : (x[point] - x[around[0]]) / (x[around[1]] - x[around[0]]);
        wgmode_mode *here = mode_at(f, point, mode);
        *here = *a;
        here->neff_error = fmax(a->neff_error, b->neff_error);
        here->neff_imag_error = fmax(a->neff_imag_error, b->neff_imag_error);
        here->residual = fmax(a->residual, b->residual);
        here->window_error = pow(a->window_error, 1 - t) * pow(b->window_error, t);
    }
}

/* Raises *bound by the error of interpolation, which must be a small part of what is allowed, and fit within it. */
static void add_error(const fitter *f, double *bound, double error, double allowed) {
    demand(f, error, fmin(share_of_tolerance * allowed, allowed - *bound));
    *bound += error;
}

/* A loss may span many decades, so its logarithm is interpolated, unless it is lost in rounding somewhere. */
static void fit_loss(const fitter *f, int mode) {
    const wg_span *span = f->span;
    const double sign = copysign(1, anchor_at(f, 0)->modes[mode].neff.im);
    bool logarithmic = true;
    double values[WG_MOST_NODES] = {0};
    for (int k = 0; k < span->nodes.count; k++) {
        values[k] = anchor_at(f, k)->modes[mode].neff.im;
        logarithmic &= sign * values[k] > 1e-11;
    }
    for (int k = 0; logarithmic && k < span->nodes.count; k++)
        values[k] = log(sign * values[k]);
    const double error = interpolate(f, values);
    for (int point = 0; point < span->count; point++) {
        const wgmode_mode *a = &span->solved[f->around[point][0]]->modes[mode];
        const wgmode_mode *b = &span->solved[f->around[point][1]]->modes[mode];
        wgmode_mode *here = mode_at(f, point, mode);
        double loss = logarithmic ? sign * exp(f->curve[point]) : f->curve[point];
        if (logarithmic)
            here->neff_imag_error =
                fabs(loss) * fmax(a->neff_imag_error / fabs(a->neff.im), b->neff_imag_error / fabs(b->neff.im));
        const double own = fabs(loss) * span->misfit.loss + (logarithmic ? fabs(loss) * error : error);
        if (loss < 0 && -loss <= own && a->neff.im >= 0 && b->neff.im >= 0)
            loss = 0;
        here->neff.im = loss;
        add_error(f, &here->neff_imag_error, own, wg_allowed_error(I * loss, span->tolerance).imaginary);
        f->curve[point] = own;
    }
}

/* A relative change of the materials moves neff by at most half the group index times as much. */
static void fit_neff(const fitter *f, int mode, double radius) {
    const wg_span *span = f->span;
    double values[WG_MOST_NODES] = {0};
    for (int k = 0; k < span->nodes.count; k++)
        values[k] = anchor_at(f, k)->modes[mode].neff.re;
    double error = interpolate(f, values);
    for (int point = 0; point < span->count; point++) {
        const wg_anchor *witness = span->solved[point];
        const double leeway = witness && witness->grid != anchor_at(f, 0)->grid
                                  ? witness->modes[mode].neff_error + mode_at(f, point, mode)->neff_error
                                  : 0;
        if (witness)
            error = fmax(error, fabs(f->curve[point] - witness->modes[mode].neff.re) - leeway);
        mode_at(f, point, mode)->neff.re = f->curve[point];
    }
    fit_loss(f, mode);
    for (int point = 0; point < span->count; point++) {
        wgmode_mode *here = mode_at(f, point, mode);
        const double by_materials = span->misfit.value * fmax(fabs(here->group_index), fabs(here->neff.re));
        add_error(f, &here->neff_error, hypot(error, f->curve[point]) + by_materials, span->tolerance);
        const double decay = 10 / M_LN10 * 2 * M_PI / span->wavelengths[point] * here->neff.im;
        here->loss_db_per_cm = 2e4 * decay;
        here->loss_db_per_90_degrees = radius != 0 ? M_PI * fabs(radius) * decay : NAN;
    }
}

/* Each field is turned into phase with that of the anchor nearest the middle. Its own error is about the root of
 * neff's. */
static void fit_field(const fitter *f, int mode) {
    const wg_span *span = f->span;
    const wg_anchor *middle = anchor_at(f, 2);
    double complex phases[WG_MOST_NODES];
    for (int k = 0; k < span->nodes.count; k++)
        phases[k] = span->phases[k * f->width + mode] =
            cexp(-I * carg(wg_anchor_product(middle, anchor_at(f, k), mode)));
    double error = 0;
    for (int test = 0; test < TESTS; test++) {
        double square = 0;
        for (int sample = mode * middle->sample_count; sample < (mode + 1) * middle->sample_count; sample++) {
            double complex sum = 0;
            for (int k = 0; k < span->nodes.count; k++)
                sum += f->tests[test][k] * phases[k] * anchor_at(f, k)->samples[sample];
            square += wg_abs2(sum);
        }
        error += sqrt(square / creal(wg_anchor_product(middle, middle, mode)));
    }
    demand(f, error, 0.3 * sqrt(fmin(span->tolerance, 1e-6)));
}

/* Two modes that come much closer between anchors than at them may cross there, or repel each other unseen. */
static bool is_suspect(const fitter *f, int point, int mode) {
    const wgmode_mode *here = mode_at(f, point, mode);
    const wgmode_mode *a = mode_at(f, f->around[point][0], mode), *b = mode_at(f, f->around[point][1], mode);
    if (wg_polarisation_of(here->te_fraction) != wg_polarisation_of(a->te_fraction))
        return true;
    if (mode == 0)
        return false;
    const wgmode_mode *all[3] = {here, a, b};
    double gaps[3];
    for (int k = 0; k < 3; k++) {
        const wgmode_complex upper = all[k][-1].neff, lower = all[k]->neff;
        gaps[k] = upper.re * upper.re - upper.im * upper.im - (lower.re * lower.re - lower.im * lower.im);
    }
    return gaps[0] < 0.5 * fmin(gaps[1], gaps[2]) - 0.1 * hypot(here->neff.re, here->neff.im) * here->neff_error;
}

/* The middle of the first run of them. */
static int find_suspect(const fitter *f) {
    int first = -1, last = -1;
    for (int point = 0; point < f->span->count && (first < 0 || last == point - 1); point++)
        for (int mode = 0; mode < f->width && !f->span->solved[point]; mode++)
            if (is_suspect(f, point, mode)) {
                first = first < 0 ? point : first;
                last = point;
            }
    return (first + last) / 2;
}

bool wg_span_fit(wg_span *span, wg_pool *pool) {
    fitter f = {.span = span, .width = span->solved[0]->mode_count};
    span->excess = 0;
    if (!WG_TAKE(pool, f.weights, span->count) || !WG_TAKE(pool, f.curve, span->count) ||
        !WG_TAKE(pool, f.around, span->count) || !WG_TAKE(pool, span->phases, span->nodes.count * f.width) ||
        !WG_TAKE(pool, span->modes, (size_t)span->count * f.width))
        return false;
    prepare(&f);
    for (int mode = 0; mode < f.width; mode++) {
        carry_estimates(&f, mode);
        fit_plain_quantities(&f, mode);
        fit_neff(&f, mode, span->bend_radius_um);
        fit_field(&f, mode);
        if (!fit_lists(&f, mode, pool))
            return false;
    }
    span->suspect = find_suspect(&f);
    return true;
}
