/* Meshes from arrays, and the checks of their geometry. */
#include "mesh_asserts.h"

enum { CAPACITY = 1024 };

typedef struct {
    double nodes[CAPACITY][2];
    int triangles[CAPACITY][3], regions[CAPACITY];
    int node_count, triangle_count;
} drawing;

static int add_node(drawing *d, double x, double y) {
    d->nodes[d->node_count][0] = x;
    d->nodes[d->node_count][1] = y;
    return d->node_count++;
}

static void add_triangle(drawing *d, int a, int b, int c, int region) {
    memcpy(d->triangles[d->triangle_count], (int[]){a, b, c}, sizeof *d->triangles);
    d->regions[d->triangle_count++] = region;
}

/* A square of n x n cells with nodes of its own, row by row. Its triangles alternate in orientation. */
static void add_square(drawing *d, double x, double y, double width, int n, int region) {
    for (int row = 0; row <= n; row++)
        for (int column = 0; column <= n; column++) {
            int node = add_node(d, x + width * column / n, y + width * row / n);
            if (row > 0 && column > 0) {
                add_triangle(d, node, node - 1, node - n - 2, region);
                add_triangle(d, node, node - n - 1, node - n - 2, region);
            }
        }
}

/* Turns, scales and moves the drawing, which must change no verdict. */
static void move_at_random(drawing *d, uint64_t *seed) {
    double angle = random_below(seed, 4) ? random_below(seed, 6283) / 1e3 : 0;
    double scale = pow(10, random_below(seed, 19) - 9), shift = random_below(seed, 1000);
    for (int n = 0; n < d->node_count; n++) {
        double x = d->nodes[n][0] + shift, y = d->nodes[n][1];
        d->nodes[n][0] = scale * (x * cos(angle) - y * sin(angle));
        d->nodes[n][1] = scale * (x * sin(angle) + y * cos(angle));
    }
}

static wgmode_mesh_arrays arrays_of(const drawing *d) {
    static const char *const names[] = {"first", "second", "unused"};
    wgmode_mesh_arrays arrays = WGMODE_MESH_ARRAYS_INIT;
    arrays.node_count = d->node_count;
    arrays.nodes = (const double *)d->nodes;
    arrays.triangle_count = d->triangle_count;
    arrays.triangles = (const int *)d->triangles;
    arrays.triangle_regions = d->regions;
    arrays.region_count = COUNT_OF(names);
    arrays.region_names = names;
    return arrays;
}

static wgmode_mesh *create_sound(wgmode_mesh_arrays arrays) {
    wgmode_mesh *mesh;
    wgmode_error error;
    wgmode_mesh_create(&arrays, &mesh, &error);
    return accepted(mesh, &error);
}

static void assert_refused(wgmode_mesh_arrays arrays, wgmode_status status, const char *words) {
    wgmode_mesh *mesh;
    wgmode_error error;
    assert_int_equal(wgmode_mesh_create(&arrays, &mesh, &error), status);
    assert_null(mesh);
    assert_says(error.message, words);
}

static void assert_refused_anywhere(const drawing *d, const char *words) {
    uint64_t seed = 2;
    for (int i = 0; i < 20; i++) {
        drawing moved = *d;
        move_at_random(&moved, &seed);
        assert_refused(arrays_of(&moved), WGMODE_BAD_INPUT, words);
    }
}

static void arrays_keep_their_regions_and_curves(void **state) {
    (void)state;
    drawing d = {0};
    add_square(&d, 0, 0, 2, 1, 0);
    add_node(&d, NAN, 0); /* unused */
    d.regions[1] = 1;
    wgmode_mesh_arrays arrays = arrays_of(&d);
    arrays.segment_count = 3;
    arrays.segments = (const int[]){0, 3, 1, 0, 3, 0};
    arrays.segment_curves = (const int[]){1, 0, 1};
    arrays.curve_count = 2;
    arrays.curve_names = (const char *const[]){"floor", "diagonal"};
    wgmode_mesh *mesh = create_sound(arrays);
    assert_string_equal(mesh->source, "");
    assert_int_equal(mesh->node_count, 4);
    assert_int_equal(mesh->region_count, 3);
    assert_string_equal(mesh->regions[1].name, "second");
    assert_true(region_area(mesh, 0) == 2 && region_area(mesh, 1) == 2 && region_area(mesh, 2) == 0);
    assert_string_equal(mesh->curves[1].name, "diagonal");
    assert_int_equal(mesh->curves[1].side_count, 1);
    assert_true(mesh->across[mesh->curves[0].sides[0]] < 0 && mesh->across[mesh->curves[1].sides[0]] >= 0);
    assert_int_equal(mesh->warnings.count, 0);
    wgmode_mesh_free(mesh);
    arrays.segments = (const int[]){0, 3, 1, 2, 3, 0};
    assert_refused(arrays, WGMODE_BAD_INPUT, "segment 1 of the curve \"floor\" is not a side");
}

