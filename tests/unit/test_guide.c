/* Names, materials and walls, on two squares side by side:   3 - 4 - 5
 *                                                            0 - 1 - 2   */
#include "guide/layout.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { EAST_TRIANGLE = 2 };

typedef struct {
    wgmode_mesh *mesh;
    wgmode_guide *guide;
    wg_pool pool;
    wg_layout layout;
    wgmode_error error;
} fixture;

static void clear(fixture *f) {
    wg_pool_release(&f->pool);
    wgmode_guide_free(f->guide);
    wgmode_mesh_free(f->mesh);
    *f = (fixture){0};
}

static int set_up(void **state) {
    *state = calloc(1, sizeof(fixture));
    return *state == NULL;
}

static int tear_down(void **state) {
    clear(*state);
    free(*state);
    return 0;
}

/* The curve "sheet" is 1-4, and "floor" is 0-1. */
static void draw_mesh(fixture *f, const char *west, const char *east, double side_um) {
    clear(f);
    double nodes[6][2];
    for (int k = 0; k < 6; k++) {
        nodes[k][0] = k % 3 * side_um;
        nodes[k][1] = k < 3 ? 0 : side_um;
    }
    wgmode_mesh_arrays arrays = {.size = sizeof arrays,
                                 .node_count = 6,
                                 .nodes = nodes[0],
                                 .triangle_count = 4,
                                 .triangles = (const int[]){0, 1, 4, 0, 4, 3, 1, 2, 5, 1, 5, 4},
                                 .triangle_regions = (const int[]){0, 0, 1, 1},
                                 .region_count = 2,
                                 .region_names = (const char *[]){west, east},
                                 .segment_count = 2,
                                 .segments = (const int[]){1, 4, 0, 1},
                                 .segment_curves = (const int[]){0, 1},
                                 .curve_count = 2,
                                 .curve_names = (const char *[]){"sheet", "floor"}};
    assert_int_equal(wgmode_mesh_create(&arrays, &f->mesh, NULL), WGMODE_OK);
}

static void draw(fixture *f, const char *west, const char *east, double side_um) {
    draw_mesh(f, west, east, side_um);
    assert_int_equal(wgmode_guide_create(f->mesh, &f->guide, NULL), WGMODE_OK);
}

static void give(fixture *f, const char *region, const char *spec) {
    assert_int_equal(wgmode_guide_set_material(f->guide, region, spec, NULL), WGMODE_OK);
}

static void wall(fixture *f, const char *curve, wgmode_wall kind) {
    assert_int_equal(wgmode_guide_set_wall(f->guide, curve, kind, NULL), WGMODE_OK);
}

static wgmode_status resolve(fixture *f, double wavelength_um) {
    return wg_layout_resolve(f->guide, wavelength_um, &f->pool, &f->layout, &f->error);
}

static void assert_refused(const fixture *f, wgmode_status status, const char *words) {
    assert_int_equal(status, WGMODE_BAD_INPUT);
    if (!strstr(f->error.message, words))
        fail_msg("'%s' is not in: %s", words, f->error.message);
}

static void assert_materials(fixture *f, const char *west, const char *east) {
    assert_int_equal(resolve(f, 1), WGMODE_OK);
    assert_string_equal(wg_material_text(f->layout.media[f->mesh->patch_of[0]].eps), west);
    assert_string_equal(wg_material_text(f->layout.media[f->mesh->patch_of[EAST_TRIANGLE]].eps), east);
}

static void a_flag_beats_a_name_which_beats_the_default(void **state) {
    fixture *f = *state;
    draw(f, "core = 3", "clad", 1);
    assert_refused(f, resolve(f, 1), "-m clad=");
    give(f, "default", "1.5");
    assert_materials(f, "3", "1.5");
    assert_string_equal(f->layout.regions[0].name, "core");
    assert_string_equal(f->layout.regions[1].material, "1.5");
    assert_true(f->layout.regions[1].eps[2][2].re == 2.25 && f->layout.regions[1].mu[2][2].re == 1);
    give(f, "CORE", "2");
    give(f, "2", "4");
    assert_materials(f, "2", "4");
    assert_non_null(strstr(f->layout.notes.texts[0], "default=1.5 is not used"));
    assert_int_equal(wgmode_guide_set_material(f->guide, "core", "x", NULL), WGMODE_BAD_ARGUMENT);
    assert_materials(f, "2", "4");
}

