/* The modes of a lossless likeness of the stack are counted by their Pruefer angle, which misses none however close
 * they lie. Newton's method then follows each while the loss is turned on. */
#include "mode/slab.h"

#include <math.h>
#include <stdbool.h>

enum { SCAN_STEPS = 120, BISECTIONS = 60, LOSS_STEPS = 8, NEWTON_STEPS = 40 };

/* From a real value at loss = 0 to the true one at 1. A conductor starts as a lossless metal. */
static double complex blend(double complex value, double loss) {
    double lossless = creal(value) < fabs(cimag(value)) ? -cabs(value) : creal(value);
    return lossless + loss * (value - lossless);
}

static wg_slab_layer layer_at(const wg_slab *slab, int k, double loss) {
    const wg_slab_layer *layer = &slab->layers[k];
    return (wg_slab_layer){1 / blend(1 / layer->a, loss), blend(layer->c, loss), 1 / blend(1 / layer->w, loss),
                           layer->thickness};
}

static bool is_half_space(const wg_slab *slab, int k) {
    return (k == 0 && slab->ends[0] == WG_END_HALF_SPACE) ||
           (k == slab->count - 1 && slab->ends[1] == WG_END_HALF_SPACE);
}

static double complex decay_squared(const wg_slab_layer *layer, double complex square) {
    return (square * layer->w - layer->c) / layer->a;
}

/* (u, a u') at an end, with the derivative taken into the stack. */
static void end_state(const wg_slab *slab, int end, double loss, double complex square, double complex state[2]) {
    wg_slab_layer layer = layer_at(slab, end * (slab->count - 1), loss);
    state[0] = slab->ends[end] != WG_END_NODE;
    state[1] = slab->ends[end] == WG_END_HALF_SPACE ? layer.a * csqrt(decay_squared(&layer, square)) : 1 - state[0];
}

/* The angle in the same quadrant whose tangent is `factor` times as large. */
static double stretch_angle(double angle, double factor) {
    return angle + remainder(atan2(factor * sin(angle), cos(angle)) - angle, 2 * M_PI);
}

/* Carries the angle of (u, a u') = r (sin, cos) across a lossless layer. */
static double turn(const wg_slab_layer *layer, double square, double angle) {
    double a = creal(layer->a), decay = creal(decay_squared(layer, square)), rate = sqrt(fabs(decay));
    if (decay < 0) {
        double even = stretch_angle(angle, fabs(a) * rate) + copysign(rate * layer->thickness, a);
        return stretch_angle(even, 1 / (fabs(a) * rate));
    }
    double span = rate * layer->thickness, u = sin(angle), v = cos(angle);
    /* Behind a thick barrier the rising wave must keep its exact direction, however small it starts. */
    if (span > 1) {
        double rising = u + v / (a * rate), falling = (u - v / (a * rate)) * exp(-2 * fmin(span, 100));
        return angle + remainder(atan2(rising + falling, a * rate * (rising - falling)) - angle, 2 * M_PI);
    }
    double depth = rate > 0 ? tanh(span) / rate : layer->thickness;
    return angle + remainder(atan2(u + depth / a * v, v + a * decay * depth * u) - angle, 2 * M_PI);
}

/* The whole half turns by which the field from one end passes the one from the other. It steps at each mode. */
static double half_turns(const wg_slab *slab, double square) {
    double complex first[2], last[2];
    end_state(slab, 0, 0, square, first);
    end_state(slab, 1, 0, square, last);
    double angle = atan2(creal(first[0]), creal(first[1]));
    for (int k = 0; k < slab->count; k++) {
        wg_slab_layer layer = layer_at(slab, k, 0);
        if (!is_half_space(slab, k))
            angle = turn(&layer, square, angle);
    }
    return floor((angle - atan2(creal(last[0]), -creal(last[1]))) / M_PI);
}

/* The Wronskian of those two fields is the result times exp(*exponent). */
static double complex mismatch(const wg_slab *slab, double loss, double complex square, double *exponent) {
    double complex state[2], last[2];
    end_state(slab, 0, loss, square, state);
    end_state(slab, 1, loss, square, last);
    *exponent = 0;
    for (int k = 0; k < slab->count; k++) {
        if (is_half_space(slab, k))
            continue;
        wg_slab_layer layer = layer_at(slab, k, loss);
        double complex rate = csqrt(decay_squared(&layer, square)), span = rate * layer.thickness;
        double complex rising = cexp(span - creal(span)), falling = cexp(-span - creal(span));
        double complex even = (rising + falling) / 2,
                       odd = cabs(span) > 1e-6 ? (rising - falling) / (2 * rate) : even * layer.thickness;
        double complex u = even * state[0] + odd / layer.a * state[1];
        state[1] = even * state[1] + layer.a * rate * rate * odd * state[0];
        state[0] = u;
        *exponent += creal(span);
    }
    return state[0] * last[1] + state[1] * last[0];
}

