/* The reader against the Gmsh SDK: both read the same file, and must find the same elements in each physical group. */
#include "mesh_asserts.h"

#include <gmshc.h>
#include <stdio.h>
#include <unistd.h>

#define DATA SOURCE_DIR "/tests/data/"
#define SHARED SOURCE_DIR "/../shared/meshes/"

/* Arguments that the C API of 4.8 lacks. */
#if GMSH_API_VERSION_MAJOR == 4 && GMSH_API_VERSION_MINOR < 9
#define LATER(...)
#else
#define LATER(...) , __VA_ARGS__
#endif

#define GMSH(function, ...)                                                                                            \
    do {                                                                                                               \
        int failed = 0;                                                                                                \
        function(__VA_ARGS__, &failed);                                                                                \
        assert_int_equal(failed, 0);                                                                                   \
    } while (0)

/* Gmsh 4.8 leaks when it makes quadrangles. LeakSanitizer looks for a function of this name. */
// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
const char *__lsan_default_suppressions(void) {
    return "leak:libgmsh.so";
}

static char folder[] = "/tmp/wgmode-test-XXXXXX", written[64];

/* What a set of elements adds up to. `corners` changes if any corner of any line or triangle does. */
typedef struct {
    int pieces; /* lines or triangles; a quadrangle is two */
    bool has_quadrangles;
    double size; /* length or area */
    uint64_t corners;
    wg_lookup seen; /* the SDK keeps the copy of an element that MSH 2.2 has for each group */
} totals;

static uint64_t mix(uint64_t bits) {
    bits = (bits ^ bits >> 32) * 0x9e3779b97f4a7c15U;
    return bits ^ bits >> 29;
}

static void add_element(totals *sum, int corners, double at[4][2]) {
    uint64_t hash = 0;
    for (int k = 0; k < corners; k++) {
        uint64_t bits[2];
        memcpy(bits, (double[]){at[k][0] + 0.0, at[k][1] + 0.0}, sizeof bits); /* -0 + 0 is +0 */
        hash += mix(mix(bits[0]) + bits[1]);
    }
    if (wg_lookup_find(&sum->seen, hash) >= 0)
        return;
    assert_int_equal(wg_lookup_intern(&sum->seen, hash, 0), 0);
    sum->corners += mix(hash);
    sum->pieces += corners == 4 ? 2 : 1;
    sum->has_quadrangles |= corners == 4;
    if (corners == 2)
        sum->size += sqrt(wg_squared_distance(at[0], at[1]));
    else
        sum->size += fabs(wg_turn(at[0], at[1], at[2]) + (corners == 4 ? wg_turn(at[0], at[2], at[3]) : 0)) / 2;
}

static void add_side_or_triangle(totals *sum, const wgmode_mesh *mesh, int side, int corners) {
    double at[4][2];
    for (int k = 0; k < corners; k++)
        memcpy(at[k], mesh->nodes[wg_side_node(mesh, side, k)], sizeof *at);
    add_element(sum, corners, at);
}

static wg_element_shape sdk_shape(int type) {
    wg_element_shape shape;
    char *name;
    double *local;
    size_t count;
    GMSH(gmshModelMeshGetElementProperties, type, &name, &shape.dimension, &shape.order, &shape.node_count, &local,
         &count, &shape.corners);
    gmshFree(name);
    gmshFree(local);
    return shape;
}

static void sdk_position(size_t node, double at[2]) {
    double *position, *parametric;
    size_t count, parametric_count;
    GMSH(gmshModelMeshGetNode, node, &position, &count, &parametric, &parametric_count LATER(&(int){0}, &(int){0}));
    memcpy(at, position, 2 * sizeof *at);
    gmshFree(position);
    gmshFree(parametric);
}

