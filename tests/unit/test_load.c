/* A result that is saved and loaded against the one that was solved, and the fields of both at any point. */
#include "mesh_asserts.h"
#include "mode/solution.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const char *mesh, *region, *material; /* the other regions are air or have the index 1.444 */
    const char *mu, *axis, *pml;
    wgmode_wall walls;
    bool mirrors, periodic;
    wgmode_options options;
} problem;

static const char *const slopes[] = {"wavelength"};
static problem plain = {"strip", "core", "Si",
                        .options = {.dispersion = true, .derivative_count = 1, .derivatives = slopes}};
static problem magnetic = {"halffilled", "fill", "2+0.1i", .mu = "1.2", .options.field = WGMODE_FIELD_H};
static problem koshiba = {"halffilled", "fill", "2", .options.element = WGMODE_ELEMENT_KOSHIBA};
static problem graded = {"halffilled", "fill", "uniaxial:2+x*y,2.1", .mu = "1+y^2", .axis = "1,0,1"};
static problem gyrotropic = {"halffilled", "fill", "eps:4+0.1i,0.3i,0,-0.3i,4+0.1i,0,0,0,4", .options.order = 3};
static problem mapped = {"halffilled", "fill", "map:n.csv", .options.order = 1};
static problem from_file = {"halffilled", "fill", "glass.yml", .options.order = 1};
static problem refined = {"corner", "square", "2.5", .walls = WGMODE_WALL_PEC, .options.tolerance = 1e-5};
static problem curved = {"fibre", "core", "1.45", .walls = WGMODE_WALL_OPEN, .options.order = 1};
static problem bent = {
    "bentslab", "film", "1.6", .walls = WGMODE_WALL_OPEN, .periodic = true, .options.bend_radius_um = 20};
static problem absorbing = {"bentslab", "film", "1.6", .pml = "outer", .periodic = true, .options.bend_radius_um = 20};
static problem mirrored = {"halffilled", "fill", "2", .walls = WGMODE_WALL_PMC, .mirrors = true};

static void succeeds(wgmode_status status, const wgmode_error *error) {
    if (status != WGMODE_OK)
        fail_msg("%s", error->message);
}

