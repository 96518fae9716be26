/* MSH files, ordinary and broken. */
#include "mesh_asserts.h"

#include "mesh/build.h"
#include "mesh/msh.h"

#include <stdio.h>
#include <unistd.h>

#define SHARED SOURCE_DIR "/../shared/meshes/"

/* A 2 x 1 rectangle of two triangles, with gaps in its numbering and an unused node. */
static const char version_2[] = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                                "$PhysicalNames\n3\n1 5 \"wall\"\n2 7 \"core\"\n2 3 \"clad\"\n$EndPhysicalNames\n"
                                "$Nodes\n5\n10 0 0 0\n20 2 0 0\n30 2 1 0\n40 0 1 0\n99 5 5 5\n$EndNodes\n"
                                "$Elements\n3\n1 1 2 5 1 10 20\n2 2 2 7 1 10 20 30\n3 2 2 3 2 10 40 30\n$EndElements\n";
static const char version_4[] = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
                                "$PhysicalNames\n3\n1 5 \"wall\"\n2 7 \"core\"\n2 3 \"clad\"\n$EndPhysicalNames\n"
                                "$Entities\n0 1 2 0\n1 0 0 0 2 0 0 1 5 0\n1 0 0 0 2 1 0 1 7 0\n2 0 0 0 2 1 0 1 -3 0\n"
                                "$EndEntities\n$Nodes\n2 4 10 9000000000\n1 1 0 2\n10\n20\n0 0 0\n2 0 0\n"
                                "2 1 0 2\n30\n9000000000\n2 1 0\n0 1 0\n$EndNodes\n$Elements\n3 3 1 3\n"
                                "1 1 1 1\n1 10 20\n2 1 2 1\n2 10 20 30\n2 2 2 1\n3 10 9000000000 30\n$EndElements\n";

typedef struct {
    char at[2048];
    size_t size;
} file_bytes;

static void append(file_bytes *file, const void *bytes, size_t size) {
    assert_true(file->size + size < sizeof file->at);
    memcpy(file->at + file->size, bytes, size);
    file->size += size;
}

static void append_text(file_bytes *file, const char *text) {
    append(file, text, strlen(text));
}

/* `text` with every `old` replaced. */
static file_bytes edited(const char *text, const char *old, const char *new) {
    file_bytes file = {0};
    assert_non_null(strstr(text, old));
    for (const char *found; (found = strstr(text, old)); text = found + strlen(old)) {
        append(&file, text, (size_t)(found - text));
        append_text(&file, new);
    }
    append_text(&file, text);
    return file;
}

/* Parses a copy of the exact size, so that a sanitizer sees any read past the end. */
static wgmode_mesh *parse(file_bytes file, wgmode_error *error) {
    char *copy = malloc(file.size + (file.size == 0));
    if (!copy)
        abort();
    memcpy(copy, file.at, file.size);
    wgmode_mesh *mesh;
    wgmode_status status = wg_mesh_parse(copy, file.size, "a.msh", 1, &mesh, error);
    free(copy);
    assert_int_equal(status, mesh ? WGMODE_OK : WGMODE_BAD_INPUT);
    if (!mesh)
        assert_says(error->message, "a.msh");
    return mesh;
}

static wgmode_mesh *parse_sound(file_bytes file) {
    wgmode_error error;
    return accepted(parse(file, &error), &error);
}

/* Each letter of `kinds` takes one value: i an int, s a size, d a double. The last letter repeats. */
static void append_binary(file_bytes *file, bool big_endian, int size_width, const char *kinds, const char *values) {
    for (char *rest; *values; values = rest, kinds += kinds[1] != '\0') {
        double value = strtod(values, &rest);
        uint64_t bits = (uint64_t)value;
        if (*kinds == 'd')
            memcpy(&bits, &value, sizeof bits);
        int width = *kinds == 'd' ? 8 : *kinds == 's' ? size_width : 4;
        for (int i = 0; i < width; i++)
            append(file, &(unsigned char){(unsigned char)(bits >> 8 * (big_endian ? width - 1 - i : i))}, 1);
    }
}

static file_bytes binary_rectangle(bool big_endian, int width) {
    file_bytes file = {0};
    append_text(&file, width == 8 ? "$MeshFormat\n4.1 1 8\n" : "$MeshFormat\n4.1 1 4\n");
    append_binary(&file, big_endian, width, "i", "1");
    append_text(&file, "\n$EndMeshFormat\n$Nodes\n");
    append_binary(&file, big_endian, width, "ssssiiis", "1 4 1 4 2 6 0 4 1 2 3 4");
    append_binary(&file, big_endian, width, "d", "0 0 0 2 0 0 2 1 0 0 1 0");
    append_text(&file, "\n$EndNodes\n$Elements\n");
    append_binary(&file, big_endian, width, "ssssiiis", "1 1 1 1 2 6 3 1 1 1 2 3 4");
    append_text(&file, "\n$EndElements\n");
    return file;
}

