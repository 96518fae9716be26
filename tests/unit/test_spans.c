/* Interpolation over the wavelength, as a caller of the library meets it. */
#include "sweep/nodes.h"
#include "wgmode.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

#include <cmocka.h>

enum { POINTS = 40 };

static void leja_points_follow_a_function_on_which_even_ones_fail(void **state) {
    (void)state;
    double x[401], weights[WG_MOST_NODES];
    for (int k = 0; k <= 400; k++)
        x[k] = k / 200.0 - 1;
    wg_nodes nodes = {0};
    while (nodes.count < WG_MOST_NODES)
        wg_nodes_add(&nodes, x[wg_nodes_weakest(&nodes, x, 0, 400)]);
    for (int k = 0; k <= 400; k++) {
        double cubic = 0, runge = 0;
        wg_nodes_weigh(&nodes, x[k], weights);
        for (int j = 0; j < nodes.count; j++) {
            cubic += weights[j] * pow(nodes.x[j], 3);
            runge += weights[j] / (1 + 25 * pow(nodes.x[j], 2));
        }
        assert_true(fabs(cubic - pow(x[k], 3)) < 1e-13);
        assert_true(fabs(runge - 1 / (1 + 25 * x[k] * x[k])) < 0.2);
    }
}

static wgmode_status set_up(wgmode_guide *guide, const void *context, wgmode_error *error) {
    (void)context;
    wgmode_status status = wgmode_guide_set_material(guide, "fill", "eps:4+1/wavelength", error);
    return status == WGMODE_OK ? wgmode_guide_set_wall(guide, NULL, WGMODE_WALL_PEC, error) : status;
}

static void count_point(int point, bool interpolated, void *context) {
    ((int *)context)[point] += interpolated ? 1 : 100;
}

static void check_point(const wgmode_saved *saved, int point, double wavelength, bool interpolated) {
    wgmode_result *result;
    assert_int_equal(wgmode_saved_result(saved, point, &result, NULL), WGMODE_OK);
    assert_true(wgmode_result_summary(result)->interpolated == interpolated);
    assert_true(wgmode_result_summary(result)->wavelength_um == wavelength);
    wgmode_complex index;
    int region;
    assert_int_equal(wgmode_result_media(result, (double[]){0.2, 0.2}, 1, &index, &region, NULL), WGMODE_OK);
    assert_true(fabs(index.re * index.re - 4 - 1 / wavelength) < 1e-6);
    assert_true(fabs(wgmode_result_region(result, region)->eps[1][1].re - 4 - 1 / wavelength) < 1e-6);
    wgmode_result_free(result);
}

static void a_stretch_is_kept_once_and_gives_results(void **state) {
    (void)state;
    char path[] = "spans-XXXXXX";
    close(mkstemp(path));
    double wavelengths[POINTS];
    for (int k = 0; k < POINTS; k++)
        wavelengths[k] = 1.5 + 0.002 * k;
    wgmode_model *model;
    const wgmode_model_setup setup = {sizeof setup, SOURCE_DIR "/tests/data/halffilled.msh", 1, .set_up = set_up};
    assert_int_equal(wgmode_model_create(&setup, &model, NULL), WGMODE_OK);
    wgmode_sweep *sweep;
    const wgmode_axis axis = {"wavelength", POINTS, wavelengths};
    const wgmode_sweep_options plan = {sizeof plan, &axis, 1, 1, 1, .output = path};
    assert_int_equal(wgmode_sweep_open(&plan, &sweep, NULL), WGMODE_OK);
    assert_int_equal(wgmode_sweep_stretch(sweep, 0), POINTS);
    assert_int_equal(wgmode_sweep_stretch(sweep, 1), 0);

    int counts[POINTS] = {0};
    wgmode_options options = {sizeof options, 1.55, .modes = 1};
    assert_int_equal(wgmode_sweep_interpolate(sweep, 0, model, &options, count_point, counts, NULL), WGMODE_OK);
    assert_false(wgmode_sweep_is_solved(sweep, 0));
    options.tolerance = 1e-4;
    for (int again = 0; again < 2; again++)
        assert_int_equal(wgmode_sweep_interpolate(sweep, 0, model, &options, count_point, counts, NULL), WGMODE_OK);
    for (int point = 0; point < POINTS; point++)
        assert_true(wgmode_sweep_is_solved(sweep, point) && (counts[point] == 1 || counts[point] == 100));
    assert_int_equal(wgmode_sweep_keep(sweep, 0, NULL, "an anchor must stay", NULL), WGMODE_BAD_ARGUMENT);

    wgmode_saved *saved;
    assert_int_equal(wgmode_sweep_finish(sweep, &saved, NULL), WGMODE_OK);
    check_point(saved, 0, wavelengths[0], false);
    check_point(saved, 14, wavelengths[14], true);
    wgmode_saved_free(saved);
    wgmode_sweep_free(sweep);
    wgmode_model_free(model);
    unlink(path);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(leja_points_follow_a_function_on_which_even_ones_fail),
                                       cmocka_unit_test(a_stretch_is_kept_once_and_gives_results)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
