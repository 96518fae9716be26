/* Named parameters. */
#include "wgmode.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static wgmode_status set_up(wgmode_guide *guide, const void *core, wgmode_error *error) {
    wgmode_status status = wgmode_guide_set_material(guide, "core", core, error);
    return status == WGMODE_OK ? wgmode_guide_set_material(guide, "default", "1.444", error) : status;
}

static wgmode_model *strip_of(const char *core) {
    wgmode_model_setup setup = WGMODE_MODEL_SETUP_INIT;
    setup.input = SOURCE_DIR "/tests/data/strip.msh";
    setup.set_up = set_up;
    setup.context = core;
    wgmode_model *model;
    assert_int_equal(wgmode_model_create(&setup, &model, NULL), WGMODE_OK);
    return model;
}

static wgmode_complex neff_of(wgmode_model *model, double wavelength_um, const wgmode_parameter *parameters,
                              int count) {
    wgmode_options options = WGMODE_OPTIONS_INIT;
    options.wavelength_um = wavelength_um;
    options.modes = options.order = 1;
    wgmode_result *result;
    assert_int_equal(wgmode_model_solve(model, &options, parameters, count, &result, NULL), WGMODE_OK);
    wgmode_complex neff = wgmode_result_mode(result, 0)->neff;
    wgmode_result_free(result);
    return neff;
}

static void parameters_hold_for_one_call_and_keep_the_loss(void **state) {
    (void)state;
    wgmode_model *model = strip_of("3.4+0.01i"), *other = strip_of("3.1+0.01i");
    wgmode_complex before = neff_of(model, 1.55, NULL, 0),
                   changed = neff_of(model, 1.55, (wgmode_parameter[]){{"core.n", 3.1}, {"wavelength", 1.31}}, 2),
                   expected = neff_of(other, 1.31, NULL, 0), after = neff_of(model, 1.55, NULL, 0);
    assert_true(hypot(changed.re - expected.re, changed.im - expected.im) < 1e-13);
    assert_true(before.re == after.re && before.im == after.im);
    wgmode_model_free(model);
    wgmode_model_free(other);
}

static void wrong_names_and_values_are_refused_before_a_solve(void **state) {
    (void)state;
    static const struct {
        wgmode_parameter parameter;
        const char *says;
    } cases[] = {{{"slab.n", 2}, "its regions are"}, {{"w", 1}, ".geo"},
                 {{"core.n", 2}, "anisotropic"},     {{"bend-radius", 0}, "cannot be 0"},
                 {{"wavelength", -1}, "positive"},   {{"wavelength", NAN}, "finite"}};
    wgmode_model *model = strip_of("n:3,3.1,3");
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        wgmode_error error;
        assert_int_not_equal(wgmode_model_check(model, NULL, &cases[k].parameter, 1, &error), WGMODE_OK);
        assert_non_null(strstr(error.message, cases[k].says));
    }
    assert_int_equal(wgmode_model_check(model, NULL, NULL, 0, NULL), WGMODE_OK);
    wgmode_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(parameters_hold_for_one_call_and_keep_the_loss),
                                       cmocka_unit_test(wrong_names_and_values_are_refused_before_a_solve)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
