/* Assertions that the tests of src/mesh share. */
#ifndef WG_TESTS_MESH_ASSERTS_H
#define WG_TESTS_MESH_ASSERTS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "mesh/builder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

static inline void assert_says(const char *message, const char *words) {
    if (!strstr(message, words))
        fail_msg("\"%s\" is not in: %s", words, message);
}

/* A seeded number from 0 to limit - 1. */
static inline int random_below(uint64_t *state, int limit) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (int)((*state >> 33) % (uint64_t)limit);
}

static inline double triangle_area(const wgmode_mesh *mesh, int t) {
    const int *n = mesh->triangles[t];
    return wg_turn(mesh->nodes[n[0]], mesh->nodes[n[1]], mesh->nodes[n[2]]) / 2;
}

static inline bool is_in_region(const wgmode_mesh *mesh, int triangle, int region) {
    const wg_mesh_patch *patch = &mesh->patches[mesh->patch_of[triangle]];
    for (int i = 0; i < patch->region_count; i++)
        if (patch->regions[i] == region)
            return true;
    return false;
}

static inline double region_area(const wgmode_mesh *mesh, int region) {
    double area = 0;
    for (int t = 0; t < mesh->triangle_count; t++)
        area += is_in_region(mesh, t, region) ? triangle_area(mesh, t) : 0;
    return area;
}

/* What mesh.h promises. */
static inline void assert_sound(const wgmode_mesh *mesh) {
    bool *used = test_calloc((size_t)mesh->node_count, sizeof *used);
    for (int side = 0; side < 3 * mesh->triangle_count; side++) {
        assert_in_range(wg_side_node(mesh, side, 0), 0, mesh->node_count - 1);
        assert_in_range(mesh->patch_of[side / 3], 0, mesh->patch_count - 1);
        assert_true(triangle_area(mesh, side / 3) > 0);
        used[wg_side_node(mesh, side, 0)] = true;
        int other = mesh->across[side];
        if (other >= 0) {
            assert_int_equal(mesh->across[other], side);
            assert_int_equal(wg_side_node(mesh, other, 1), wg_side_node(mesh, side, 0));
        }
    }
    for (int n = 0; n < mesh->node_count; n++)
        assert_true(used[n]);
    test_free(used);
    for (int r = 1; r < mesh->region_count; r++)
        assert_true(mesh->regions[r - 1].tag < mesh->regions[r].tag);
    for (int c = 0; c < mesh->curve_count; c++)
        for (int i = 0; i < mesh->curves[c].side_count; i++)
            assert_in_range(mesh->curves[c].sides[i], 0, 3 * mesh->triangle_count - 1);
}

/* The mesh that a call has just made, which must have succeeded. */
static inline wgmode_mesh *accepted(wgmode_mesh *mesh, const wgmode_error *error) {
    if (!mesh) {
        fail_msg("%s", error->message);
        abort(); /* not reached, which static analysis cannot see */
    }
    assert_sound(mesh);
    return mesh;
}

static inline wgmode_mesh *read_sound(const char *path, double unit_um) {
    wgmode_mesh *mesh;
    wgmode_error error;
    wgmode_mesh_read(path, unit_um, &mesh, &error);
    return accepted(mesh, &error);
}

#endif
