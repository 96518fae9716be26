#include "output/plot/colour.h"

#include <math.h>

/* The transfer function of IEC 61966-2-1. */
static wg_colour encode(double linear) {
    linear = fmin(fmax(linear, 0), 1);
    return (wg_colour)lround(255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055));
}

/* The matrices are those of B. Ottosson, "A perceptual color space for image processing" (2020). */
static wg_colour from_oklab(double lightness, double a, double b) {
    const double l = pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
    const double m = pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
    const double s = pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
    return encode(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s) << 16 |
           encode(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s) << 8 |
           encode(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s);
}

/* A helix, nearly as wide as sRGB allows. */
static wg_colour sequential(double t) {
    const double angle = (-125 + 275 * t) * M_PI / 180;
    return from_oklab(0.16 + 0.81 * t, 0.06 + 0.12 * cos(angle), 0.02 + 0.12 * sin(angle));
}

/* Two straight lines from white, of nearly one length. */
static wg_colour diverging(double t) {
    const double size = fabs(2 * t - 1);
    return from_oklab(0.98 - 0.53 * size, size * (t < 0.5 ? -0.03 : 0.155), size * (t < 0.5 ? -0.17 : 0.075));
}

wg_colour wg_colour_at(wg_colour_map map, double t) {
    t = fmin(fmax(t, 0), 1);
    return map == WG_DIVERGING ? diverging(t) : sequential(map == WG_FOR_LINES ? 0.1 + 0.65 * t : t);
}