static double complex newton_step(const wg_slab *slab, double loss, double complex square) {
    double h = 1e-9 * (1 + cabs(square)), here, above, below;
    double complex value = mismatch(slab, loss, square, &here), upper = mismatch(slab, loss, square + h, &above),
                   lower = mismatch(slab, loss, square - h, &below);
    return 2 * h * value / (upper * exp(above - here) - lower * exp(below - here));
}

/* A mode that gets lost on the way, as by reaching cut-off, keeps its last value. */
static double complex follow_loss(const wg_slab *slab, double complex square) {
    double complex trend = 0;
    for (int stage = 1; stage <= LOSS_STEPS; stage++) {
        double complex next = square + trend, step = INFINITY;
        for (int k = 0; k < NEWTON_STEPS && cabs(step) > 1e-13 * (1 + cabs(next)); k++) {
            step = newton_step(slab, (double)stage / LOSS_STEPS, next);
            next -= step;
        }
        if (!(cabs(step) < 1e-6 * (1 + cabs(square))))
            break;
        trend = next - square;
        square = next;
    }
    return square;
}

/* Where the modes can lie. False if a hyperbolic half-space binds none. */
static bool find_range(const wg_slab *slab, double *low, double *high) {
    double total = 0, thinnest = INFINITY;
    bool has_metal = false;
    *low = -INFINITY;
    *high = 0;
    for (int k = 0; k < slab->count; k++) {
        wg_slab_layer layer = layer_at(slab, k, 0);
        *high = fmax(*high, creal(layer.c / layer.w));
        has_metal |= creal(layer.a) < 0 || creal(layer.w) < 0;
        if (!is_half_space(slab, k)) {
            total += layer.thickness;
            thinnest = fmin(thinnest, layer.thickness);
        } else if (creal(layer.a * layer.w) < 0) {
            return false;
        } else {
            *low = fmax(*low, creal(layer.c / layer.w));
        }
    }
    /* Between walls the highest mode may be below cut-off. A plasmon's neff grows as 1 / thickness. */
    if (total > 0)
        *low = fmax(*low, -pow(2 * M_PI / total, 2));
    *high = has_metal ? 1e4 * (1 + *high) + pow(20 / thinnest, 2) : 1.001 * *high;
    return *high > *low;
}

/* The highest step of half_turns in (low, high), where it leaves the value `turns`. */
static double bisect(const wg_slab *slab, double low, double high, double turns, double direction) {
    for (int k = 0; k < BISECTIONS; k++) {
        double middle = (low + high) / 2;
        *((half_turns(slab, middle) - turns) * direction > 0 ? &low : &high) = middle;
    }
    return (low + high) / 2;
}

int wg_slab_modes(const wg_slab *slab, double complex squares[WG_MAX_SLAB_MODES]) {
    double low, high;
    if (!find_range(slab, &low, &high))
        return 0;
    /* Metals have backward modes, whose steps go the other way. The scan keeps them from cancelling forward ones. */
    int count = 0;
    double upper = high, turns = half_turns(slab, high), nearest = 1e-12 * (1 + fabs(low)) / (high - low);
    for (int step = 1; step <= SCAN_STEPS; step++) {
        double lower = low + (high - low) * pow(nearest, (double)step / SCAN_STEPS), there = half_turns(slab, lower);
        while (fabs(there - turns) > 0.5 && count < WG_MAX_SLAB_MODES) {
            double direction = copysign(1, there - turns);
            squares[count++] = bisect(slab, lower, upper, turns, direction);
            turns += direction;
        }
        upper = lower;
    }
    bool lossy = false;
    for (int k = 0; k < slab->count; k++)
        lossy |= cimag(slab->layers[k].a) != 0 || cimag(slab->layers[k].c) != 0 || cimag(slab->layers[k].w) != 0;
    for (int k = 0; lossy && k < count; k++)
        squares[k] = follow_loss(slab, squares[k]);
    return count;
}