static void write_text(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static void set_up_guide(const problem *p, wgmode_guide *guide) {
    wgmode_error error;
    write_text("n.csv", "0,0,2\n0,1,2.1\n0.3,0,2.3\n0.3,1,2.2\n1,0,2\n1,1,2.5\n");
    write_text("glass.yml", "DATA:\n  - type: tabulated n\n    data: |\n        1 2.1\n        2 2.0\n");
    succeeds(wgmode_guide_set_material(guide, "default", "1.444", &error), &error);
    succeeds(wgmode_guide_set_material(guide, p->region, p->material, &error), &error);
    unlink("n.csv");
    unlink("glass.yml");
    succeeds((p->mu && wgmode_guide_set_mu(guide, p->region, p->mu, &error)) ||
                 (p->axis && wgmode_guide_set_axis(guide, p->region, p->axis, &error)) ||
                 (p->pml && wgmode_guide_set_pml(guide, p->pml, &error)) ||
                 (p->walls && wgmode_guide_set_wall(guide, NULL, p->walls, &error)) ||
                 (p->periodic && wgmode_guide_set_periodic(guide, WGMODE_ALONG_Y, &error)) ||
                 (p->mirrors &&
                  (wgmode_guide_set_mirror(guide, "left", &error) || wgmode_guide_set_mirror(guide, "top", &error))),
             &error);
}

static wgmode_result *solve(const problem *p, const wgmode_result *previous) {
    char path[1024];
    snprintf(path, sizeof path, SOURCE_DIR "/tests/data/%s.msh", p->mesh);
    wgmode_error error;
    wgmode_mesh *mesh;
    wgmode_guide *guide;
    succeeds(wgmode_mesh_read(path, 1, &mesh, &error), &error);
    succeeds(wgmode_guide_create(mesh, &guide, &error), &error);
    set_up_guide(p, guide);
    wgmode_options options = p->options;
    options.size = sizeof options;
    options.wavelength_um = 1.55;
    options.modes = strcmp(p->mesh, "halffilled") == 0 ? 2 : 1;
    options.previous = previous;
    wgmode_result *result;
    succeeds(wgmode_solve(guide, &options, &result, &error), &error);
    assert_true(result->summary.mode_count > 0);
    wgmode_guide_free(guide);
    wgmode_mesh_free(mesh);
    return result;
}

static wgmode_result *save_and_load(const wgmode_result *result, const char *path) {
    wgmode_error error;
    wgmode_saved *saved;
    wgmode_result *loaded;
    succeeds(wgmode_result_save(result, path, NULL, &error), &error);
    succeeds(wgmode_saved_open(path, &saved, &error), &error);
    assert_int_equal(wgmode_saved_result(saved, 1, &loaded, NULL), WGMODE_BAD_ARGUMENT);
    succeeds(wgmode_saved_result(saved, 0, &loaded, &error), &error);
    wgmode_saved_free(saved);
    return loaded;
}

static void assert_same_files(const char *one, const char *other) {
    FILE *a = fopen(one, "rb"), *b = fopen(other, "rb");
    assert_true(a && b);
    int byte = 0;
    while (a && b && byte != EOF && (byte = fgetc(a)) == fgetc(b))
        continue;
    assert_true(a && b && feof(a) && feof(b));
    fclose(a);
    fclose(b);
    unlink(one);
    unlink(other);
}

/* A point of each cell, now and then very near a side, is found again from its position alone. */
static void assert_same_at_points(const wgmode_result *solved, const wgmode_result *loaded) {
    const int mode = solved->summary.mode_count - 1;
    for (int cell = 0; cell < wg_result_cell_count(solved); cell++) {
        const double a = cell % 4 ? 0.01 + 0.98 * fmod(cell * M_SQRT2, 1) : 1e-5;
        const double b = (1 - a) * (0.01 + 0.98 * fmod(cell * M_PI, 1));
        double point[3];
        point[cell % 3] = a, point[(cell + 1) % 3] = b, point[(cell + 2) % 3] = 1 - a - b;
        wg_sample sample;
        wg_result_sample_modes(solved, mode, 1, cell, 1, (const double(*)[3])point, &sample);
        double complex E[3], H[3], index;
        int region;
        assert_false(wgmode_result_fields(loaded, mode, sample.position, 1, (void *)E, (void *)H, NULL));
        assert_false(wgmode_result_media(loaded, sample.position, 1, (void *)&index, &region, NULL));
        double size = 0, miss = 0;
        for (int k = 0; k < 3; k++) {
            size += cabs(sample.E[k]) + 377 * cabs(sample.H[k]);
            miss += cabs(sample.E[k] - E[k]) + 377 * cabs(sample.H[k] - H[k]);
        }
        assert_true(miss < 1e-10 * size && cabs(index - sample.index) < 1e-12);
        assert_int_equal(wgmode_result_region(loaded, region)->tag, wg_result_cell_at(solved, cell).region_tag);
    }
}

static void loaded_equals_solved(void **state) {
    wgmode_result *solved = solve(*state, NULL), *loaded = save_and_load(solved, "solved.hdf");
    assert_same_at_points(solved, loaded);
    const wg_physics *a = &solved->physics, *b = &loaded->physics;
    assert_true(a->symmetric == b->symmetric && a->quadratic == b->quadratic && a->lossless == b->lossless &&
                a->hermitian == b->hermitian && a->real == b->real);
    const wg_fields *fields = &solved->stage->fields;
    assert_memory_equal(fields->left, loaded->stage->fields.left,
                        wg_row_count(fields->space) * (size_t)fields->count * sizeof *fields->left);
    assert_int_equal(wgmode_result_save(loaded, "loaded.hdf", NULL, NULL), WGMODE_OK);
    assert_same_files("solved.hdf", "loaded.hdf");
    wgmode_result_free(solved);
    wgmode_result_free(loaded);
}

static void a_loaded_result_is_passed_over_as_previous(void **state) {
    (void)state;
    wgmode_result *cold = solve(&refined, NULL), *loaded = save_and_load(cold, "cold.hdf");
    wgmode_result *again = solve(&refined, loaded);
    unlink("cold.hdf");
    assert_true(again->modes->neff.re == cold->modes->neff.re);
    wgmode_result_free(cold);
    wgmode_result_free(loaded);
    wgmode_result_free(again);
}

enum { SHARED_POINTS = 500 };

typedef struct {
    const wgmode_result *result;
    wgmode_complex E[SHARED_POINTS][3];
} reading;

static void *read_diagonal(void *context) {
    reading *r = context;
    for (int k = 0; k < SHARED_POINTS; k++)
        wgmode_result_fields(r->result, 0, (const double[]){0.002 * k, 0.001 * k}, 1, r->E[k], NULL, NULL);
    return NULL;
}

static void threads_share_a_result(void **state) {
    (void)state;
    wgmode_result *result = solve(&graded, NULL);
    reading readings[3] = {{.result = result}, {.result = result}, {.result = result}};
    pthread_t threads[2];
    for (int k = 0; k < 2; k++)
        assert_int_equal(pthread_create(&threads[k], NULL, read_diagonal, &readings[k]), 0);
    for (int k = 0; k < 2; k++)
        pthread_join(threads[k], NULL);
    read_diagonal(&readings[2]);
    assert_true(readings[2].E[SHARED_POINTS / 3][1].re != 0);
    for (int k = 0; k < 2; k++)
        assert_memory_equal(readings[k].E, readings[2].E, sizeof readings->E);
    wgmode_result_free(result);
}

static void outside_is_empty_and_nonsense_is_refused(void **state) {
    (void)state;
    wgmode_result *result = solve(&mirrored, NULL);
    wgmode_window window;
    assert_int_equal(wgmode_result_window(result, &window, NULL), WGMODE_OK);
    assert_true(window.x_min == -1 && window.x_max == 1 && window.y_min == 0 && window.y_max == 1);
    const double points[][2] = {{1, 1}, {1.000001, 0.2}, {-1e308, 1e308}, {0, NAN}};
    wgmode_complex E[4][3], index[3];
    int regions[3];
    assert_int_equal(wgmode_result_fields(result, 0, *points, 3, *E, NULL, NULL), WGMODE_OK);
    assert_int_equal(wgmode_result_media(result, *points, 3, index, regions, NULL), WGMODE_OK);
    assert_true(fabs(index[0].re - 1) < 1e-14 && regions[0] == 1);
    for (int k = 1; k < 3; k++)
        assert_true(E[k][0].re == 0 && E[k][1].re == 0 && isnan(index[k].re) && regions[k] == -1);
    assert_int_equal(wgmode_result_fields(result, 0, *points, 4, *E, NULL, NULL), WGMODE_BAD_ARGUMENT);
    assert_int_equal(wgmode_result_fields(result, 2, *points, 1, *E, NULL, NULL), WGMODE_BAD_ARGUMENT);
    assert_int_equal(wgmode_result_fields(NULL, 0, *points, 1, *E, NULL, NULL), WGMODE_BAD_ARGUMENT);
    wgmode_result_free(result);
}

#define LOADS(problem)                                                                                                 \
    { #problem, loaded_equals_solved, NULL, NULL, &(problem) }

int main(void) {
    char folder[] = "/tmp/wgmode_load_XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return 1;
    const struct CMUnitTest tests[] = {LOADS(plain),
                                       LOADS(magnetic),
                                       LOADS(koshiba),
                                       LOADS(graded),
                                       LOADS(gyrotropic),
                                       LOADS(mapped),
                                       LOADS(from_file),
                                       LOADS(refined),
                                       LOADS(curved),
                                       LOADS(bent),
                                       LOADS(absorbing),
                                       LOADS(mirrored),
                                       cmocka_unit_test(a_loaded_result_is_passed_over_as_previous),
                                       cmocka_unit_test(threads_share_a_result),
                                       cmocka_unit_test(outside_is_empty_and_nonsense_is_refused)};
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    rmdir(folder);
    return failures;
}
