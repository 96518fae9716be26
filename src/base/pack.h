/* Complex numbers at WG_LANES points at once. Their arithmetic belongs in a WG_VECTORISED function. */
#ifndef WG_BASE_PACK_H
#define WG_BASE_PACK_H

#include "base/dense.h"
#include "base/lanes.h"

#include <math.h>

typedef struct {
    wg_lanes re, im;
} wg_pack;

WG_SPECIALISED wg_pack wg_spread(double complex z) {
    double re = creal(z), im = cimag(z);
    return (wg_pack){{re, re, re, re}, {im, im, im, im}};
}

WG_SPECIALISED double complex wg_lane(const wg_pack *a, int lane) {
    return wg_complex(a->re[lane], a->im[lane]);
}

WG_SPECIALISED void wg_set_lane(wg_pack *a, int lane, double complex z) {
    a->re[lane] = creal(z);
    a->im[lane] = cimag(z);
}

WG_SPECIALISED double complex wg_total(wg_pack a) {
    return wg_complex(WG_LANES_SUM(a.re), WG_LANES_SUM(a.im));
}

WG_SPECIALISED wg_pack wg_plus(wg_pack a, wg_pack b) {
    return (wg_pack){a.re + b.re, a.im + b.im};
}

WG_SPECIALISED wg_pack wg_minus(wg_pack a, wg_pack b) {
    return (wg_pack){a.re - b.re, a.im - b.im};
}

WG_SPECIALISED wg_pack wg_conjugate(wg_pack a) {
    return (wg_pack){a.re, -a.im};
}

WG_SPECIALISED wg_pack wg_times(wg_pack a, wg_pack b) {
    return (wg_pack){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

WG_SPECIALISED wg_pack wg_plus_times(wg_pack sum, wg_pack a, wg_pack b) {
    return (wg_pack){sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

WG_SPECIALISED wg_pack wg_scaled(double factor, wg_pack a) {
    return (wg_pack){factor * a.re, factor * a.im};
}

/* By the real part of `weight`. */
WG_SPECIALISED wg_pack wg_weighted(wg_pack weight, wg_pack a) {
    return (wg_pack){weight.re * a.re, weight.re * a.im};
}

/* |a|^2 */
WG_SPECIALISED wg_pack wg_square(wg_pack a) {
    return (wg_pack){.re = a.re * a.re + a.im * a.im};
}

WG_SPECIALISED wg_pack wg_modulus(wg_pack a) {
    wg_lanes square = wg_square(a).re;
    return (wg_pack){.re = {sqrt(square[0]), sqrt(square[1]), sqrt(square[2]), sqrt(square[3])}};
}

WG_SPECIALISED wg_pack wg_reciprocal(wg_pack a) {
    return wg_weighted((wg_pack){.re = 1 / wg_square(a).re}, wg_conjugate(a));
}

/* a d - b c */
WG_SPECIALISED wg_pack wg_determinant(wg_pack a, wg_pack b, wg_pack c, wg_pack d) {
    return wg_minus(wg_times(a, d), wg_times(b, c));
}

/* The sum of a[k] b[k], of two or three terms. */
WG_SPECIALISED wg_pack wg_dot(int terms, const wg_pack *a, const wg_pack *b) {
    wg_pack sum = wg_plus_times(wg_times(a[0], b[0]), a[1], b[1]);
    return terms == 2 ? sum : wg_plus_times(sum, a[2], b[2]);
}

/* The sum of a[k] conj(b[k]). */
WG_SPECIALISED wg_pack wg_inner(int terms, const wg_pack *a, const wg_pack *b) {
    wg_pack sum = wg_plus_times(wg_times(a[0], wg_conjugate(b[0])), a[1], wg_conjugate(b[1]));
    return terms == 2 ? sum : wg_plus_times(sum, a[2], wg_conjugate(b[2]));
}

#endif
