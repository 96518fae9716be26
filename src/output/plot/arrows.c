#include "output/plot/arrows.h"

#include "base/dense.h"

#include <math.h>

/* Of the strongest field; and of an ellipse's long axis. */
static const double weakest_shown = 0.2, thinnest_ellipse = 0.15;

/* Points and directions on the page are complex numbers here. */
static void trace(wg_canvas *canvas, double complex point, bool starts) {
    wg_trace(canvas, creal(point), cimag(point), starts);
}

static void trace_head(wg_canvas *canvas, double complex tip, double complex direction, double length) {
    const double complex back = -length * direction / cabs(direction);
    trace(canvas, tip + back * cexp(0.5 * I), true);
    trace(canvas, tip, false);
    trace(canvas, tip + back * cexp(-0.5 * I), false);
}

/* Re(F exp(-i t)) = major cos t + minor sin t, once F is turned to the phase at which F . F is real and positive. */
static void trace_glyph(wg_canvas *canvas, double complex centre, const double complex field[2], double radius) {
    const double complex turn = cexp(-0.5 * I * carg(field[0] * field[0] + field[1] * field[1]));
    const double complex x = field[0] * turn, y = field[1] * turn;
    const double size = radius / hypot(creal(x), creal(y));
    const double complex major = size * (creal(x) - I * creal(y)), minor = size * (cimag(x) - I * cimag(y));
    if (cabs(minor) < thinnest_ellipse * radius) {
        trace(canvas, centre - major, true);
        trace(canvas, centre + major, false);
        trace_head(canvas, centre + major, major, 0.6 * radius);
        return;
    }
    enum { STEPS = 24 };
    for (int k = 0; k <= STEPS; k++)
        trace(canvas, centre + 0.9 * (major * cos(2 * M_PI * k / STEPS) + minor * sin(2 * M_PI * k / STEPS)), k == 0);
    /* The head is at the common instant, so that a vortex shows, unless the ellipse is too pointed there. */
    const bool is_round = cabs(minor) > 0.5 * radius;
    const double t = is_round ? -carg(turn) : M_PI / 2;
    const double complex along = -major * sin(t) + minor * cos(t);
    trace_head(canvas, centre + 0.9 * (major * cos(t) + minor * sin(t)) + 0.3 * along, along, 0.6 * radius);
}

void wg_draw_arrows(wg_canvas *canvas, wg_box box, const wg_raster *raster, const wg_layer *layer) {
    const int count = raster->probe_count[0] * raster->probe_count[1];
    double squares = 0, fourth_powers = 0;
    double complex phase = 0;
    for (int k = 0; k < count; k++) {
        const double complex x = layer->probes[k][0], y = layer->probes[k][1];
        const double square = wg_abs2(x) + wg_abs2(y);
        squares += square;
        fourth_powers += square * square;
        phase += x * x + y * y;
    }
    /* The peak of a Gaussian with these sums. A probe that falls on a singular corner barely changes it. */
    const double strongest = sqrt(2 * fourth_powers / squares), pixel = box.width / raster->size[0];
    const double complex instant = cexp(-0.5 * I * carg(phase));
    for (int k = 0; squares > 0 && k < count; k++) {
        const double complex field[2] = {instant * layer->probes[k][0], instant * layer->probes[k][1]};
        const double strength = sqrt(wg_abs2(field[0]) + wg_abs2(field[1])) / strongest;
        const double x = box.left + pixel * (wg_probe_pixel(raster, 0, k % raster->probe_count[0]) + 0.5);
        const double y = box.top + pixel * (wg_probe_pixel(raster, 1, k / raster->probe_count[0]) + 0.5);
        if (strength > weakest_shown)
            trace_glyph(canvas, x + I * y, field, 0.4 * pixel * raster->probe_spacing * sqrt(fmin(strength, 1)));
    }
    wg_stroke_rimmed(canvas, WG_WHITE, 0.5);
}
