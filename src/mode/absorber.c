#include "mode/absorber.h"

#include "base/dense.h"

#include <math.h>

/* Both travelling and evanescent waves decay along this direction. Under 45 degrees, the layer's own modes stay below
 * the level that they start from. */
static const double turn_angle = 40 * M_PI / 180;

bool wg_absorber_open(wg_absorber *absorber, const wg_physics *physics, const wg_grid *grid, double tolerance,
                      wg_pool *pool) {
    *absorber = (wg_absorber){
        .physics = physics,
        .x_range = {INFINITY, -INFINITY},
        .reflection = tolerance > 0 ? fmax(1e-13, fmin(1e-7, tolerance)) : 1e-7,
        .layers = {
            .x_limits = {-INFINITY, INFINITY}, .open = WG_SIDE_OPEN, .unset = WG_SIDE_WINDOW, .wall = WG_SIDE_PEC}};
    double x_ends[2] = {INFINITY, -INFINITY}, y_ends[2] = {INFINITY, -INFINITY};
    for (int side = 0; side < 3 * grid->cell_count; side++) {
        if (grid->across[side] >= 0)
            continue;
        double corners[3][2];
        wg_grid_corners(grid, side / 3, corners);
        y_ends[0] = fmin(y_ends[0], corners[side % 3][1]);
        y_ends[1] = fmax(y_ends[1], corners[side % 3][1]);
        for (int end = 0; end < 4; end++) {
            double *range = end < 2 ? x_ends : absorber->x_range, x = corners[(side + end % 2) % 3][0];
            if (end < 2 || grid->marks[side] == WG_SIDE_OPEN) {
                range[0] = fmin(range[0], x);
                range[1] = fmax(range[1], x);
            }
        }
    }
    absorber->window_size = fmax(x_ends[1] - x_ends[0], y_ends[1] - y_ends[0]);
    if (physics->curvature != 0) {
        int inner = physics->curvature < 0;
        absorber->layers.x_limits[inner] = 0.2 * x_ends[inner] - 0.8 / physics->curvature;
    }
    return wg_cladding_find(physics, grid, 1U << WG_SIDE_OPEN, pool, &absorber->cladding);
}

void wg_absorber_reset(wg_absorber *absorber, bool radiating) {
    /* Near cut-off a tail falls as a power of the distance, long before it decays exponentially. */
    absorber->layers.first = absorber->window_size / 2;
    absorber->layers.total = 0;
    absorber->layers.turn = radiating ? cexp(I * turn_angle) : 1;
}

bool wg_absorber_radiates(const wg_absorber *absorber, double complex beta) {
    return absorber->physics->curvature != 0 || creal(beta * beta) <= absorber->cladding.highest;
}

/* The layers' modes leave each level of the cladding along a ray, at twice the turn from the negative real axis. Those
 * that lie much in the layers keep out of a narrow wedge below the level, and out of a wide one above it. A bend
 * spreads the rays. */
bool wg_absorber_may_own(const wg_absorber *absorber, double complex beta) {
    double curvature = absorber->physics->curvature, above = curvature != 0 ? 0.1 : 0.5, below = 0.02;
    for (int k = 0; k < absorber->cladding.count; k++) {
        double complex level = absorber->cladding.levels[k].square;
        int side = 0;
        for (int end = 0; end < 2 && creal(level) > fabs(cimag(level)); end++) {
            double complex local = beta / (1 + curvature * absorber->x_range[end]), gap = local * local - level;
            side += creal(gap) > 0 ? 1 : -1;
            if (side == 0 || fabs(cimag(gap)) >= (creal(gap) > 0 ? above : below) * fabs(creal(gap)))
                return true;
        }
    }
    return false;
}

/* The outgoing transverse wavenumber at x, per micrometre. Near the caustic of a bend, where that passes through zero,
 * the field varies on the Airy scale. */
static double complex wavenumber(const wg_absorber *absorber, double complex level, double complex beta, double x) {
    const wg_physics *physics = absorber->physics;
    double complex local = beta / (1 + physics->curvature * x), k = physics->k0 * csqrt(level - local * local);
    k = creal(k) + cimag(k) < 0 ? -k : k;
    double airy = cbrt(2 * physics->k0 * physics->k0 * cabs(beta * beta * physics->curvature));
    double least = fmax(0.7 * airy, 1e-6 * physics->k0);
    return cabs(k) < least ? least * cexp(I * carg(k)) : k;
}

/* Over all waves outside: the least decay per unit of depth, and the largest wavenumber in a dielectric. */
static void find_rates(const wg_absorber *absorber, double complex beta, double *slowest, double *fastest) {
    enum { PLACES = 9 };
    *slowest = INFINITY;
    *fastest = 0;
    for (int k = 0; k < absorber->cladding.count; k++)
        for (int place = 0; place < (absorber->physics->curvature != 0 ? PLACES : 1); place++) {
            double complex level = absorber->cladding.levels[k].square;
            double x = absorber->x_range[0] + (absorber->x_range[1] - absorber->x_range[0]) * place / (PLACES - 1);
            double complex wave = wavenumber(absorber, level, beta, x);
            *slowest = fmin(*slowest, cimag(wave * absorber->layers.turn));
            if (creal(level) > fabs(cimag(level)))
                *fastest = fmax(*fastest,
                                fmin(cabs(wave), absorber->physics->k0 * sqrt(absorber->physics->top + wg_abs2(beta))));
        }
    if (!isfinite(*slowest))
        *slowest = absorber->physics->k0;
    *fastest = fmax(*fastest, fabs(*slowest));
}

void wg_absorber_allow_for(wg_absorber *absorber, double complex beta, double margin) {
    double slowest, fastest;
    find_rates(absorber, beta, &slowest, &fastest);
    wg_layers *layers = &absorber->layers;
    layers->first = fmin(layers->first, 2 / fastest);
    layers->total = fmax(layers->total, margin * -log(absorber->reflection) / (2 * fmax(slowest, 1e-5 * fastest)));
}

double wg_absorber_decay(const wg_absorber *absorber, double complex beta) {
    double slowest, fastest;
    find_rates(absorber, beta, &slowest, &fastest);
    return fmax(slowest, 0);
}

double wg_absorber_reflection(const wg_absorber *absorber, double complex beta) {
    return exp(-2 * wg_absorber_decay(absorber, beta) * absorber->layers.total);
}

/* A wall in place of the layers would shift beta by about 2 Im beta, or by k^2 share / beta. */
double wg_absorber_error(const wg_absorber *absorber, double complex beta, double share) {
    double slowest, fastest, k0 = absorber->physics->k0;
    find_rates(absorber, beta, &slowest, &fastest);
    return 4 * wg_absorber_reflection(absorber, beta) *
           (fabs(cimag(beta)) + share * slowest * slowest / (k0 * k0 * cabs(beta)));
}