static void ordinary_variants_give_the_same_mesh(void **state) {
    (void)state;
    static const char *const edits[][2] = {
        {"\n", "\n"},
        {"\n", "\r\n"},
        {"\n", " \t\n"},
        {"$EndElements\n", "$EndElements"},
        {"$MeshFormat", "\xef\xbb\xbf$MeshFormat"},
        {"$MeshFormat", "\n$Comments\nmade by hand\n$EndComments\n$MeshFormat"},
        {"$Nodes", "\n$Unknown\n$Nodes 1 2\n$EndUnknown\n$Nodes"},
        {"2 0 0\n", "+2.0E+00 -0.0 1e-17\n"},
    };
    for (int i = 0; i < 2 * COUNT_OF(edits); i++) {
        wgmode_mesh *mesh = parse_sound(edited(i % 2 ? version_4 : version_2, edits[i / 2][0], edits[i / 2][1]));
        assert_int_equal(mesh->node_count, 4);
        assert_int_equal(mesh->triangle_count, 2);
        assert_int_equal(mesh->region_count, 2);
        assert_string_equal(mesh->regions[0].name, "clad");
        assert_int_equal(mesh->regions[1].tag, 7);
        assert_true(is_in_region(mesh, 0, 1) && region_area(mesh, 0) == 1 && region_area(mesh, 1) == 1);
        assert_int_equal(mesh->curve_count, 1);
        assert_string_equal(mesh->curves[0].name, "wall");
        assert_int_equal(mesh->curves[0].side_count, 1);
        assert_int_equal(mesh->curves[0].sides[0], 0);
        assert_int_equal(mesh->warnings.count, 0);
        wgmode_mesh_free(mesh);
    }
}

static void binary_files_of_any_byte_order_and_width(void **state) {
    (void)state;
    for (int i = 0; i < 4; i++) {
        wgmode_mesh *mesh = parse_sound(binary_rectangle(i % 2, i < 2 ? 8 : 4));
        assert_int_equal(mesh->triangle_count, 2);
        assert_false(mesh->has_physical_surfaces);
        assert_string_equal(mesh->regions[0].name, "6");
        assert_true(region_area(mesh, 0) == 2);
        wgmode_mesh_free(mesh);
    }
}

static void names_become_utf8(void **state) {
    (void)state;
    static const char *const names[][2] = {{"\"cœur Si\"", "cœur Si"},
                                           {"\"c\x9cur \xe9 \x80\"", "cœur é €"},
                                           {"\"a \"b\" c\"", "a \"b\" c"},
                                           {"\"\xc0\xaf\"", "À¯"},
                                           {"bare", "bare"},
                                           {"\"\"", "7"}};
    for (int i = 0; i < COUNT_OF(names); i++) {
        wgmode_mesh *mesh = parse_sound(edited(version_2, "\"core\"", names[i][0]));
        assert_string_equal(mesh->regions[1].name, names[i][1]);
        wgmode_mesh_free(mesh);
    }
}

static void a_repeated_element_joins_groups(void **state) {
    (void)state;
    wgmode_mesh *mesh = parse_sound(edited(version_2, "$Elements\n3\n", "$Elements\n4\n9 2 2 8 1 30 20 10\n"));
    assert_int_equal(mesh->triangle_count, 2);
    assert_string_equal(mesh->regions[2].name, "8");
    assert_true(is_in_region(mesh, 0, 1) && is_in_region(mesh, 0, 2) && !is_in_region(mesh, 1, 2));
    wgmode_mesh_free(mesh);
}

static void a_concave_quadrangle_is_cut_inside(void **state) {
    (void)state;
    /* An arrowhead, whose shorter diagonal runs outside it; in two groups, from different corners. */
    file_bytes file = {0};
    append_text(&file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 -1 0\n2 9 0 0\n3 0 1 0\n4 1 0 0\n"
                       "$EndNodes\n$Elements\n2\n1 3 2 1 1 1 2 3 4\n2 3 2 2 1 4 3 2 1\n$EndElements\n");
    wgmode_mesh *mesh = parse_sound(file);
    assert_int_equal(mesh->triangle_count, 2);
    assert_true(region_area(mesh, 0) == 8 && region_area(mesh, 1) == 8);
    wgmode_mesh_free(mesh);
}

