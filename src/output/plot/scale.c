#include "output/plot/scale.h"

#include <math.h>
#include <string.h>

static const double digit_width = 0.64; /* in units of the font's size */

double wg_scale_fraction(const wg_scale *scale, double value) {
    if (scale->is_log)
        return value > 0 ? log(value / scale->low) / log(scale->high / scale->low) : -INFINITY;
    return (value - scale->low) / (scale->high - scale->low);
}

/* The least of 1, 2 and 5 times a power of ten that is at least `size`. */
static double nice_step(double size) {
    const double decade = pow(10, floor(log10(size))), lead = size / decade - 1e-9;
    return decade * (lead <= 1 ? 1 : lead <= 2 ? 2 : lead <= 5 ? 5 : 10);
}

static void add_tick(wg_ticks *ticks, double value, const char *label, size_t characters) {
    if (ticks->count == WG_MAX_TICKS)
        return;
    ticks->values[ticks->count] = value;
    ticks->labels[ticks->count++] = label;
    if (label)
        ticks->widest = fmax(ticks->widest, (double)characters * digit_width * wg_tick_font);
}

static const char *power_of_ten(wg_canvas *canvas, int power) {
    return wg_words(canvas, "10" WG_SUPER("%s"), wg_typeset_number(canvas, wg_words(canvas, "%d", power)));
}

static void add_even_ticks(wg_canvas *canvas, const wg_scale *scale, double step, int power, wg_ticks *ticks) {
    const int decimals = (int)fmax(0, power - floor(log10(step) + 1e-9));
    const double first = ceil(scale->low / step - 1e-6), last = floor(scale->high / step + 1e-6);
    for (int k = 0; k <= last - first && k < WG_MAX_TICKS; k++) {
        const double value = first + k == 0 ? 0 : (first + k) * step;
        const char *number = wg_words(canvas, "%.*f", decimals, value / pow(10, power));
        add_tick(ticks, value, wg_typeset_number(canvas, number), strlen(number));
    }
}

/* Gives the power of ten that the labels leave out. */
static int add_linear_ticks(wg_canvas *canvas, const wg_scale *scale, double length, bool side_by_side,
                            wg_ticks *ticks) {
    const double span = scale->high - scale->low;
    const int magnitude = (int)floor(log10(fmax(fabs(scale->low), fabs(scale->high))));
    const int power = magnitude < -3 || magnitude > 4 ? magnitude : 0;
    double step = nice_step(span * fmin(0.25, fmax(0.11, (side_by_side ? 22 : 15) / length)));
    for (int attempt = 0; attempt < 3; attempt++) {
        *ticks = (wg_ticks){0};
        add_even_ticks(canvas, scale, step, power, ticks);
        if ((side_by_side ? ticks->widest + 5 : wg_tick_font) <= length * step / span)
            break;
        step = nice_step(1.5 * step);
    }
    return power;
}

/* Over a few decades, 2 and 5 are labelled too. */
static void add_log_ticks(wg_canvas *canvas, const wg_scale *scale, double length, bool side_by_side, wg_ticks *ticks) {
    const double decade_length = length / log10(scale->high / scale->low), needed = side_by_side ? 24 : 11;
    const int stride = (int)ceil(needed / decade_length);
    const bool is_roomy = log10(2) * decade_length > 1.5 * needed;
    const bool is_plain = scale->low > 1e-3 && scale->high < 1e4;
    for (int power = (int)floor(log10(scale->low)); power <= (int)ceil(log10(scale->high)); power++)
        for (int lead = 1; lead <= (decade_length > 18 ? 9 : 1); lead++) {
            const double value = lead * pow(10, power);
            if (value < scale->low * (1 - 1e-9) || value > scale->high * (1 + 1e-9))
                continue;
            const char *number = wg_words(canvas, is_plain ? "%g" : "%.0e", value);
            if (lead == 1 ? power % stride != 0 : !is_roomy || (lead != 2 && lead != 5))
                add_tick(ticks, value, NULL, 0);
            else if (is_plain || lead > 1)
                add_tick(ticks, value, wg_typeset_number(canvas, number), strlen(number) + !is_plain);
            else
                add_tick(ticks, value, power_of_ten(canvas, power), power < -9 ? 5 : 4);
        }
}

wg_ticks wg_scale_ticks(wg_canvas *canvas, const wg_scale *scale, double length, bool side_by_side) {
    wg_ticks ticks = {0};
    const char *unit = scale->unit;
    if (scale->is_log && scale->high > 10 * scale->low) {
        add_log_ticks(canvas, scale, length, side_by_side, &ticks);
    } else {
        const int power = add_linear_ticks(canvas, scale, length, side_by_side, &ticks);
        if (power != 0)
            unit = wg_words(canvas, "%s%s%s%s", *unit ? "" : "×", power_of_ten(canvas, power), *unit ? " " : "", unit);
    }
    ticks.title = *unit ? wg_words(canvas, "%s (%s)", scale->name, unit) : scale->name;
    return ticks;
}