static void add_sdk_entity(totals *sum, int dimension, int entity) {
    int *types;
    size_t type_count, **elements, *element_counts, **nodes, *node_counts, lists;
    GMSH(gmshModelMeshGetElements, &types, &type_count, &elements, &element_counts, &lists, &nodes, &node_counts,
         &lists, dimension, entity);
    for (size_t i = 0; i < type_count; i++) {
        wg_element_shape shape = sdk_shape(types[i]);
        for (size_t e = 0; e < element_counts[i]; e++) {
            double at[4][2] = {{0}};
            for (int k = 0; k < shape.corners; k++)
                sdk_position(nodes[i][e * shape.node_count + k], at[k]);
            add_element(sum, shape.corners, at);
        }
        gmshFree(elements[i]);
        gmshFree(nodes[i]);
    }
    void *lists_to_free[] = {types, elements, element_counts, nodes, node_counts};
    for (int i = 0; i < COUNT_OF(lists_to_free); i++)
        gmshFree(lists_to_free[i]);
}

static void assert_same_group(int dimension, int tag, const char *name, totals ours) {
    char *sdk_name, number[16];
    snprintf(number, sizeof number, "%d", tag);
    GMSH(gmshModelGetPhysicalName, dimension, tag, &sdk_name);
    assert_string_equal(name, *sdk_name ? sdk_name : number);
    gmshFree(sdk_name);
    int *entities;
    size_t count;
    GMSH(gmshModelGetEntitiesForPhysicalGroup, dimension, tag, &entities, &count);
    totals theirs = {0};
    for (size_t i = 0; i < count; i++) {
        int parent_dimension, parent;
        GMSH(gmshModelGetParent, dimension, entities[i], &parent_dimension, &parent);
        if (parent_dimension <= dimension) /* else a cut between partitions, with the tags of its surface */
            add_sdk_entity(&theirs, dimension, entities[i]);
    }
    gmshFree(entities);
    wg_lookup_release(&ours.seen);
    wg_lookup_release(&theirs.seen);
    assert_int_equal(ours.pieces, theirs.pieces);
    assert_true(fabs(ours.size - theirs.size) <= 1e-12 * theirs.size);
    assert_true(theirs.has_quadrangles || ours.corners == theirs.corners);
}

static void sdk_open(const char *path) {
    int failed = 0;
    gmshClear(&failed);
    GMSH(gmshOpen, path);
}

/* Gmsh 4.15 moves periodic nodes onto their masters' images as it reads them, by about 1e-12. To get the file's own
 * coordinates from it, the section is given a name that it does not know. */
static void hide_periodic_section(const char *path) {
    FILE *file = fopen(path, "r+b");
    assert_non_null(file);
    char last[9] = "";
    for (int c; (c = fgetc(file)) != EOF;) {
        memmove(last, last + 1, 7);
        last[7] = (char)c;
        if (strcmp(last, "Periodic") == 0)
            assert_true(fseek(file, -1, SEEK_CUR) == 0 && fputc('X', file) == 'X' && fflush(file) == 0);
    }
    assert_int_equal(fclose(file), 0);
}

static void assert_same_as_sdk(const char *path, int regions, int curves) {
    wgmode_mesh *mesh = read_sound(path, 1);
    assert_int_equal(mesh->region_count, regions);
    assert_int_equal(mesh->curve_count, curves);
    assert_int_equal(mesh->warnings.count, 0);
    if (path == written)
        hide_periodic_section(path);
    sdk_open(path);
    for (int r = 0; r < regions; r++) {
        totals ours = {0};
        for (int t = 0; t < mesh->triangle_count; t++)
            if (is_in_region(mesh, t, r))
                add_side_or_triangle(&ours, mesh, 3 * t, 3);
        assert_same_group(2, mesh->regions[r].tag, mesh->regions[r].name, ours);
    }
    for (int c = 0; c < curves; c++) {
        totals ours = {0};
        for (int i = 0; i < mesh->curves[c].side_count; i++)
            add_side_or_triangle(&ours, mesh, mesh->curves[c].sides[i], 2);
        assert_int_equal(ours.pieces, mesh->curves[c].side_count);
        assert_same_group(1, mesh->curves[c].tag, mesh->curves[c].name, ours);
    }
    wgmode_mesh_free(mesh);
}