static void the_raw_stage_keeps_where_nodes_and_lines_lie(void **state) {
    (void)state;
    wg_raw_mesh raw = {0};
    assert_int_equal(wg_msh_parse(version_4, strlen(version_4), "", &raw, NULL), WGMODE_OK);
    assert_true(raw.nodes.at[1].dimension == 1 && raw.nodes.at[1].entity == 1 && raw.nodes.at[2].dimension == 2);
    const wg_raw_entity *curve = &raw.entities.at[raw.elements.at[0].entity];
    assert_true(curve->dimension == 1 && curve->tag == 1 && curve->groups[0] == 5);
    wg_raw_release(&raw);
}

static void doubtful_files_get_a_warning(void **state) {
    (void)state;
    static const char *const cases[][4] = {
        {version_2, "1 1 2 5 1 10 20", "1 1 2 5 1 20 40", "\"wall\" does not follow the triangles' sides at (2, 0)"},
        {version_2, "7 1 10 20 30\n3 2 2 3", "0 1 10 20 30\n3 2 2 0", "Mesh.SaveAll"},
        {version_2, "2 2 2 7 1 ", "2 2 4 7 1 1 2 ", "single partition"},
        {version_4, "0 1 2 0\n1 0 0 0 2 0 0 1 5 0\n", "0 1 3 0\n1 0 0 0 2 0 0 1 5 0\n8 0 0 0 1 1 0 0 0\n", "surface 8"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        wgmode_mesh *mesh = parse_sound(edited(cases[i][0], cases[i][1], cases[i][2]));
        assert_int_equal(mesh->warnings.count, 1);
        assert_says(mesh->warnings.texts[0], cases[i][3]);
        assert_int_equal(mesh->curve_count, i == 0 ? 0 : 1);
        wgmode_mesh_free(mesh);
    }
}

static void broken_files_name_the_place_and_the_cause(void **state) {
    (void)state;
    static const char *const cases[][4] = {
        {version_4, "4.1 0 8", "4 0 8", "line 2: MSH 4.0 is not supported"},
        {version_4, "4.1 0 8", "4.1 1 2", "data size 2"},
        {version_4, "4.1 0 8", "4.1 1 8", "offset 20: the mark of the byte order"},
        {version_4, "2 4 10", "2 4000000000000 10", "line 17: the file ends too soon for the 4000000000000 nodes"},
        {version_4, "2 2 2 1", "2 2 4 1", "3D volume mesh"},
        {version_4, "2 2 2 1", "1 2 2 1", "on an entity of dimension 1"},
        {version_4, "1 1 0 2", "7 1 0 2", "line 18: 7 is not a dimension"},
        {version_4, "$Nodes", "$PartitionedEntities\n2\n0\n0 0 1 0\n3 2 1 1 2 0 0 0 2 1 0 0 0\n$Nodes",
         "only partition 2 of 2"},
        {version_2, version_2, "", "empty"},
        {version_2, version_2, "Printf(\"run\");\n", "not a Gmsh mesh"},
        {version_2, version_2, "$NOD\n", "MSH 1"},
        {version_2, "$MeshFormat", "\xff\xfe$", "UTF-16"},
        {version_2, "$MeshFormat", "\x1f\x8b", "compressed"},
        {version_2, "\"core\"", "\"core", "line 7: expected a name between two quotes"},
        {version_2, "20 2 0 0", "20 2,5 0 0", "line 13: a coordinate has a decimal comma"},
        {version_2, "20 2 0 0", "20 nan 0 0", "line 13: a coordinate of node 20 is not finite"},
        {version_2, "20 2 0 0", "20 2\x1b 0 0", "line 13: expected a coordinate but found \"2?\""},
        {version_2, "20 2 0 0", "20 1e200 0 0", "node 20 has the coordinate 1e+200"},
        {version_2, "99 5", "10 5", "line 16: node 10 is defined twice"},
        {version_2, "$Nodes\n5", "$Nodes\n-5", "line 11: expected a count"},
        {version_2, "$Nodes\n5", "$Nodes\n4", "line 16: expected $EndNodes but found \"99\""},
        {version_2, "$Nodes", "$Open\n$Nodes", "line 10: the section that starts here does not end"},
        {version_2, "10 40 30", "10 41 30", "line 22: element 3 uses node 41"},
        {version_2, "10 20 30", "10 20 30 40", "line 21: expected the end of an element's line"},
        {version_2, "3 2 2 3", "3 34 2 3", "element type 34"},
        {version_2, "10 40 30", "10 40 40", "element 3 of surface 2 (clad) at (0, 0) is flat"},
        {version_2, "10 40 30", "10 20 30", "(clad) overlap at (0, 0). Join the surfaces"},
        {version_2, "2 2 2 7 1 10 20 30", "2 3 2 7 1 10 20 40 30", "crosses itself"},
        {version_2, "2 2 7 1 10 20 30\n3 2 2 3 2 10 40 30", "15 0 10\n3 15 0 20", "no triangles"},
        {version_2, "30 2 1 0\n40 0 1 0", "30 2 0 1\n40 0 0 1", "xz plane"},
        {version_2, "20 2 0 0\n30 2 1 0", "20 0 0 2\n30 0 1 2", "yz plane"},
        {version_2, "30 2 1 0\n40 0 1 0", "30 2 1 1\n40 0 1 1", "tilted"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        wgmode_error error;
        assert_null(parse(edited(cases[i][0], cases[i][1], cases[i][2]), &error));
        assert_says(error.message, cases[i][3]);
    }
}

static file_bytes sample(int which) {
    return which == 2 ? binary_rectangle(false, 8) : edited(which ? version_4 : version_2, "\n", "\n");
}

static void every_truncation_is_refused(void **state) {
    (void)state;
    for (int which = 0; which < 3; which++) {
        file_bytes file = sample(which);
        for (file.size -= 2; file.size > strlen("$MeshFormat\n4.1"); file.size--) {
            wgmode_error error;
            assert_null(parse(file, &error));
            assert_says(error.message, "truncated");
            assert_says(error.message, which == 2 && file.size > strlen("$MeshFormat\n4.1 1 8") ? "offset" : "line");
        }
    }
}

static void random_damage_gives_a_sound_mesh_or_an_error(void **state) {
    (void)state;
    uint64_t seed = 1;
    int survivors = 0;
    for (int i = 0; i < 6000; i++) {
        file_bytes file = sample(i % 3);
        for (int left = 1 + random_below(&seed, 3); left > 0; left--)
            file.at[random_below(&seed, (int)file.size)] = "0123456789 \n-$\0\1\2\xff"[random_below(&seed, 18)];
        wgmode_error error;
        wgmode_mesh *mesh = parse(file, &error);
        if (mesh)
            assert_sound(mesh);
        survivors += mesh != NULL;
        wgmode_mesh_free(mesh);
    }
    assert_in_range(survivors, 1, 3000);
}

static void files_and_units(void **state) {
    (void)state;
    wgmode_mesh *mesh = read_sound(SOURCE_DIR "/tests/data/strip.msh", 1000);
    assert_string_equal(mesh->source, SOURCE_DIR "/tests/data/strip.msh");
    assert_true(mesh->unit_um == 1000 && fabs(region_area(mesh, 0) - 500 * 220) < 1e-6);
    wgmode_mesh_free(mesh);
    wgmode_error error;
    assert_int_equal(wgmode_mesh_read("absent.msh", 1, &mesh, &error), WGMODE_BAD_INPUT);
    assert_says(error.message, "absent.msh: No such file");
    assert_null(mesh);
    assert_int_equal(wgmode_mesh_read(SOURCE_DIR, 1, &mesh, &error), WGMODE_BAD_INPUT);
    assert_says(error.message, "directory");
    assert_int_equal(wgmode_mesh_read("absent.msh", 0, &mesh, NULL), WGMODE_BAD_ARGUMENT);
    assert_int_equal(wgmode_mesh_read(NULL, 1, &mesh, NULL), WGMODE_BAD_ARGUMENT);
}

static void meshes_from_other_projects(void **state) {
    (void)state;
    if (access(SHARED, R_OK) != 0)
        skip();
    static const struct {
        const char *path;
        int triangles, regions, curves;
    } cases[] = {{SHARED "public/annulus.msh", 98, 1, 2},
                 {SHARED "public/cpw2d_thin.msh", 17680, 2, 4},
                 {SHARED "public/mixedtriquad.msh", 88, 1, 1},
                 {SHARED "public/quadratic_tri.msh", 119, 1, 0},
                 {SHARED "public/square.msh", 184, 1, 3}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        wgmode_mesh *mesh = read_sound(cases[i].path, 1);
        assert_int_equal(mesh->triangle_count, cases[i].triangles);
        assert_int_equal(mesh->region_count, cases[i].regions);
        assert_int_equal(mesh->curve_count, cases[i].curves);
        assert_int_equal(mesh->warnings.count, 0);
        wgmode_mesh_free(mesh);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ordinary_variants_give_the_same_mesh),
        cmocka_unit_test(binary_files_of_any_byte_order_and_width),
        cmocka_unit_test(names_become_utf8),
        cmocka_unit_test(a_repeated_element_joins_groups),
        cmocka_unit_test(a_concave_quadrangle_is_cut_inside),
        cmocka_unit_test(the_raw_stage_keeps_where_nodes_and_lines_lie),
        cmocka_unit_test(doubtful_files_get_a_warning),
        cmocka_unit_test(broken_files_name_the_place_and_the_cause),
        cmocka_unit_test(every_truncation_is_refused),
        cmocka_unit_test(random_damage_gives_a_sound_mesh_or_an_error),
        cmocka_unit_test(files_and_units),
        cmocka_unit_test(meshes_from_other_projects),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
