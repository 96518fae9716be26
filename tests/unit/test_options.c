/* Options that a caller of the library can get wrong. */
#include "mesh_asserts.h"

#include "mode/options.h"

static void assert_refused(wgmode_options *given, const char *words) {
    wgmode_options read;
    wgmode_error error;
    assert_int_equal(wg_options_read(given, &read, &error), WGMODE_BAD_ARGUMENT);
    assert_says(error.message, words);
    *given = (wgmode_options)WGMODE_OPTIONS_INIT;
}

static void each_bad_option_is_named(void **state) {
    (void)state;
    wgmode_options options = WGMODE_OPTIONS_INIT;
    options.wavelength_um = NAN;
    assert_refused(&options, "wavelength");
    options.has_guess = true;
    options.guess.im = INFINITY;
    assert_refused(&options, "--neff-guess");
    options.modes = WG_MAX_MODES + 1;
    assert_refused(&options, "--modes");
    options.bend_radius_um = INFINITY;
    assert_refused(&options, "bend radius");
    options.field = (wgmode_field)(WGMODE_FIELD_H + 1);
    assert_refused(&options, "the field");
    options.order = 11;
    assert_refused(&options, "--order");
    options.tolerance = -1e-6;
    assert_refused(&options, "--tol");
    options.max_unknowns = 1000;
    assert_refused(&options, "give both");
    options.element = WGMODE_ELEMENT_KOSHIBA;
    options.order = 3;
    assert_refused(&options, "koshiba");
    options.derivative_count = 1;
    assert_refused(&options, "null");
    options.derivative_count = 2;
    options.derivatives = (const char *const[]){"w", "w"};
    assert_refused(&options, "twice");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_bad_option_is_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