static void bad_arrays_are_refused(void **state) {
    (void)state;
    drawing d = {0};
    add_square(&d, 0, 0, 1, 1, 0);
    wgmode_mesh_arrays good = arrays_of(&d), bad[] = {good, good, good, good, good, good, good};
    static const char *const words[] = {
        "WGMODE_MESH_ARRAYS_INIT", "needs a triangle", "triangle 0 uses node 3", "are null",
        "region 0 is null",        "is in region 0",   "segment count"};
    bad[0].size = 0;
    bad[1].triangle_count = 0;
    bad[2].node_count = 3;
    bad[3].triangle_regions = NULL;
    bad[4].region_names = (const char *const[3]){NULL};
    bad[5].region_count = 0;
    bad[6].segment_count = -1;
    for (int i = 0; i < COUNT_OF(bad); i++)
        assert_refused(bad[i], WGMODE_BAD_ARGUMENT, words[i]);
    d.nodes[1][0] = NAN;
    assert_refused(good, WGMODE_BAD_INPUT, "node 1");
    assert_int_equal(wgmode_mesh_create(NULL, NULL, NULL), WGMODE_BAD_ARGUMENT);
}

static void arrays_from_an_older_header_have_no_curves(void **state) {
    (void)state;
    drawing d = {0};
    add_square(&d, 0, 0, 1, 1, 0);
    wgmode_mesh_arrays arrays = arrays_of(&d);
    arrays.segment_count = -1; /* beyond the size, so never read */
    arrays.size = offsetof(wgmode_mesh_arrays, segment_count);
    wgmode_mesh *mesh;
    assert_int_equal(wgmode_mesh_create(&arrays, &mesh, NULL), WGMODE_OK);
    assert_int_equal(mesh->triangle_count, 2);
    wgmode_mesh_free(mesh);
    arrays.size = sizeof arrays + 8;
    assert_refused(arrays, WGMODE_BAD_ARGUMENT, "no newer than the library");
}

/* Holes, pinches, islands, and triangles up to 10^4 times as long as they are high. */
static void any_part_of_a_good_mesh_is_good(void **state) {
    (void)state;
    uint64_t seed = 3;
    for (int trial = 0; trial < 200; trial++) {
        drawing whole = {0};
        add_square(&whole, 0, 0, 10, 10, 0);
        drawing part = whole;
        double squeeze = pow(10, -random_below(&seed, 5));
        for (int n = 0; n < part.node_count; n++) {
            part.nodes[n][0] += random_below(&seed, 300) / 1e3;
            part.nodes[n][1] = squeeze * (part.nodes[n][1] + random_below(&seed, 300) / 1e3);
        }
        part.triangle_count = 0;
        for (int t = 0; t < whole.triangle_count; t++)
            if (random_below(&seed, 10) >= trial % 8)
                add_triangle(&part, whole.triangles[t][0], whole.triangles[t][1], whole.triangles[t][2], t % 2);
        move_at_random(&part, &seed);
        wgmode_mesh *mesh = create_sound(arrays_of(&part));
        assert_int_equal(mesh->triangle_count, part.triangle_count);
        wgmode_mesh_free(mesh);
    }
}

static void two_squares_are_refused_just_when_they_meet(void **state) {
    (void)state;
    uint64_t seed = 4;
    for (int trial = 0; trial < 1000; trial++) {
        int x = random_below(&seed, 10) - 4, y = random_below(&seed, 10) - 4, width = 1 + random_below(&seed, 6);
        drawing d = {0};
        add_square(&d, 0, 0, 4, 1 + random_below(&seed, 5), 0);
        add_square(&d, x, y, width, 1 + random_below(&seed, 5), 1);
        move_at_random(&d, &seed);
        double shared = fmin(fmin(4, x + width) - fmax(0, x), fmin(4, y + width) - fmax(0, y));
        if (shared >= 0) {
            assert_refused(arrays_of(&d), WGMODE_BAD_INPUT, shared > 0 ? "overlap" : "act as a wall");
            continue;
        }
        wgmode_mesh *mesh = create_sound(arrays_of(&d));
        assert_int_equal(mesh->warnings.count, 1);
        assert_says(mesh->warnings.texts[0], "separate pieces");
        wgmode_mesh_free(mesh);
    }
}

static void an_exact_copy_is_an_overlap(void **state) {
    (void)state;
    drawing d = {0};
    add_square(&d, 0, 0, 1, 3, 0);
    add_square(&d, 0, 0, 1, 3, 1);
    assert_refused_anywhere(&d, "overlap");
}