/* Meshes groups.geo, saves it and compares. `format` counts through 2.2 and 4.1, text and binary. */
static void save_and_compare(int format, int order, int partitions) {
    sdk_open(DATA "groups.geo");
    GMSH(gmshModelMeshGenerate, 2);
    GMSH(gmshModelMeshSetOrder, order);
    if (partitions > 1)
        GMSH(gmshModelMeshPartition, partitions LATER(NULL, 0, NULL, 0));
    GMSH(gmshOptionSetNumber, "Mesh.MshFileVersion", format < 2 ? 2.2 : 4.1);
    GMSH(gmshOptionSetNumber, "Mesh.Binary", format % 2);
    GMSH(gmshWrite, written);
    assert_same_as_sdk(written, 3, 3);
}

static void every_order_in_every_format(void **state) {
    (void)state;
    for (int order = 1; order <= 10; order++)
        for (int format = 0; format < 4; format++)
            if (order <= 2 || format == order % 4)
                save_and_compare(format, order, 1);
}

static void ways_to_mesh_and_save(void **state) {
    (void)state;
    static const struct {
        const char *option;
        int first_format, order, partitions;
    } ways[] = {{"Mesh.SaveParametric", 0, 2, 1},
                {"Mesh.SaveAll", 2, 1, 1}, /* in 2.2 it loses the groups */
                {"Mesh.RecombineAll", 0, 2, 1},
                {"Mesh.SecondOrderIncomplete", 0, 4, 1},
                {"Mesh.PartitionCreateGhostCells", 0, 1, 3}};
    for (int i = 0; i < COUNT_OF(ways); i++) {
        GMSH(gmshOptionSetNumber, ways[i].option, 1);
        for (int format = ways[i].first_format; format < 4; format++)
            save_and_compare(format, ways[i].order, ways[i].partitions);
        GMSH(gmshOptionSetNumber, ways[i].option, 0);
    }
}

static void the_table_of_element_types(void **state) {
    (void)state;
    int listed = 0;
    for (int type = -1; type < 200; type++) {
        const wg_element_shape *ours = wg_element_shape_of(type);
        if (!ours)
            continue;
        wg_element_shape theirs = sdk_shape(type);
        assert_memory_equal(ours, &theirs, sizeof theirs);
        assert_true(ours->node_count <= WG_MAX_ELEMENT_NODES && !wg_element_is_volume(type));
        listed++;
    }
    assert_int_equal(listed, 1 + 3 * 10 + 8 + 9); /* a point, three shapes, and the incomplete ones */
}

static void the_meshes_of_the_tests(void **state) {
    (void)state;
    assert_same_as_sdk(DATA "strip.msh", 2, 0);
    assert_same_as_sdk(DATA "fibre.msh", 2, 0);
    assert_same_as_sdk(DATA "corner.msh", 2, 4);
    assert_same_as_sdk(DATA "septum.msh", 2, 1);
}

static void meshes_from_other_projects(void **state) {
    (void)state;
    if (access(SHARED, R_OK) != 0)
        skip();
    assert_same_as_sdk(SHARED "public/annulus.msh", 1, 2);
    assert_same_as_sdk(SHARED "public/cpw2d_thin.msh", 2, 4);
    assert_same_as_sdk(SHARED "public/mixedtriquad.msh", 1, 1);
    assert_same_as_sdk(SHARED "public/square.msh", 1, 3);
}

static int start_gmsh(void **state) {
    (void)state;
    assert_non_null(mkdtemp(folder));
    snprintf(written, sizeof written, "%s/groups.msh", folder);
    GMSH(gmshInitialize, 0, NULL, 0 LATER(0));
    GMSH(gmshOptionSetNumber, "General.Terminal", 0);
    return 0;
}

static int stop_gmsh(void **state) {
    (void)state;
    int failed = 0;
    gmshFinalize(&failed);
    remove(written);
    return failed || rmdir(folder);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_order_in_every_format), cmocka_unit_test(ways_to_mesh_and_save),
        cmocka_unit_test(the_table_of_element_types),  cmocka_unit_test(the_meshes_of_the_tests),
        cmocka_unit_test(meshes_from_other_projects),
    };
    return cmocka_run_group_tests(tests, start_gmsh, stop_gmsh);
}
