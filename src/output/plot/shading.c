#include "output/plot/shading.h"

#include "base/dense.h"

#include <math.h>
#include <stdlib.h>

enum { SHADES = 1024, BINS = 4096 };

static double value_of(wg_part part, double complex value) {
    return part == WG_MAGNITUDE ? sqrt(wg_abs2(value)) : part == WG_IMAGINARY_PART ? cimag(value) : creal(value);
}

static wg_part larger_part(const float complex *values, size_t count) {
    double excess = 0;
    for (size_t k = 0; k < count; k++)
        excess += creal((double complex)values[k] * values[k]);
    return excess >= 0 ? WG_REAL_PART : WG_IMAGINARY_PART;
}

/* The peak, unless that is a spike which holds under 0.5 % of the power, as at a corner, where it has no limit. */
static double top_of_scale(wg_component component, const float complex *values, size_t count, double peak) {
    double powers[BINS + 1] = {0}, total = 0, above = 0;
    for (size_t k = 0; k < count; k++) {
        const double size = fmin(1, fabs(value_of(component.part, values[k])) / peak);
        const double power = component.field == 'S' ? size : size * size;
        powers[(int)(size * BINS)] += power;
        total += power;
    }
    int bin = BINS;
    while (bin > 0 && (above += powers[bin]) < 0.005 * total)
        bin--;
    return bin < 0.85 * BINS ? peak * (bin + 1) / BINS : peak;
}

static wg_colour_bar choose_bar(wg_component component, const float complex *values, size_t count, bool is_log) {
    double least = 0, most = 0;
    for (size_t k = 0; k < count; k++) {
        const double value = value_of(component.part, values[k]);
        least = value < least ? value : least;
        most = value > most ? value : most;
    }
    const double peak = fmax(most, -least), top = peak > 0 ? top_of_scale(component, values, count, peak) : 1;
    /* A little power flows backwards in a metal, which is not worth half of the colours. */
    const bool is_signed = component.field == 'S' ? least < -0.1 * top : component.part != WG_MAGNITUDE;
    const double bottom = is_log ? top * (component.field == 'S' ? 1e-6 : 1e-3) : is_signed ? -top : 0;
    return (wg_colour_bar){.scale = {.low = bottom, .high = top, .is_log = is_log},
                           .map = is_signed ? WG_DIVERGING : WG_SEQUENTIAL,
                           .exceeded = {!is_log && least<bottom - 0.02 * top, most> top}};
}

wg_colour_bar wg_draw_layer(wg_canvas *canvas, wg_box box, const wg_raster *raster, const wg_layer *layer,
                            bool is_log) {
    const size_t count = (size_t)raster->size[0] * raster->size[1];
    wg_component component = layer->component;
    if (is_log)
        component.part = WG_MAGNITUDE;
    else if (component.part == WG_LARGER_PART)
        component.part = larger_part(layer->values, count);
    wg_colour_bar bar = choose_bar(component, layer->values, count, is_log);
    bar.scale.name = wg_component_name(canvas, component);
    bar.scale.unit = wg_component_unit(component);

    wg_colour shades[SHADES + 1], *pixels = malloc(count * sizeof *pixels);
    if (!pixels) {
        canvas->pool.failed = true;
        return bar;
    }
    for (int k = 0; k <= SHADES; k++)
        shades[k] = wg_colour_at(bar.map, (double)k / SHADES);
    for (size_t k = 0; k < count; k++) {
        const double t = wg_scale_fraction(&bar.scale, value_of(component.part, layer->values[k]));
        pixels[k] = raster->cover[k] ? shades[t > 1 ? SHADES : t > 0 ? lround(t * SHADES) : 0] : WG_PALE;
    }
    wg_draw_image(canvas, box, raster->size[0], raster->size[1], pixels);
    free(pixels);
    return bar;
}
