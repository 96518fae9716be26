/* Meshes that follow the parameters of their .geo file. */
#include "mesh/builder.h"
#include "sweep/mesher.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#define STRIP SOURCE_DIR "/meshes/strip.geo"
#define FIBRE SOURCE_DIR "/meshes/fibre.geo"
#define HOLEY SOURCE_DIR "/meshes/holey_fibre.geo"

static wgmode_mesh *meshed(const char *path, const char *name, double value) {
    wgmode_mesh *mesh;
    assert_int_equal(wgmode_mesh_from_geo(path, 1, &(wgmode_parameter){name, value}, name != NULL, &mesh, NULL),
                     WGMODE_OK);
    return mesh;
}

static wgmode_mesh *moved(const wgmode_mesh *base, const char *name, double value) {
    wgmode_mesh *mesh;
    assert_int_equal(wgmode_mesh_move(base, &(wgmode_parameter){name, value}, 1, &mesh, NULL), WGMODE_OK);
    assert_int_equal(mesh->triangle_count, base->triangle_count);
    assert_memory_equal(mesh->triangles, base->triangles, base->triangle_count * sizeof *base->triangles);
    return mesh;
}

static double value_of(const wgmode_mesh *mesh, const char *name) {
    double value = NAN;
    assert_int_equal(wgmode_mesh_parameter(mesh, name, &value, NULL), WGMODE_OK);
    return value;
}

static double core_area(const wgmode_mesh *mesh) {
    double area = 0;
    for (int t = 0; t < mesh->triangle_count; t++) {
        const int *n = mesh->triangles[t];
        if (mesh->patches[mesh->patch_of[t]].regions[0] == 0)
            area += wg_turn(mesh->nodes[n[0]], mesh->nodes[n[1]], mesh->nodes[n[2]]) / 2;
    }
    return area;
}

static void values_never_leak_into_the_next_mesh(void **state) {
    (void)state;
    wgmode_mesh *wide = meshed(STRIP, "w", 0.75), *plain = meshed(STRIP, NULL, 0);
    assert_true(value_of(wide, "w") == 0.75 && value_of(plain, "w") == 0.5 && value_of(plain, "h") == 0.22);
    assert_true(fabs(core_area(plain) - 0.11) < 1e-14);
    wgmode_mesh_free(wide);
    wgmode_mesh_free(plain);
}

static void nodes_are_linear_in_a_width_and_other_values_stay(void **state) {
    (void)state;
    wgmode_mesh *base = meshed(STRIP, "h", 0.3), *narrow = moved(base, "w", 0.4), *wide = moved(base, "w", 0.6);
    for (int n = 0; n < base->node_count; n++)
        for (int i = 0; i < 2; i++)
            assert_true(fabs(narrow->nodes[n][i] + wide->nodes[n][i] - 2 * base->nodes[n][i]) < 1e-12);
    wgmode_mesh_free(base);
    wgmode_mesh *again = moved(wide, "margin", 2.1);
    assert_true(fabs(core_area(narrow) - 0.12) < 1e-14 && fabs(core_area(again) - 0.18) < 1e-14);
    assert_true(value_of(again, "w") == 0.6 && value_of(again, "h") == 0.3);
    assert_string_equal(again->regions[0].name, "core=Si");
    wgmode_mesh_free(narrow);
    wgmode_mesh_free(wide);
    wgmode_mesh_free(again);
}

static void moved_sides_lie_on_the_new_circle(void **state) {
    (void)state;
    wgmode_mesh *base = meshed(FIBRE, NULL, 0), *mesh = moved(base, "a", 4.7);
    int inner_sides = 0;
    for (int side = 0; side < 3 * mesh->triangle_count; side++) {
        int other = mesh->across[side];
        if (!wg_side_leads(mesh, side) || (other >= 0 && mesh->patch_of[other / 3] == mesh->patch_of[side / 3]))
            continue;
        inner_sides += other >= 0;
        for (int step = 0; step <= 7; step++) {
            wg_side_point point =
                wg_bulge_point(&mesh->recovered.bulges[side], mesh->nodes[wg_side_node(mesh, side, 0)],
                               mesh->nodes[wg_side_node(mesh, side, 1)], step / 7.0);
            assert_true(fabs(hypot(point.position[0], point.position[1]) / (other >= 0 ? 4.7 : 62.5) - 1) < 1e-14);
        }
    }
    assert_true(inner_sides > 6);
    wgmode_mesh_free(base);
    wgmode_mesh_free(mesh);
}

static void what_cannot_follow_has_its_own_status(void **state) {
    (void)state;
    static const struct {
        wgmode_parameter parameter;
        wgmode_status status;
        const char *words;
    } cases[] = {{{"rings", 2}, WGMODE_NEEDS_NEW_MESH, "other points"},
                 {{"d", 3.99}, WGMODE_NEEDS_NEW_MESH, "cannot follow"},
                 {{"d", 5}, WGMODE_BAD_INPUT, "below the pitch"},
                 {{"holes", 5}, WGMODE_BAD_INPUT, "plainly"},
                 {{"d", INFINITY}, WGMODE_BAD_ARGUMENT, "finite"}};
    wgmode_mesh *base = meshed(HOLEY, "rings", 1), *mesh;
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        wgmode_error error = {0};
        assert_int_equal(wgmode_mesh_move(base, &cases[k].parameter, 1, &mesh, &error), cases[k].status);
        assert_null(mesh);
        assert_non_null(strstr(error.message, cases[k].words));
    }
    wgmode_mesh_free(base);
}

static void many_holes_follow_every_time(void **state) {
    (void)state;
    wgmode_mesh *base = meshed(SOURCE_DIR "/tests/data/sixhole.geo", NULL, 0);
    for (int step = -5; step <= 5; step++)
        wgmode_mesh_free(moved(base, "d", 5 + 0.05 * step));
    wgmode_mesh_free(base);
}

static int triangles_at(wg_mesher *mesher, double w, double lc) {
    const wgmode_mesh *mesh;
    assert_int_equal(wg_mesher_provide(mesher, STRIP, 1, (wgmode_parameter[]){{"w", w}, {"lc", lc}}, 2, &mesh, NULL),
                     WGMODE_OK);
    assert_true(fabs(core_area(mesh) - 0.22 * w) < 1e-14);
    return mesh->triangle_count;
}

static void a_model_keeps_its_triangles_only_while_that_serves(void **state) {
    (void)state;
    wg_mesher mesher = {0};
    int first = triangles_at(&mesher, 0.5, 0.1);
    assert_int_equal(triangles_at(&mesher, 0.62, 0.1), first);
    assert_int_equal(triangles_at(&mesher, 0.5, 0.1), first);
    assert_true(triangles_at(&mesher, 0.55, 0.05) > 2 * first);
    assert_int_equal(triangles_at(&mesher, 0.5, 0.1), first);
    assert_true(triangles_at(&mesher, 3, 0.1) > first);
    wg_mesher_release(&mesher);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(values_never_leak_into_the_next_mesh),
                                       cmocka_unit_test(nodes_are_linear_in_a_width_and_other_values_stay),
                                       cmocka_unit_test(moved_sides_lie_on_the_new_circle),
                                       cmocka_unit_test(what_cannot_follow_has_its_own_status),
                                       cmocka_unit_test(many_holes_follow_every_time),
                                       cmocka_unit_test(a_model_keeps_its_triangles_only_while_that_serves)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
