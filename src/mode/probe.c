/* The public functions that evaluate a result at any point. */
#include "base/error.h"
#include "mode/locator.h"
#include "mode/result.h"

#include <math.h>

static wgmode_complex public_complex(double complex z) {
    return (wgmode_complex){creal(z), cimag(z)};
}

static wgmode_status prepare(const wgmode_result *result, const double *points, size_t count,
                             const wg_locator **locator, wgmode_error *error) {
    if (!result || (count > 0 && !points))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the result or the points are null");
    for (size_t k = 0; k < count; k++)
        if (!isfinite(points[2 * k]) || !isfinite(points[2 * k + 1]))
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "point %zu is not finite", k);
    *locator = wg_result_locator(result);
    return *locator ? WGMODE_OK : WG_NO_MEMORY(error);
}

wgmode_status wgmode_result_window(const wgmode_result *result, wgmode_window *window, wgmode_error *error) {
    if (!window)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_result_window needs a place for the window");
    const wg_locator *locator;
    WG_TRY(prepare(result, NULL, 0, &locator, error));
    *window = wg_locator_window(locator);
    return WGMODE_OK;
}

wgmode_status wg_result_check_mode(const wgmode_result *result, int mode, wgmode_error *error) {
    const int count = wgmode_result_summary(result)->mode_count;
    if (count == 0)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "this result has no modes");
    if (mode < 0 || mode >= count)
        return count == 1
                   ? WG_FAIL(error, WGMODE_BAD_ARGUMENT, "there is no mode %d, but only mode 0", mode)
                   : WG_FAIL(error, WGMODE_BAD_ARGUMENT, "there is no mode %d; the modes are 0 to %d", mode, count - 1);
    return WGMODE_OK;
}

wgmode_status wgmode_result_fields(const wgmode_result *result, int mode, const double *points, size_t count,
                                   wgmode_complex *E, wgmode_complex *H, wgmode_error *error) {
    const wg_locator *locator;
    WG_TRY(prepare(result, points, count, &locator, error));
    WG_TRY(wg_result_check_mode(result, mode, error));
    for (size_t k = 0; k < count; k++) {
        wg_location at;
        wg_sample sample = {0};
        if (wg_locate(locator, points + 2 * k, &at))
            wg_result_sample_modes(result, mode, 1, at.cell, 1, (const double(*)[3])at.point, &sample);
        for (size_t i = 0; i < 3; i++) {
            if (E)
                E[3 * k + i] = public_complex(sample.E[i]);
            if (H)
                H[3 * k + i] = public_complex(sample.H[i]);
        }
    }
    return WGMODE_OK;
}

wgmode_status wgmode_result_media(const wgmode_result *result, const double *points, size_t count,
                                  wgmode_complex *index, int *regions, wgmode_error *error) {
    const wg_locator *locator;
    WG_TRY(prepare(result, points, count, &locator, error));
    for (size_t k = 0; k < count; k++) {
        wg_location at;
        wg_sample sample;
        const bool inside = wg_locate(locator, points + 2 * k, &at);
        if (inside && index)
            wg_result_sample_modes(result, 0, 0, at.cell, 1, (const double(*)[3])at.point, &sample);
        if (index)
            index[k] = inside ? public_complex(sample.index) : (wgmode_complex){NAN, NAN};
        if (regions)
            regions[k] = inside ? wg_result_region_of(result, at.cell) : -1;
    }
    return WGMODE_OK;
}
