/* The two highest modes of a 500 x 220 nm silicon strip in silica, on a mesh given as arrays.
 *
 *     cc strip.c -lwgmode -o strip && ./strip strip.modes.hdf
 */
#include <stdio.h>
#include <wgmode.h>

/* Grid lines in um, from the centre outwards. They crowd at the core's walls, where the field changes fastest. */
static const double half_x[] = {0, 0.1, 0.19, 0.235, 0.25, 0.265, 0.31, 0.42, 0.6, 0.9, 1.35, 2};
static const double half_y[] = {0, 0.06, 0.095, 0.11, 0.125, 0.17, 0.27, 0.42, 0.62, 0.9, 1.35, 2};
enum { HALF_LINES = sizeof half_x / sizeof *half_x, LINES = 2 * HALF_LINES - 1 };
enum { NODES = LINES * LINES, TRIANGLES = 2 * (LINES - 1) * (LINES - 1) };
enum { CORE, CLAD, REGIONS };

static double grid_line(const double *half, int i) {
    const int centre = HALF_LINES - 1;
    return i < centre ? -half[centre - i] : half[i - centre];
}

static wgmode_status create_mesh(wgmode_mesh **mesh, wgmode_error *error) {
    double nodes[NODES][2];
    for (int node = 0; node < NODES; node++) {
        nodes[node][0] = grid_line(half_x, node % LINES);
        nodes[node][1] = grid_line(half_y, node / LINES);
    }
    /* Each rectangle is cut into a lower and an upper triangle. */
    int triangles[TRIANGLES][3], regions[TRIANGLES];
    for (int t = 0; t < TRIANGLES; t++) {
        int rectangle = t / 2, first = rectangle + rectangle / (LINES - 1), opposite = first + LINES + 1;
        triangles[t][0] = first;
        triangles[t][1] = t % 2 ? first + LINES : first + 1;
        triangles[t][2] = opposite;
        double x = (nodes[first][0] + nodes[opposite][0]) / 2, y = (nodes[first][1] + nodes[opposite][1]) / 2;
        regions[t] = -0.25 < x && x < 0.25 && -0.11 < y && y < 0.11 ? CORE : CLAD;
    }

    const char *const names[REGIONS] = {[CORE] = "core", [CLAD] = "clad"};
    wgmode_mesh_arrays arrays = WGMODE_MESH_ARRAYS_INIT;
    arrays.node_count = NODES;
    arrays.nodes = nodes[0];
    arrays.triangle_count = TRIANGLES;
    arrays.triangles = triangles[0];
    arrays.triangle_regions = regions;
    arrays.region_count = REGIONS;
    arrays.region_names = names;
    return wgmode_mesh_create(&arrays, mesh, error);
}

static void print_result(const wgmode_result *result) {
    const wgmode_summary *summary = wgmode_result_summary(result);
    for (int i = 0; i < summary->warning_count; i++)
        fprintf(stderr, "warning: %s\n", summary->warnings[i]);
    if (summary->shortfall)
        fprintf(stderr, "warning: %s\n", summary->shortfall);
    for (int i = 0; i < summary->mode_count; i++) {
        const wgmode_mode *mode = wgmode_result_mode(result, i);
        printf("%s  neff %.4f  group index %.3f  power in the core %.3f\n", mode->label, mode->neff.re,
               mode->group_index, mode->power_fraction[CORE]);
    }
}

int main(int argc, char **argv) {
    wgmode_options options = WGMODE_OPTIONS_INIT;
    options.wavelength_um = 1.55;
    options.modes = 2;

    wgmode_mesh *mesh = NULL;
    wgmode_guide *guide = NULL;
    wgmode_result *result = NULL;
    wgmode_error error;
    /* WGMODE_OK is 0, so the chain stops at the first failure. */
    bool failed = create_mesh(&mesh, &error) || wgmode_guide_create(mesh, &guide, &error) ||
                  wgmode_guide_set_material(guide, "core", "3.476", &error) ||
                  wgmode_guide_set_material(guide, "clad", "1.444", &error) ||
                  wgmode_solve(guide, &options, &result, &error);
    if (!failed) {
        print_result(result);
        failed = argc > 1 && wgmode_result_save(result, argv[1], argv[0], &error);
    }
    if (failed)
        fprintf(stderr, "%s\n", error.message);

    wgmode_result_free(result);
    wgmode_guide_free(guide);
    wgmode_mesh_free(mesh);
    return failed;
}
