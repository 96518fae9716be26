/* The input is an MSH file. Reading it includes the checks and the recovery of curves. */
#include "harness.h"

#include "mesh/build.h"
#include "mesh/mesh.h"

#include <math.h>

static void check_remarks(const wg_remarks *remarks) {
    for (int k = 0; k < remarks->count; k++)
        fuzz_require_utf8(remarks->texts[k]);
}

static void check_triangle(const wgmode_mesh *mesh, int triangle) {
    const int *corners = mesh->triangles[triangle];
    FUZZ_REQUIRE(mesh->patch_of[triangle] >= 0 && mesh->patch_of[triangle] < mesh->patch_count);
    for (int k = 0; k < 3; k++) {
        FUZZ_REQUIRE(corners[k] >= 0 && corners[k] < mesh->node_count);
        const int side = 3 * triangle + k, other = mesh->across[side];
        FUZZ_REQUIRE(other >= -1 && other < 3 * mesh->triangle_count);
        if (other >= 0)
            FUZZ_REQUIRE(mesh->across[other] == side && mesh->triangles[other / 3][other % 3] == corners[(k + 1) % 3]);
    }
    const double *a = mesh->nodes[corners[0]], *b = mesh->nodes[corners[1]], *c = mesh->nodes[corners[2]];
    const double twice_area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    FUZZ_REQUIRE(isfinite(twice_area) && twice_area > 0);
}

static void check_groups(const wgmode_mesh *mesh) {
    for (int k = 0; k < mesh->region_count; k++) {
        fuzz_require_utf8(mesh->regions[k].name);
        FUZZ_REQUIRE(k == 0 || mesh->regions[k - 1].tag < mesh->regions[k].tag);
    }
    for (const wg_mesh_patch *patch = mesh->patches; patch < mesh->patches + mesh->patch_count; patch++)
        for (int k = 0; k < patch->region_count; k++)
            FUZZ_REQUIRE(patch->regions[k] >= 0 && patch->regions[k] < mesh->region_count);
    for (int curve = 0; curve < mesh->curve_count; curve++) {
        fuzz_require_utf8(mesh->curves[curve].name);
        for (int k = 0; k < mesh->curves[curve].side_count; k++)
            FUZZ_REQUIRE(mesh->curves[curve].sides[k] >= 0 && mesh->curves[curve].sides[k] < 3 * mesh->triangle_count);
    }
}

static void check_mesh(const wgmode_mesh *mesh) {
    FUZZ_REQUIRE(mesh->triangle_count > 0);
    for (int triangle = 0; triangle < mesh->triangle_count; triangle++)
        check_triangle(mesh, triangle);
    check_groups(mesh);
    const wg_remarks *remarks[] = {&mesh->warnings,           &mesh->notes,
                                   &mesh->drawn.warnings,     &mesh->drawn.notes,
                                   &mesh->recovered.warnings, &mesh->recovered.notes};
    for (int k = 0; k < 6; k++)
        check_remarks(remarks[k]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    wgmode_error error = {0};
    wgmode_mesh *mesh;
    if (fuzz_succeeded(wg_mesh_parse((const char *)data, size, "input.msh", 1, &mesh, &error), &error))
        check_mesh(mesh);
    else
        FUZZ_REQUIRE(!mesh);
    wgmode_mesh_free(mesh);
    return 0;
}
