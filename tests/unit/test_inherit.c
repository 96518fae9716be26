/* A solve that starts from a previous result. */
#include "mesh_asserts.h"

static void count_step(const wgmode_progress *progress, void *context) {
    *(int *)context = progress->step;
}

static wgmode_result *solve_corner(const char *square, const wgmode_result *previous, int *last_step) {
    wgmode_mesh *mesh = read_sound(SOURCE_DIR "/tests/data/corner.msh", 1);
    wgmode_guide *guide;
    assert_int_equal(wgmode_guide_create(mesh, &guide, NULL), WGMODE_OK);
    assert_int_equal(wgmode_guide_set_material(guide, "square", square, NULL), WGMODE_OK);
    assert_int_equal(wgmode_guide_set_material(guide, "rest", "1", NULL), WGMODE_OK);
    assert_int_equal(wgmode_guide_set_wall(guide, NULL, WGMODE_WALL_PEC, NULL), WGMODE_OK);
    wgmode_options options = WGMODE_OPTIONS_INIT;
    options.modes = 1;
    options.tolerance = 1e-10;
    options.previous = previous;
    options.progress = count_step;
    options.progress_context = last_step;
    wgmode_result *result;
    assert_int_equal(wgmode_solve(guide, &options, &result, NULL), WGMODE_OK);
    wgmode_guide_free(guide);
    wgmode_mesh_free(mesh);
    return result;
}

static void it_saves_the_steps_and_keeps_the_digits(void **state) {
    (void)state;
    int first_steps, warm_steps, cold_steps;
    wgmode_result *first = solve_corner("2.5", NULL, &first_steps), *warm = solve_corner("2.49", first, &warm_steps);
    wgmode_result_free(first);
    wgmode_result *cold = solve_corner("2.49", NULL, &cold_steps);
    assert_true(cold_steps >= 2 && warm_steps == 1);
    assert_true(fabs(wgmode_result_mode(warm, 0)->neff.re - wgmode_result_mode(cold, 0)->neff.re) < 1e-10);
    wgmode_result_free(warm);
    wgmode_result_free(cold);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(it_saves_the_steps_and_keeps_the_digits)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