static void a_thin_gap_is_kept_and_a_rounding_error_is_not(void **state) {
    (void)state;
    drawing d = {0};
    add_square(&d, 0, 0, 1, 1, 0);
    drawing apart = d;
    add_square(&apart, 1 + 1e-4, 0, 1, 1, 1);
    wgmode_mesh_free(create_sound(arrays_of(&apart)));
    add_square(&d, 1 + 1e-7, 0, 1, 1, 1);
    assert_refused_anywhere(&d, "without sharing their nodes");
}

static void a_hanging_node_is_found(void **state) {
    (void)state;
    drawing d = {0};
    add_square(&d, 0, 0, 1, 1, 0);
    int middle = add_node(&d, 1, 0.25), tip = add_node(&d, 2, 0.5);
    add_triangle(&d, 1, tip, middle, 0);
    add_triangle(&d, middle, tip, 3, 0);
    assert_refused(arrays_of(&d), WGMODE_BAD_INPUT, "hanging node at (1, 0.25)");
    assert_refused_anywhere(&d, "hanging node");
}

static void inverted_and_flat_triangles_are_found(void **state) {
    (void)state;
    drawing d = {0};
    add_square(&d, 0, 0, 3, 3, 0);
    d.nodes[5][0] = 2.5; /* from (1, 1), past its neighbour */
    assert_refused_anywhere(&d, "inverted");
    d.nodes[5][0] = 0.5;
    d.nodes[5][1] = 0;
    assert_refused_anywhere(&d, "flat");
}

static void a_fan_that_winds_past_its_start_overlaps(void **state) {
    (void)state;
    drawing d = {0};
    int centre = add_node(&d, 0, 0);
    add_node(&d, 1, 0);
    for (int k = 1; k <= 7; k++) {
        int node = add_node(&d, cos(k), sin(k));
        add_triangle(&d, centre, node - 1, node, 0);
    }
    assert_refused_anywhere(&d, "overlap");
}

/* Long teeth at any angle, whose boxes all overlap. One tooth's tip is bent into the next, or stays clear of it. */
static void a_comb_is_refused_just_when_its_teeth_cross(void **state) {
    (void)state;
    enum { TEETH = 100 };
    uint64_t seed = 5;
    for (int trial = 0; trial < 40; trial++) {
        drawing d = {0};
        int bent = random_below(&seed, TEETH - 1);
        for (int k = 0; k < TEETH; k++) {
            double lean = k != bent ? 0 : trial % 2 ? 2.1 : 1.9;
            add_node(&d, 2 * k, 0), add_node(&d, 2 * k + 1, 0), add_node(&d, 2 * k + lean, 1000);
            add_triangle(&d, 3 * k, 3 * k + 1, 3 * k + 2, 0);
        }
        move_at_random(&d, &seed);
        if (trial % 2)
            assert_refused(arrays_of(&d), WGMODE_BAD_INPUT, "overlap");
        else
            wgmode_mesh_free(create_sound(arrays_of(&d)));
    }
}

static void the_number_of_regions_has_a_limit(void **state) {
    (void)state;
    drawing d = {0};
    add_square(&d, 0, 0, 1, 1, 0);
    const char **names = (const char **)test_calloc(WG_MAX_GROUPS + 1, sizeof *names);
    for (int k = 0; k <= WG_MAX_GROUPS; k++)
        names[k] = "region";
    wgmode_mesh_arrays arrays = arrays_of(&d);
    arrays.region_names = names;
    arrays.region_count = WG_MAX_GROUPS;
    wgmode_mesh_free(create_sound(arrays));
    arrays.region_count++;
    assert_refused(arrays, WGMODE_BAD_INPUT, "100001 regions exceed the limit of 100000");
    test_free((void *)names);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arrays_keep_their_regions_and_curves),
        cmocka_unit_test(bad_arrays_are_refused),
        cmocka_unit_test(arrays_from_an_older_header_have_no_curves),
        cmocka_unit_test(any_part_of_a_good_mesh_is_good),
        cmocka_unit_test(two_squares_are_refused_just_when_they_meet),
        cmocka_unit_test(an_exact_copy_is_an_overlap),
        cmocka_unit_test(a_thin_gap_is_kept_and_a_rounding_error_is_not),
        cmocka_unit_test(a_hanging_node_is_found),
        cmocka_unit_test(inverted_and_flat_triangles_are_found),
        cmocka_unit_test(a_fan_that_winds_past_its_start_overlaps),
        cmocka_unit_test(a_comb_is_refused_just_when_its_teeth_cross),
        cmocka_unit_test(the_number_of_regions_has_a_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
