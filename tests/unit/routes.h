/* Tiny runs through every public route of the library. Each writes all that it learns into a trial, so that two runs
 * can be compared to the last bit. They assert nothing, and take no memory of their own. */
#ifndef TESTS_ROUTES_H
#define TESTS_ROUTES_H

#include "wgmode.h"

#include <dirent.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const char *name; /* starts the names of its files */
    wgmode_error error;
    bool short_of_memory; /* a result says so */
    size_t length;
    char answer[1 << 15];
} trial;

typedef struct route {
    const char *name;
    bool (*run)(const struct route *, trial *);
    const char *input; /* null for a mesh from arrays */
    const char *core, *mu, *axis, *pml;
    bool open, mirror, periodic;
    wgmode_options options;
} route;

/* Solved beforehand, for the routes that start from a result. */
static wgmode_result *specimens[2];

__attribute__((format(printf, 2, 3))) static bool note(trial *t, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    t->length += (size_t)vsnprintf(t->answer + t->length, sizeof t->answer - t->length, format, arguments);
    va_end(arguments);
    if (t->length >= sizeof t->answer)
        abort();
    return true;
}

static bool note_piece(const char *text, void *context) {
    return note(context, "%s", text);
}

static void note_all(trial *t, const char *const *texts, int count) {
    for (int k = 0; k < count; k++)
        note(t, "%s\n", texts[k]);
}

static bool note_file(trial *t, const char *path) {
    FILE *file = fopen(path, "rb");
    uint64_t hash = 0;
    for (int byte; file && (byte = getc_unlocked(file)) != EOF;)
        hash = hash * 1099511628211U + (uint64_t)byte;
    if (file)
        fclose(file);
    return note(t, "file %llx\n", (unsigned long long)hash);
}

static bool note_result(trial *t, const wgmode_result *result) {
    const wgmode_summary *s = wgmode_result_summary(result);
    t->short_of_memory |= s->shortfall && strstr(s->shortfall, "memory");
    note(t, "%s %s %ld %s\n", s->input, s->walls, s->unknowns, s->shortfall ? s->shortfall : "whole");
    note_all(t, s->warnings, s->warning_count);
    note_all(t, s->notes, s->note_count);
    note_all(t, s->derivative_names, s->derivative_count);
    for (int k = 0; k < s->region_count; k++) {
        const wgmode_region *region = wgmode_result_region(result, k);
        note(t, "%s %s %s\n", region->name, region->material ? region->material : "-",
             region->permeability ? region->permeability : "-");
    }
    for (int k = 0; k < s->mode_count; k++) {
        const wgmode_mode *m = wgmode_result_mode(result, k);
        note(t, "%s %d %d %a %a %a %a %a %a %a %a %a\n", m->label, m->kind, m->converged, m->neff.re, m->neff.im,
             m->neff_error, m->window_error, m->group_index, m->te_fraction, m->area_um2, m->power_fraction[0],
             m->dispersion_ps_per_nm_km);
        for (int d = 0; d < s->derivative_count; d++)
            note(t, "%a\n", m->derivatives[d].re);
    }
    return true;
}

static const char *file_of(const trial *t, const char *ending, char path[64]) {
    snprintf(path, 64, "%s%s", t->name, ending);
    return path;
}

/* ---- Solving ---- */

/* A core in the middle of 3 by 3 cells. */
static wgmode_status mesh_from_arrays(wgmode_mesh **mesh, wgmode_error *error) {
    static const double lines[2][4] = {{-1, -0.4, 0.4, 1}, {-0.8, -0.25, 0.25, 0.8}};
    double nodes[16][2];
    int triangles[18][3], regions[18];
    for (int k = 0; k < 16; k++) {
        nodes[k][0] = lines[0][k % 4];
        nodes[k][1] = lines[1][k / 4];
    }
    for (int k = 0; k < 18; k++) {
        int corner = k / 2 + k / 6;
        memcpy(triangles[k], (int[]){corner, corner + 5, corner + (k % 2 ? 4 : 1)}, sizeof *triangles);
        regions[k] = k / 2 == 4 ? 1 : k / 2 % 3 == 2 ? 2 : 0;
    }
    wgmode_mesh_arrays arrays = {sizeof arrays,
                                 16,
                                 *nodes,
                                 18,
                                 *triangles,
                                 regions,
                                 3,
                                 (const char *[]){"clad", "core", "rim"},
                                 1,
                                 (int[]){0, 1},
                                 (int[]){0},
                                 1,
                                 (const char *[]){"foot"}};
    return wgmode_mesh_create(&arrays, mesh, error);
}

