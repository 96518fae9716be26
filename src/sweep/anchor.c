#include "sweep/anchor.h"

#include "mode/solution.h"
#include "mode/window_error.h"

#include <math.h>
#include <string.h>

enum { PLACES = 512 };

/* The places lie in the triangles as they were drawn, so every refined grid has the same. They are spread by the
 * fractional parts of multiples of 1/p and 1/p^2, where p^3 = p + 1. */
static double place_sample(const wg_grid *drawn, int sample, int count, double position[2]) {
    const int cell = (int)((long long)sample * drawn->cell_count / count);
    double u = fmod(0.3 + sample * 0.7548776662466927, 1), v = fmod(0.3 + sample * 0.5698402909980532, 1);
    const bool outside = u + v > 1;
    u = 0.05 + 0.85 * (outside ? 1 - u : u);
    v = 0.05 + 0.85 * (outside ? 1 - v : v);
    const wg_place place = wg_grid_place(drawn, cell, (const double[3]){1 - u - v, u, v});
    memcpy(position, place.position, sizeof place.position);
    return sqrt(cabs(place.jacobian[0][0] * place.jacobian[1][1] - place.jacobian[0][1] * place.jacobian[1][0]));
}

static bool take_samples(const wgmode_result *result, wg_pool *pool, wg_anchor *anchor) {
    double positions[PLACES][2], weights[PLACES];
    wgmode_complex H[3 * PLACES];
    for (int k = 0; k < PLACES; k++)
        weights[k] = place_sample(&result->drawn, k, PLACES, positions[k]);
    anchor->sample_count = 3 * PLACES;
    if (!WG_TAKE(pool, anchor->samples, anchor->mode_count * anchor->sample_count))
        return false;
    double complex *sample = anchor->samples;
    for (int mode = 0; mode < anchor->mode_count; mode++) {
        if (wgmode_result_fields(result, mode, &positions[0][0], PLACES, NULL, H, NULL) != WGMODE_OK)
            return false;
        for (int k = 0; k < anchor->sample_count; k++)
            *sample++ = weights[k / 3] * wg_complex(H[k].re, H[k].im);
    }
    return true;
}

bool wg_anchor_take(const wgmode_result *result, wg_pool *pool, wg_anchor *anchor) {
    *anchor = (wg_anchor){0};
    if (!result || result->summary.shortfall || result->summary.mode_count == 0)
        return true;
    const wgmode_summary *summary = &result->summary;
    *anchor = (wg_anchor){.is_sound = true,
                          .mode_count = summary->mode_count,
                          .region_count = summary->region_count,
                          .derivative_count = summary->derivative_count,
                          .triangles = summary->triangles,
                          .unknowns = summary->unknowns,
                          .top = result->physics.top};
    if (!WG_COPY(pool, anchor->modes, result->modes, anchor->mode_count))
        return false;
    for (wgmode_mode *mode = anchor->modes; mode < anchor->modes + anchor->mode_count; mode++)
        if (!WG_COPY(pool, mode->power_fraction, mode->power_fraction, anchor->region_count) ||
            (anchor->derivative_count > 0 &&
             !WG_COPY(pool, mode->derivatives, mode->derivatives, anchor->derivative_count)))
            return false;
    for (int k = 0; k < summary->warning_count; k++)
        if (!wg_is_window_warning(summary->warnings[k]))
            wg_remark(&anchor->remarks, pool, "%s", summary->warnings[k]);
    wg_remarks_append(&anchor->remarks, pool, &result->notes);
    return take_samples(result, pool, anchor) && !pool->failed;
}

double complex wg_anchor_product(const wg_anchor *a, const wg_anchor *b, int mode) {
    double complex sum = 0;
    for (int k = mode * a->sample_count; k < (mode + 1) * a->sample_count; k++)
        sum += conj(a->samples[k]) * b->samples[k];
    return sum;
}

bool wg_anchors_are_alike(const wg_anchor *a, const wg_anchor *b) {
    bool alike = a->is_sound == b->is_sound && a->mode_count == b->mode_count && a->remarks.count == b->remarks.count;
    for (int k = 0; alike && k < a->remarks.count; k++)
        alike = wg_same_words(a->remarks.texts[k], b->remarks.texts[k]);
    for (int k = 0; alike && k < a->mode_count; k++)
        alike = a->modes[k].kind == b->modes[k].kind && strcmp(a->modes[k].label, b->modes[k].label) == 0 &&
                wg_abs2(wg_anchor_product(a, b, k)) >
                    0.5 * creal(wg_anchor_product(a, a, k)) * creal(wg_anchor_product(b, b, k));
    return alike;
}