static void a_name_may_be_a_spec_but_a_tag_is_not(void **state) {
    fixture *f = *state;
    draw(f, "eps:4", "1.5", 1);
    assert_materials(f, "eps:4", "1.5");
    draw(f, "1", "2nd layer", 1);
    assert_refused(f, resolve(f, 1), "-m 1=INDEX -m 2=INDEX");
    draw(f, "3", "1.5", 1);
    assert_materials(f, "3", "1.5");
    assert_non_null(strstr(f->layout.notes.texts[0], "taken as its refractive index"));
}

static void a_faulty_name_is_not_left_to_the_default(void **state) {
    fixture *f = *state;
    draw(f, "core=3,476", "clad", 1);
    give(f, "default", "1");
    assert_refused(f, resolve(f, 1), "decimal comma");
    give(f, "core", "3.476");
    assert_materials(f, "3.476", "1");
}

static void letter_case_counts_only_where_it_must(void **state) {
    fixture *f = *state;
    draw(f, "Core", "core", 1);
    give(f, "core", "2");
    give(f, "Core", "3");
    assert_materials(f, "3", "2");
    assert_refused(f, wgmode_guide_set_material(f->guide, "CORE", "2", &f->error), "letter case");
    assert_refused(f, wgmode_guide_set_mu(f->guide, "cor", "2", &f->error), "'Core' (1), 'core' (2)");
}

static void regions_that_share_a_name_are_set_together_and_reported_apart(void **state) {
    fixture *f = *state;
    draw(f, "core=2", "core=3", 1);
    give(f, "core", "4");
    assert_materials(f, "4", "4");
    give(f, "2", "5");
    assert_materials(f, "4", "5");
    assert_string_equal(f->layout.regions[0].name, "core#1");
    assert_string_equal(f->layout.regions[1].name, "core#2");
}

static void groups_that_overlap_must_agree(void **state) {
    fixture *f = *state;
    draw_mesh(f, "core", "all", 1);
    int both[] = {0, 1};
    f->mesh->patches[f->mesh->patch_of[0]] = (wg_mesh_patch){.surface = 1, .region_count = 2, .regions = both};
    assert_int_equal(wgmode_guide_create(f->mesh, &f->guide, NULL), WGMODE_OK);
    give(f, "core", "1.1");
    give(f, "default", "2");
    assert_materials(f, "1.1", "2");
    assert_null(f->layout.regions[1].material);
    assert_true(isnan(f->layout.regions[1].eps[0][0].re));
    give(f, "all", "2");
    assert_refused(f, resolve(f, 1), "'core' and 'all'");
    give(f, "all", "eps:1.21");
    assert_materials(f, "1.1", "eps:1.21");
    assert_int_equal(wgmode_guide_set_mu(f->guide, "all", "2", NULL), WGMODE_OK);
    assert_int_equal(wgmode_guide_set_mu(f->guide, "core", "3", NULL), WGMODE_OK);
    assert_refused(f, resolve(f, 1), "permeabilities");
}

static void a_surface_in_no_group_needs_the_default(void **state) {
    fixture *f = *state;
    draw(f, "core=2", "clad", 1);
    f->mesh->patches[f->mesh->patch_of[EAST_TRIANGLE]] = (wg_mesh_patch){.surface = 7};
    assert_refused(f, resolve(f, 1), "surface 7");
    give(f, "default", "1");
    assert_materials(f, "2", "1");
    assert_int_equal(f->layout.media[f->mesh->patch_of[EAST_TRIANGLE]].region, -1);
}

static void gain_gets_a_note(void **state) {
    fixture *f = *state;
    draw(f, "1.5-0.01i", "1.5+0.01i", 1);
    assert_int_equal(resolve(f, 1), WGMODE_OK);
    assert_int_equal(f->layout.notes.count, 1);
    assert_non_null(strstr(f->layout.notes.texts[0], "1.5-0.01i has gain"));
}

/* How many sides with their middle at (x, y) are of that kind. */
static int count_sides(const fixture *f, double x, double y, wg_side_kind kind) {
    int count = 0;
    for (int side = 0; side < 3 * f->mesh->triangle_count; side++) {
        const double *start = f->mesh->nodes[f->mesh->triangles[side / 3][side % 3]];
        const double *end = f->mesh->nodes[f->mesh->triangles[side / 3][(side + 1) % 3]];
        count += start[0] + end[0] == 2 * x && start[1] + end[1] == 2 * y && f->layout.side_kinds[side] == kind;
    }
    return count;
}