static wgmode_status set_up_route(wgmode_guide *guide, const void *context, wgmode_error *e) {
    const route *r = context;
    bool failed = wgmode_guide_set_material(guide, "default", "1.444", e) ||
                  wgmode_guide_set_material(guide, "core", r->core, e) ||
                  (r->mu && wgmode_guide_set_mu(guide, "core", r->mu, e)) ||
                  (r->axis && wgmode_guide_set_axis(guide, "core", r->axis, e)) ||
                  (r->pml && wgmode_guide_set_pml(guide, r->pml, e)) ||
                  (r->open && wgmode_guide_set_wall(guide, "right", WGMODE_WALL_OPEN, e)) ||
                  (r->mirror && (wgmode_guide_set_wall(guide, "left", WGMODE_WALL_PMC, e) ||
                                 wgmode_guide_set_mirror(guide, "left", e))) ||
                  (r->periodic && wgmode_guide_set_periodic(guide, WGMODE_ALONG_Y, e));
    return failed ? e->status : WGMODE_OK;
}

static wgmode_options options_of(const route *r) {
    wgmode_options options = r->options;
    options.size = sizeof options;
    options.wavelength_um = 1.55;
    options.modes = options.modes ? options.modes : 1;
    options.order = options.order ? options.order : 1;
    return options;
}

static bool solve_into(const route *r, trial *t, wgmode_result **result) {
    wgmode_error *e = &t->error;
    wgmode_mesh *mesh = NULL;
    wgmode_guide *guide = NULL;
    wgmode_options options = options_of(r);
    bool done = !(r->input ? wgmode_mesh_read(r->input, 1, &mesh, e) : mesh_from_arrays(&mesh, e)) &&
                !wgmode_guide_create(mesh, &guide, e) && !set_up_route(guide, r, e) &&
                !wgmode_solve(guide, &options, result, e);
    wgmode_guide_free(guide);
    wgmode_mesh_free(mesh);
    return done;
}

static bool solving(const route *r, trial *t) {
    wgmode_result *result = NULL;
    bool done = solve_into(r, t, &result) && note_result(t, result);
    wgmode_result_free(result);
    return done;
}

/* Two points, of which the second moves the mesh of a .geo file, or starts from the refined grid of the first. */
static bool modelling(const route *r, trial *t) {
    wgmode_model_setup setup = {sizeof setup, r->input, 1, .set_up = set_up_route, .context = r};
    wgmode_model *model = NULL;
    wgmode_result *results[2] = {NULL};
    wgmode_options options = options_of(r);
    bool done = !wgmode_model_create(&setup, &model, &t->error);
    for (int k = 0; done && k < 2; k++) {
        wgmode_parameter parameter = {strstr(r->input, ".geo") ? "a" : "core.n", 2 + 0.01 * k};
        options.previous = results[0];
        done =
            !wgmode_model_solve(model, &options, &parameter, 1, &results[k], &t->error) && note_result(t, results[k]);
    }
    wgmode_result_free(results[0]);
    wgmode_result_free(results[1]);
    wgmode_model_free(model);
    return done;
}

/* ---- From a result ---- */

static bool note_text(trial *t, wgmode_status status, char **text) {
    if (status != WGMODE_OK)
        return false;
    note(t, "%s", *text);
    wgmode_text_free(*text);
    return true;
}

static bool reporting(const route *r, trial *t) {
    (void)r;
    char *text;
    bool done = true;
    for (wgmode_format format = 0; done && format <= WGMODE_FORMAT_CSV; format++) {
        wgmode_report_options options = {sizeof options, format, true};
        done =
            note_text(t, wgmode_result_report(specimens[0], &options, &text, &t->error), &text) &&
            note_text(t, wgmode_materials_report(format ? "glass.yml" : NULL, 1.55, format, &text, &t->error), &text);
    }
    return done;
}

static bool note_fields(trial *t, const wgmode_result *result) {
    wgmode_complex E[3], H[3], index;
    wgmode_window window;
    return !wgmode_result_fields(result, 0, (double[]){0.1, 0.05}, 1, E, H, &t->error) &&
           !wgmode_result_media(result, (double[]){0.1, 0.05}, 1, &index, NULL, &t->error) &&
           !wgmode_result_window(result, &window, &t->error) &&
           note(t, "%a %a %a %a\n", E[0].re, H[1].re, index.re, window.x_min);
}

