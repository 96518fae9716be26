#include "originals.h"

#include "harness.h"

#include <hdf5.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char path[] = "original.hdf";
static const char index_map[] = "0 0 2\n0 1 2.1\n1 0 2.2\n1 1 2\n";
/* A unit square of two triangles, with a curved side between them. */
static const char square[] =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n2 1 \"a\"\n2 2 \"b\"\n$EndPhysicalNames\n$Nodes\n9\n"
    "1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 .5 0 0\n6 1 .5 0\n7 .5 1 0\n8 0 .5 0\n9 .48 .52 0\n$EndNodes\n"
    "$Elements\n2\n1 9 2 1 1 1 2 3 5 6 9\n2 9 2 2 2 1 3 4 9 7 8\n$EndElements\n";

static void must(wgmode_status status, const wgmode_error *error) {
    if (status != WGMODE_OK)
        fuzz_fail(__FILE__, __LINE__, error->message);
}

static wgmode_result *solve(const wgmode_guide *guide, double wavelength_um) {
    wgmode_options options = WGMODE_OPTIONS_INIT;
    options.wavelength_um = wavelength_um;
    options.modes = 2;
    options.has_guess = true;
    options.guess.re = 2;
    wgmode_error error;
    wgmode_result *result;
    must(wgmode_solve(guide, &options, &result, &error), &error);
    FUZZ_REQUIRE(wgmode_result_mode(result, 0));
    return result;
}

static void save_solve(const wgmode_guide *guide, wgmode_error *error) {
    wgmode_result *result = solve(guide, 1.55);
    must(wgmode_result_save(result, path, "wgmode", error), error);
    wgmode_result_free(result);
}

static void save_graded(wgmode_guide *guide, wgmode_error *error) {
    fuzz_write_file("index.csv", index_map, strlen(index_map));
    must(wgmode_guide_set_material(guide, "a", "map:index.csv", error), error);
    must(wgmode_guide_set_material(guide, "b", "uniaxial:2+0.1*x,2.1", error), error);
    must(wgmode_guide_set_axis(guide, "b", "1,0,1", error), error);
    must(wgmode_guide_set_periodic(guide, WGMODE_ALONG_X, error), error);
    save_solve(guide, error);
}

static void save_open(wgmode_guide *guide, wgmode_error *error) {
    must(wgmode_guide_set_material(guide, "a", "1.4", error), error);
    must(wgmode_guide_set_material(guide, "b", "3", error), error);
    must(wgmode_guide_set_wall(guide, "right", WGMODE_WALL_OPEN, error), error);
    must(wgmode_guide_set_wall(guide, "left", WGMODE_WALL_PMC, error), error);
    must(wgmode_guide_set_mirror(guide, "left", error), error);
    save_solve(guide, error);
}

/* Its last point has failed. */
static void save_sweep(wgmode_guide *guide, wgmode_error *error) {
    static const double wavelengths[] = {1.5, 1.55, 1.6};
    must(wgmode_guide_set_material(guide, "default", "Si", error), error);
    wgmode_sweep_options options = WGMODE_SWEEP_OPTIONS_INIT;
    options.axes = &(wgmode_axis){"wavelength", 3, wavelengths};
    options.axis_count = 1;
    options.identity = "square";
    options.output = path;
    wgmode_sweep *sweep;
    wgmode_saved *saved;
    must(wgmode_sweep_open(&options, &sweep, error), error);
    for (int point = 0; point < 3; point++) {
        wgmode_result *result = point < 2 ? solve(guide, wavelengths[point]) : NULL;
        must(wgmode_sweep_keep(sweep, point, result, result ? NULL : "not solved", error), error);
        wgmode_result_free(result);
    }
    must(wgmode_sweep_finish(sweep, &saved, error), error);
    wgmode_saved_free(saved);
    wgmode_sweep_free(sweep);
}

static void add_part(fuzz_original *original, const char *name, const char *key) {
    FUZZ_REQUIRE(original->part_count < FUZZ_MAX_PARTS);
    snprintf(original->parts[original->part_count++], FUZZ_PATH_BYTES, "/%s%s", name, key);
}

static herr_t add_link(hid_t group, const char *name, const H5L_info_t *link, void *original) {
    (void)group, (void)link;
    if (!strstr(name, "VTKHDF/"))
        add_part(original, name, "");
    if (strcmp(name, "sweep") == 0) {
        add_part(original, name, "@shard");
        add_part(original, name, "@shard_count");
        add_part(original, name, "@first_point");
        add_part(original, name, "@identity");
    }
    return 0;
}

static void load(fuzz_original *original) {
    hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    add_part(original, "", "@format_version");
    add_part(original, "", "@input");
    FUZZ_REQUIRE(H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, add_link, original) >= 0 && H5Fclose(file) >= 0);
    enum { CAPACITY = 1 << 20 };
    FILE *stream = fopen(path, "rb");
    original->bytes = malloc(CAPACITY);
    FUZZ_REQUIRE(stream && original->bytes);
    original->size = fread(original->bytes, 1, CAPACITY, stream);
    FUZZ_REQUIRE(original->size < CAPACITY && fclose(stream) == 0);
}

static void make(fuzz_original *original, void (*save)(wgmode_guide *guide, wgmode_error *error)) {
    fuzz_enter_folder();
    fuzz_write_file("square.msh", square, strlen(square));
    wgmode_error error;
    wgmode_mesh *mesh;
    wgmode_guide *guide;
    must(wgmode_mesh_read("square.msh", 1, &mesh, &error), &error);
    must(wgmode_guide_create(mesh, &guide, &error), &error);
    save(guide, &error);
    wgmode_guide_free(guide);
    wgmode_mesh_free(mesh);
    load(original);
    fuzz_leave_folder();
}

const fuzz_original *fuzz_find_original(const char *text) {
    static fuzz_original originals[FUZZ_ORIGINALS];
    static const char *const names[FUZZ_ORIGINALS] = {"graded", "open", "sweep"};
    static void (*const savers[FUZZ_ORIGINALS])(wgmode_guide *, wgmode_error *) = {save_graded, save_open, save_sweep};
    int k = FUZZ_ORIGINALS - 1;
    while (k > 0 && strncmp(text, names[k], strlen(names[k])) != 0)
        k--;
    if (!originals[k].name) {
        originals[k].name = names[k];
        make(&originals[k], savers[k]);
    }
    return &originals[k];
}
