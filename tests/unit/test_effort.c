/* What a solve costs, by counts instead of a clock, and what it says when the eigensolver is cut short. */
#include "mesh_asserts.h"

#include "eigen/arnoldi.h"
#include "eigen/factors.h"

typedef struct {
    long factorisations, unknowns, applications;
} effort;

static effort spent;
static bool one_restart;

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names
__typeof__(wg_factorise) __real_wg_factorise;
__typeof__(wg_factors_solve) __real_wg_factors_solve;
__typeof__(wg_arnoldi) __real_wg_arnoldi;

wgmode_status __wrap_wg_factorise(wg_sparse *matrix, bool careful, wg_factors **factors, wgmode_error *error) {
    spent.factorisations++;
    spent.unknowns += matrix->size;
    return __real_wg_factorise(matrix, careful, factors, error);
}

void __wrap_wg_factors_solve(wg_factors *factors, bool transposed, double *x) {
    spent.applications++;
    __real_wg_factors_solve(factors, transposed, x);
}

wgmode_status __wrap_wg_arnoldi(const wg_operator *op, const wg_arnoldi_request *request, wg_pool *pool,
                                wg_arnoldi_answer *answer, wgmode_error *error) {
    wg_arnoldi_request capped = *request;
    capped.max_restarts = one_restart ? 1 : request->max_restarts;
    return __real_wg_arnoldi(op, &capped, pool, answer, error);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static wgmode_result *solve_strip(const char *core, const wgmode_options *options, effort *total) {
    wgmode_mesh *mesh = read_sound(SOURCE_DIR "/tests/data/strip.msh", 1);
    wgmode_guide *guide;
    wgmode_result *result;
    assert_int_equal(wgmode_guide_create(mesh, &guide, NULL), WGMODE_OK);
    assert_int_equal(wgmode_guide_set_material(guide, "core", core, NULL), WGMODE_OK);
    assert_int_equal(wgmode_guide_set_material(guide, "clad", "1.444", NULL), WGMODE_OK);
    spent = *total;
    assert_int_equal(wgmode_solve(guide, options, &result, NULL), WGMODE_OK);
    *total = spent;
    wgmode_guide_free(guide);
    wgmode_mesh_free(mesh);
    return result;
}

static double neff_of(const wgmode_result *result, int index) {
    return wgmode_result_mode(result, index)->neff.re;
}

/* Complex arithmetic alone costs up to four times as much, so the counts must hardly grow. */
static void loss_adds_no_work(void **state) {
    (void)state;
    const char *cores[] = {"3.476", "3.476+1e-4i", "3.476+0.1i"};
    wgmode_options options = WGMODE_OPTIONS_INIT;
    options.modes = 2;
    effort efforts[COUNT_OF(cores)] = {0};
    for (int k = 0; k < COUNT_OF(cores); k++) {
        wgmode_result *result = solve_strip(cores[k], &options, &efforts[k]);
        assert_null(wgmode_result_summary(result)->shortfall);
        for (int index = 0; index < options.modes; index++)
            assert_true(wgmode_result_mode(result, index)->residual < 1e-8);
        assert_in_range(efforts[k].factorisations, 1, efforts[0].factorisations);
        assert_in_range(efforts[k].applications, 1, efforts[0].applications * 5 / 4);
        wgmode_result_free(result);
    }
}

/* The first steps of 50 wavelengths from 1.5 to 1.6 um, to a tolerance that takes two steps of refinement. */
static void a_wavelength_after_another_is_cheaper_than_alone(void **state) {
    (void)state;
    wgmode_options options = WGMODE_OPTIONS_INIT;
    options.modes = 1;
    options.tolerance = 1e-9;
    options.wavelength_um = 1.5;
    effort swept = {0}, alone = {0};
    wgmode_result *last = solve_strip("3.476", &options, &(effort){0});
    for (int step = 1; step <= 2; step++) {
        options.wavelength_um = 1.5 + 0.1 * step / 49;
        options.previous = NULL;
        wgmode_result *single = solve_strip("3.476", &options, &alone);
        options.previous = last;
        wgmode_result *next = solve_strip("3.476", &options, &swept);
        assert_true(fabs(neff_of(next, 0) - neff_of(single, 0)) < options.tolerance);
        wgmode_result_free(single);
        wgmode_result_free(last);
        last = next;
    }
    wgmode_result_free(last);
    assert_in_range(swept.factorisations, 1, alone.factorisations * 2 / 3);
    assert_in_range(swept.unknowns, 1, alone.unknowns * 4 / 5);
}

/* Four digits on from the drawn mesh, without a step between and without digits to spare. */
static void a_tolerance_takes_one_step(void **state) {
    (void)state;
    wgmode_options options = WGMODE_OPTIONS_INIT;
    options.modes = 2;
    options.has_guess = true;
    options.guess.re = 2.5;
    options.tolerance = 1e-6;
    effort total = {0};
    wgmode_result *result = solve_strip("3.476", &options, &total);
    double error = fmax(wgmode_result_mode(result, 0)->neff_error, wgmode_result_mode(result, 1)->neff_error);
    assert_true(error > 0.2 * options.tolerance && error <= options.tolerance);
    assert_int_equal(total.factorisations, 2);
    assert_in_range(total.unknowns, 1, 5500);
    wgmode_result_free(result);
}

/* The box modes below the cladding lie too densely for one restart. */
static void an_eigensolver_cut_short_says_so(void **state) {
    (void)state;
    wgmode_options options = WGMODE_OPTIONS_INIT;
    options.modes = 6;
    options.has_guess = true;
    options.guess.re = 5;
    one_restart = true;
    wgmode_result *result = solve_strip("3.476", &options, &(effort){0});
    one_restart = false;
    const wgmode_summary *summary = wgmode_result_summary(result);
    assert_true(summary->mode_count < options.modes);
    assert_non_null(summary->shortfall);
    assert_says(summary->shortfall, "of 6 modes: the eigensolver did not converge; give a closer --neff-guess");
    wgmode_result_free(result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loss_adds_no_work), cmocka_unit_test(a_wavelength_after_another_is_cheaper_than_alone),
        cmocka_unit_test(a_tolerance_takes_one_step), cmocka_unit_test(an_eigensolver_cut_short_says_so)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