static void walls_are_set_by_curve_side_or_as_the_rest(void **state) {
    fixture *f = *state;
    draw(f, "1.5", "2.5", 1);
    wall(f, "Floor", WGMODE_WALL_PEC);
    wall(f, "LEFT", WGMODE_WALL_PMC);
    wall(f, "top", WGMODE_WALL_PEC);
    assert_int_equal(resolve(f, 1), WGMODE_OK);
    assert_int_equal(count_sides(f, 0.5, 0, WG_SIDE_PEC) + count_sides(f, 1.5, 0, WG_SIDE_WINDOW), 2);
    assert_int_equal(count_sides(f, 0, 0.5, WG_SIDE_PMC) + count_sides(f, 2, 0.5, WG_SIDE_WINDOW), 2);
    assert_int_equal(count_sides(f, 0.5, 1, WG_SIDE_PEC) + count_sides(f, 1.5, 1, WG_SIDE_PEC), 2);
    assert_int_equal(count_sides(f, 1, 0.5, WG_SIDE_INNER), 2);
    wall(f, NULL, WGMODE_WALL_PMC);
    wall(f, "sheet", WGMODE_WALL_PEC);
    assert_int_equal(resolve(f, 1), WGMODE_OK);
    assert_int_equal(count_sides(f, 0.5, 0, WG_SIDE_PEC) + count_sides(f, 1.5, 0, WG_SIDE_PMC), 2);
    assert_int_equal(count_sides(f, 1, 0.5, WG_SIDE_PEC), 2);
}

static void impossible_walls_are_refused(void **state) {
    fixture *f = *state;
    draw(f, "1.5", "2.5", 1);
    assert_refused(f, wgmode_guide_set_wall(f->guide, "sheet", WGMODE_WALL_PMC, &f->error), "inside the mesh");
    assert_refused(f, wgmode_guide_set_wall(f->guide, "roof", WGMODE_WALL_PEC, &f->error), "'floor'");
    assert_int_equal(wgmode_guide_set_wall(f->guide, "left", (wgmode_wall)0, NULL), WGMODE_BAD_ARGUMENT);
    wall(f, "floor", WGMODE_WALL_PEC);
    wall(f, "bottom", WGMODE_WALL_PMC);
    assert_refused(f, resolve(f, 1), "'floor' and 'bottom'");
}

static void slips_of_scale_are_caught(void **state) {
    fixture *f = *state;
    const struct {
        double side_um, wavelength_um;
        const char *error, *warning;
    } slips[] = {{2e-6, 1.55, "--unit m", NULL},  {2e-3, 1.55, "--unit mm", NULL}, {0.01, 3e4, "--unit m", NULL},
                 {2, 1.55e-6, "too short", NULL}, {2000, 1.55, NULL, "--unit nm"}, {2, 1550, NULL, "1550nm"}};
    for (size_t k = 0; k < sizeof slips / sizeof *slips; k++) {
        draw(f, "1.5", "3.5", slips[k].side_um);
        wgmode_status status = resolve(f, slips[k].wavelength_um);
        if (slips[k].error) {
            assert_refused(f, status, slips[k].error);
            continue;
        }
        assert_int_equal(status, WGMODE_OK);
        assert_int_equal(f->layout.warnings.count, 1);
        assert_non_null(strstr(f->layout.warnings.texts[0], slips[k].warning));
    }
}

static void lines_and_plasmons_may_be_tiny(void **state) {
    fixture *f = *state;
    draw(f, "1.5", "3.5", 10);
    wall(f, "sheet", WGMODE_WALL_PEC);
    assert_int_equal(resolve(f, 3e6), WGMODE_OK);
    assert_int_equal(f->layout.warnings.count, 0);
    draw(f, "1.5", "eps:-2+0.1i", 0.02);
    assert_int_equal(resolve(f, 10), WGMODE_OK);
    assert_int_equal(f->layout.warnings.count, 0);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_flag_beats_a_name_which_beats_the_default),
        TEST(a_name_may_be_a_spec_but_a_tag_is_not),
        TEST(a_faulty_name_is_not_left_to_the_default),
        TEST(letter_case_counts_only_where_it_must),
        TEST(regions_that_share_a_name_are_set_together_and_reported_apart),
        TEST(groups_that_overlap_must_agree),
        TEST(a_surface_in_no_group_needs_the_default),
        TEST(gain_gets_a_note),
        TEST(walls_are_set_by_curve_side_or_as_the_rest),
        TEST(impossible_walls_are_refused),
        TEST(slips_of_scale_are_caught),
        TEST(lines_and_plasmons_may_be_tiny),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
