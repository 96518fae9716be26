#include "mode/options.h"

#include "base/error.h"
#include "base/sized.h"
#include "element/basis.h"

#include <math.h>
#include <string.h>

static wgmode_status read_accuracy(wgmode_options *options, wgmode_error *error) {
    if (options->order < 0 || options->order > WG_MAX_ORDER)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "--order must be from 1 to %d", WG_MAX_ORDER);
    if (!(options->tolerance >= 0 && options->tolerance < 1))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "--tol is the error that neff may have, such as 1e-6");
    if (options->max_unknowns < 0 || (options->max_unknowns > 0 && options->tolerance == 0))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "--max-unknowns bounds the refinement of --tol: give both, and a positive number");
    if (options->element == WGMODE_ELEMENT_KOSHIBA &&
        (options->tolerance > 0 || (options->order != 0 && options->order != 2)))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "--element koshiba is one fixed element of order 2: leave it out to use --order or --tol");
    if (options->order == 0)
        options->order = 2;
    if (options->max_unknowns == 0)
        options->max_unknowns = 1000000;
    return WGMODE_OK;
}

static wgmode_status check_derivatives(const wgmode_options *options, wgmode_error *error) {
    if (options->derivative_count < 0 || (options->derivative_count > 0 && !options->derivatives))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the names of the derivatives are null, or their count is negative");
    for (int k = 0; k < options->derivative_count; k++) {
        const char *name = options->derivatives[k];
        if (!name || !name[0])
            return WG_FAIL(
                error, WGMODE_BAD_ARGUMENT,
                "--derivative needs a name: wavelength, bend-radius, REGION.n or a parameter of a .geo file");
        for (int earlier = 0; earlier < k; earlier++)
            if (strcmp(options->derivatives[earlier], name) == 0)
                return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "--derivative %.200s is given twice; keep one", name);
    }
    return WGMODE_OK;
}

wgmode_status wg_options_read(const wgmode_options *given, wgmode_options *options, wgmode_error *error) {
    *options = (wgmode_options)WGMODE_OPTIONS_INIT;
    WG_TRY(wg_read_sized(given, offsetof(wgmode_options, order), "WGMODE_OPTIONS_INIT", options, error));
    if (!(options->wavelength_um > 0) || !isfinite(options->wavelength_um))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the wavelength must be a positive length");
    if (options->has_guess && !(hypot(options->guess.re, options->guess.im) < 1e6))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "--neff-guess must be an effective index, below 1e6");
    if (options->modes < WGMODE_ALL_MODES || options->modes > WG_MAX_MODES)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "--modes must be from 1 to %d", WG_MAX_MODES);
    if (!isfinite(options->bend_radius_um))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the bend radius must be finite; leave it out for a straight guide");
    if ((unsigned)options->field > WGMODE_FIELD_H || (unsigned)options->element > WGMODE_ELEMENT_KOSHIBA)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the field or the element is none of those in wgmode.h");
    if (options->concurrent_solves < 0)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "concurrent_solves must not be negative");
    WG_TRY(check_derivatives(options, error));
    return read_accuracy(options, error);
}