static bool note_saved(trial *t, const wgmode_saved *saved) {
    const wgmode_saved_summary *s = wgmode_saved_summarise(saved);
    wgmode_result *result = NULL;
    note_all(t, s->warnings, s->warning_count);
    note_all(t, s->notes, s->note_count);
    note(t, "%d %s\n", s->incomplete_count, s->shortfall ? s->shortfall : "whole");
    bool done = true;
    for (wgmode_format format = 0; done && format <= WGMODE_FORMAT_CSV; format++)
        done = !wgmode_saved_report(saved, &(wgmode_report_options){sizeof(wgmode_report_options), format, false},
                                    note_piece, t, &t->error);
    done = done && !wgmode_saved_result(saved, s->first_point, &result, &t->error) && note_result(t, result) &&
           note_fields(t, result);
    wgmode_result_free(result);
    return done;
}

static bool saving(const route *r, trial *t) {
    (void)r;
    char path[64];
    bool done = !wgmode_check_writable(file_of(t, ".hdf", path), &t->error);
    for (int k = 0; done && k < 2; k++) {
        wgmode_saved *saved = NULL;
        done = !wgmode_result_save(specimens[k], path, "command", &t->error) &&
               !wgmode_saved_open(path, &saved, &t->error) && note_saved(t, saved);
        wgmode_saved_free(saved);
    }
    return done;
}

static bool exporting(const route *r, trial *t) {
    (void)r;
    char path[64];
    wgmode_export_options grid = {sizeof grid, .grid = {3, 2}},
                          line = {sizeof line, .line_points = 2, .line = {{0, 0}, {0.5, 0}}};
    return !wgmode_result_export(specimens[0], &grid, file_of(t, ".h5", path), NULL, &t->error) &&
           !wgmode_result_export(specimens[1], &grid, file_of(t, ".csv", path), NULL, &t->error) &&
           note_file(t, path) && !wgmode_result_export_text(specimens[0], &line, note_piece, t, NULL, &t->error);
}

static bool overlapping(const route *r, trial *t) {
    (void)r;
    wgmode_beam beam = {sizeof beam, {1, 1}, .index = 1};
    bool done = true;
    for (int k = 0; done && k < 3; k++) {
        wgmode_overlap *overlap = NULL;
        char *text;
        done = !(k < 2 ? wgmode_overlap_results(specimens[0], specimens[k], NULL, &overlap, &t->error)
                       : wgmode_overlap_beam(specimens[0], &beam, NULL, &overlap, &t->error)) &&
               note_text(t, wgmode_overlap_report(overlap, (wgmode_format)k, &text, &t->error), &text);
        wgmode_overlap_free(overlap);
    }
    return done;
}

static bool plotting(const route *r, trial *t) {
    (void)r;
    char path[64];
    wgmode_plot_options options = {sizeof options, .dpi = 36, .mesh = true};
    return !wgmode_result_plot(specimens[1], &options, file_of(t, ".png", path), &t->error) && note_file(t, path);
}

/* The last of four points fails. */
static bool sweep_shard(trial *t, int shard, int shard_count, const char *path, wgmode_saved **saved) {
    wgmode_axis axis = {"w", 4, (double[]){1, 2, 3, 4}};
    wgmode_sweep_options options = {sizeof options, &axis, 1,       shard,     shard_count,
                                    "identity",     path,  "input", "command", .pictures = true};
    wgmode_sweep *sweep = NULL;
    bool done = !wgmode_sweep_open(&options, &sweep, &t->error);
    for (int point = 0; done && point < wgmode_sweep_point_count(sweep); point++) {
        wgmode_parameter at;
        wgmode_sweep_parameters(sweep, point, &at);
        done = !wgmode_sweep_keep(sweep, point, at.value < 4 ? specimens[0] : NULL, "it failed", &t->error);
    }
    done = done && !wgmode_sweep_finish(sweep, saved, &t->error);
    wgmode_sweep_free(sweep);
    return done;
}

static bool sweeping(const route *r, trial *t) {
    (void)r;
    char path[64];
    wgmode_saved *saved = NULL;
    bool done = sweep_shard(t, 1, 1, file_of(t, "-sweep.hdf", path), &saved) && note_saved(t, saved);
    wgmode_saved_free(saved);
    return done;
}

static bool merging(const route *r, trial *t) {
    (void)r;
    char path[64];
    wgmode_saved *saved = NULL;
    wgmode_plot_options options = {sizeof options, .dpi = 36};
    bool done = !wgmode_sweep_merge((const char *[]){"2.hdf", "1.hdf"}, 2, file_of(t, "-merged.hdf", path), NULL,
                                    &saved, &t->error) &&
                note_saved(t, saved) && !wgmode_saved_write_series(saved, file_of(t, ".series", path), &t->error) &&
                !wgmode_saved_plot(saved, &options, file_of(t, ".png", path), &t->error) && note_file(t, path);
    wgmode_saved_free(saved);
    return done;
}

/* ---- The list ---- */

static const char *const slopes[] = {"wavelength", "core.n"}, *const by_radius[] = {"bend-radius"},
                         *const by_size[] = {"a"};
static const route routes[] = {
    {"real", solving, .core = "Si", .options = {.modes = 2}},
    {"graded with a mirror", solving, .core = "n:2+0.1*x^2", .mu = "1+y^2", .mirror = true},
    {"read with arcs", solving, "disc.msh", "2.5", .options = {.modes = 2}},
    {"complex", solving, .core = "2.5+0.01i", .options = {.has_guess = true, .guess = {2, 0}, .field = WGMODE_FIELD_H}},
    {"metal", solving, .core = "0.5+10i"},
    {"tensor", solving, .core = "eps:6+0.1i,0.3i,0,-0.3i,6,0,0,0,6"},
    {"tilted crystal", solving, .core = "uniaxial:2.5,2.4", .axis = "1,0,1"},
    {"map", solving, .core = "map:n.csv", .periodic = true},
    {"material file", solving, .core = "glass.yml", .options = {.order = 2, .element = WGMODE_ELEMENT_KOSHIBA}},
    {"all modes", solving, .core = "2.5", .options = {.modes = WGMODE_ALL_MODES}},
    {"open wall", solving, .core = "2.5", .open = true},
    {"drawn PML", solving, .core = "2.5", .pml = "rim"},
    {"bend", solving, .core = "2.5", .open = true,
     .options = {.bend_radius_um = 5, .derivative_count = 1, .derivatives = by_radius}},
    {"tolerance", solving, .core = "2.5", .options = {.tolerance = 1e-2}},
    {"derivatives", solving, .core = "Si",
     .options = {.dispersion = true, .derivative_count = 2, .derivatives = slopes}},
    {"model", modelling, "disc.msh", "2", .options = {.tolerance = 2e-2}},
    {"geo", modelling, "disc.geo", "2.5", .options = {.derivative_count = 1, .derivatives = by_size}},
    {.name = "report", reporting},
    {.name = "save and load", saving},
    {.name = "export", exporting},
    {.name = "overlap", overlapping},
    {.name = "plot", plotting},
    {.name = "sweep", sweeping},
    {.name = "merge", merging}};
enum { ROUTE_COUNT = sizeof routes / sizeof *routes };

static bool write_input(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    return file && fputs(text, file) >= 0 && fclose(file) == 0;
}

/* Makes a scratch folder the current one, with the inputs in it. */
static int open_routes(void **state) {
    (void)state;
    /* In memory if possible, where the thousands of files that are flushed wait for no disk. */
    char folder[64];
    snprintf(folder, sizeof folder, "%s/wgmode-routes-XXXXXX", access("/dev/shm", W_OK) == 0 ? "/dev/shm" : "/tmp");
    static trial t = {.name = "first"};
    wgmode_saved *shards[2] = {NULL};
    bool done = mkdtemp(folder) && chdir(folder) == 0 && symlink(SOURCE_DIR "/tests/data/disc.msh", "disc.msh") == 0 &&
                symlink(SOURCE_DIR "/tests/data/disc.geo", "disc.geo") == 0 &&
                write_input("n.csv", "-1,-1,2\n-1,1,2.1\n1,-1,2.3\n1,1,2.2\n") &&
                write_input("glass.yml", "DATA:\n  - type: tabulated n\n    data: |\n        1 2.1\n        2 2.0\n") &&
                solve_into(&routes[0], &t, &specimens[0]) && solve_into(&routes[1], &t, &specimens[1]) &&
                sweep_shard(&t, 1, 2, "1.hdf", &shards[0]) && sweep_shard(&t, 2, 2, "2.hdf", &shards[1]);
    wgmode_saved_free(shards[0]);
    wgmode_saved_free(shards[1]);
    if (!done)
        fprintf(stderr, "%s\n", t.error.message);
    return !done;
}

// NOLINTNEXTLINE(misc-no-recursion): a folder holds folders
static void remove_tree(const char *path) {
    DIR *folder = unlink(path) == 0 ? NULL : opendir(path);
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        char inner[1024];
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0 &&
            snprintf(inner, sizeof inner, "%s/%s", path, entry->d_name) < (int)sizeof inner)
            remove_tree(inner);
    }
    if (folder)
        closedir(folder);
    rmdir(path);
}

static int close_routes(void **state) {
    (void)state;
    char folder[256];
    wgmode_result_free(specimens[0]);
    wgmode_result_free(specimens[1]);
    if (!getcwd(folder, sizeof folder) || !strstr(folder, "/wgmode-routes-"))
        return 1;
    remove_tree(folder);
    return 0;
}

#endif
