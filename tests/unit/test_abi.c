/* What programs that were compiled against a released wgmode.h rely on, on LP64. A release may add rows. The only
 * figure that it may change is the size of a struct that grows: see "Structs that grow" in docs/library.md. */
#include "wgmode.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

typedef struct {
    const char *name;
    long now[2], released[2];
} fact;

// clang-format off
#define SIZE(type, bytes) {"the size of " #type, {sizeof(type)}, {bytes}}
#define FIELD(type, field, offset, bytes) \
    {#type "." #field, {offsetof(type, field), sizeof(__typeof__(((type *)0)->field))}, {offset, bytes}}
#define VALUE(constant, value) {#constant, {constant}, {value}}
// clang-format on

static const fact structs[] = {
    SIZE(wgmode_error, 1028),
    FIELD(wgmode_error, status, 0, 4),
    FIELD(wgmode_error, message, 4, 1024),

    SIZE(wgmode_complex, 16),
    FIELD(wgmode_complex, re, 0, 8),
    FIELD(wgmode_complex, im, 8, 8),

    SIZE(wgmode_mesh_arrays, 104),
    FIELD(wgmode_mesh_arrays, size, 0, 8),
    FIELD(wgmode_mesh_arrays, node_count, 8, 4),
    FIELD(wgmode_mesh_arrays, nodes, 16, 8),
    FIELD(wgmode_mesh_arrays, triangle_count, 24, 4),
    FIELD(wgmode_mesh_arrays, triangles, 32, 8),
    FIELD(wgmode_mesh_arrays, triangle_regions, 40, 8),
    FIELD(wgmode_mesh_arrays, region_count, 48, 4),
    FIELD(wgmode_mesh_arrays, region_names, 56, 8),
    FIELD(wgmode_mesh_arrays, segment_count, 64, 4),
    FIELD(wgmode_mesh_arrays, segments, 72, 8),
    FIELD(wgmode_mesh_arrays, segment_curves, 80, 8),
    FIELD(wgmode_mesh_arrays, curve_count, 88, 4),
    FIELD(wgmode_mesh_arrays, curve_names, 96, 8),

    SIZE(wgmode_parameter, 16),
    FIELD(wgmode_parameter, name, 0, 8),
    FIELD(wgmode_parameter, value, 8, 8),

    SIZE(wgmode_progress, 32),
    FIELD(wgmode_progress, step, 0, 4),
    FIELD(wgmode_progress, triangles, 4, 4),
    FIELD(wgmode_progress, unknowns, 8, 8),
    FIELD(wgmode_progress, highest_order, 16, 4),
    FIELD(wgmode_progress, neff_error, 24, 8),

    SIZE(wgmode_options, 128),
    FIELD(wgmode_options, size, 0, 8),
    FIELD(wgmode_options, wavelength_um, 8, 8),
    FIELD(wgmode_options, has_guess, 16, 1),
    FIELD(wgmode_options, guess, 24, 16),
    FIELD(wgmode_options, modes, 40, 4),
    FIELD(wgmode_options, field, 44, 4),
    FIELD(wgmode_options, element, 48, 4),
    FIELD(wgmode_options, order, 52, 4),
    FIELD(wgmode_options, tolerance, 56, 8),
    FIELD(wgmode_options, max_unknowns, 64, 8),
    FIELD(wgmode_options, progress, 72, 8),
    FIELD(wgmode_options, progress_context, 80, 8),
    FIELD(wgmode_options, bend_radius_um, 88, 8),
    FIELD(wgmode_options, previous, 96, 8),
    FIELD(wgmode_options, no_curves, 104, 1),
    FIELD(wgmode_options, dispersion, 105, 1),
    FIELD(wgmode_options, derivative_count, 108, 4),
    FIELD(wgmode_options, derivatives, 112, 8),
    FIELD(wgmode_options, concurrent_solves, 120, 4),

    SIZE(wgmode_model_setup, 56),
    FIELD(wgmode_model_setup, size, 0, 8),
    FIELD(wgmode_model_setup, input, 8, 8),
    FIELD(wgmode_model_setup, unit_um, 16, 8),
    FIELD(wgmode_model_setup, parameters, 24, 8),
    FIELD(wgmode_model_setup, parameter_count, 32, 4),
    FIELD(wgmode_model_setup, set_up, 40, 8),
    FIELD(wgmode_model_setup, context, 48, 8),

    SIZE(wgmode_region, 320),
    FIELD(wgmode_region, name, 0, 8),
    FIELD(wgmode_region, tag, 8, 4),
    FIELD(wgmode_region, material, 16, 8),
    FIELD(wgmode_region, eps, 24, 144),
    FIELD(wgmode_region, mu, 168, 144),
    FIELD(wgmode_region, permeability, 312, 8),

    SIZE(wgmode_summary, 192),
    FIELD(wgmode_summary, input, 0, 8),
    FIELD(wgmode_summary, wavelength_um, 8, 8),
    FIELD(wgmode_summary, triangles, 16, 4),
    FIELD(wgmode_summary, unknowns, 24, 8),
    FIELD(wgmode_summary, mode_count, 32, 4),
    FIELD(wgmode_summary, region_count, 36, 4),
    FIELD(wgmode_summary, warning_count, 40, 4),
    FIELD(wgmode_summary, warnings, 48, 8),
    FIELD(wgmode_summary, note_count, 56, 4),
    FIELD(wgmode_summary, notes, 64, 8),
    FIELD(wgmode_summary, shortfall, 72, 8),
    FIELD(wgmode_summary, tolerance, 80, 8),
    FIELD(wgmode_summary, bend_radius_um, 88, 8),
    FIELD(wgmode_summary, dropped_modes, 96, 4),
    FIELD(wgmode_summary, assembly_seconds, 104, 8),
    FIELD(wgmode_summary, factorisation_seconds, 112, 8),
    FIELD(wgmode_summary, eigensolver_seconds, 120, 8),
    FIELD(wgmode_summary, estimate_seconds, 128, 8),
    FIELD(wgmode_summary, total_seconds, 136, 8),
    FIELD(wgmode_summary, derivative_count, 144, 4),
    FIELD(wgmode_summary, derivative_names, 152, 8),
    FIELD(wgmode_summary, field, 160, 4),
    FIELD(wgmode_summary, element, 164, 4),
    FIELD(wgmode_summary, order, 168, 4),
    FIELD(wgmode_summary, walls, 176, 8),
    FIELD(wgmode_summary, interpolated, 184, 1),

    SIZE(wgmode_mode, 160),
    FIELD(wgmode_mode, label, 0, 16),
    FIELD(wgmode_mode, kind, 16, 4),
    FIELD(wgmode_mode, converged, 20, 1),
    FIELD(wgmode_mode, neff, 24, 16),
    FIELD(wgmode_mode, neff_error, 40, 8),
    FIELD(wgmode_mode, neff_imag_error, 48, 8),
    FIELD(wgmode_mode, window_error, 56, 8),
    FIELD(wgmode_mode, residual, 64, 8),
    FIELD(wgmode_mode, loss_db_per_cm, 72, 8),
    FIELD(wgmode_mode, group_index, 80, 8),
    FIELD(wgmode_mode, te_fraction, 88, 8),
    FIELD(wgmode_mode, area_um2, 96, 8),
    FIELD(wgmode_mode, power_fraction, 104, 8),
    FIELD(wgmode_mode, loss_db_per_90_degrees, 112, 8),
    FIELD(wgmode_mode, pml_fraction, 120, 8),
    FIELD(wgmode_mode, dispersion_ps_per_nm_km, 128, 8),
    FIELD(wgmode_mode, beta2_ps2_per_km, 136, 8),
    FIELD(wgmode_mode, derivatives, 144, 8),
    FIELD(wgmode_mode, track, 152, 4),

    SIZE(wgmode_window, 32),
    FIELD(wgmode_window, x_min, 0, 8),
    FIELD(wgmode_window, x_max, 8, 8),
    FIELD(wgmode_window, y_min, 16, 8),
    FIELD(wgmode_window, y_max, 24, 8),

    SIZE(wgmode_report_options, 16),
    FIELD(wgmode_report_options, size, 0, 8),
    FIELD(wgmode_report_options, format, 8, 4),
    FIELD(wgmode_report_options, wavelength_is_default, 12, 1),

    SIZE(wgmode_export_options, 88),
    FIELD(wgmode_export_options, size, 0, 8),
    FIELD(wgmode_export_options, grid, 8, 8),
    FIELD(wgmode_export_options, window, 16, 8),
    FIELD(wgmode_export_options, line_points, 24, 4),
    FIELD(wgmode_export_options, line, 32, 32),
    FIELD(wgmode_export_options, modes, 64, 8),
    FIELD(wgmode_export_options, mode_count, 72, 4),
    FIELD(wgmode_export_options, command, 80, 8),

    SIZE(wgmode_axis, 24),
    FIELD(wgmode_axis, name, 0, 8),
    FIELD(wgmode_axis, count, 8, 4),
    FIELD(wgmode_axis, values, 16, 8),

    SIZE(wgmode_sweep_options, 80),
    FIELD(wgmode_sweep_options, size, 0, 8),
    FIELD(wgmode_sweep_options, axes, 8, 8),
    FIELD(wgmode_sweep_options, axis_count, 16, 4),
    FIELD(wgmode_sweep_options, shard, 20, 4),
    FIELD(wgmode_sweep_options, shard_count, 24, 4),
    FIELD(wgmode_sweep_options, identity, 32, 8),
    FIELD(wgmode_sweep_options, output, 40, 8),
    FIELD(wgmode_sweep_options, input, 48, 8),
    FIELD(wgmode_sweep_options, command, 56, 8),
    FIELD(wgmode_sweep_options, resume, 64, 1),
    FIELD(wgmode_sweep_options, pictures, 65, 1),
    FIELD(wgmode_sweep_options, waiting, 72, 8),

    SIZE(wgmode_saved_summary, 56),
    FIELD(wgmode_saved_summary, point_count, 0, 4),
    FIELD(wgmode_saved_summary, incomplete_count, 4, 4),
    FIELD(wgmode_saved_summary, shortfall, 8, 8),
    FIELD(wgmode_saved_summary, warning_count, 16, 4),
    FIELD(wgmode_saved_summary, warnings, 24, 8),
    FIELD(wgmode_saved_summary, note_count, 32, 4),
    FIELD(wgmode_saved_summary, notes, 40, 8),
    FIELD(wgmode_saved_summary, first_point, 48, 4),

    SIZE(wgmode_overlap_options, 24),
    FIELD(wgmode_overlap_options, size, 0, 8),
    FIELD(wgmode_overlap_options, offset_um, 8, 16),

    SIZE(wgmode_beam, 64),
    FIELD(wgmode_beam, size, 0, 8),
    FIELD(wgmode_beam, diameter_um, 8, 16),
    FIELD(wgmode_beam, index, 24, 8),
    FIELD(wgmode_beam, polarisation, 32, 32),

    SIZE(wgmode_overlap_summary, 48),
    FIELD(wgmode_overlap_summary, a_count, 0, 4),
    FIELD(wgmode_overlap_summary, b_count, 4, 4),
    FIELD(wgmode_overlap_summary, wavelength_um, 8, 8),
    FIELD(wgmode_overlap_summary, same_grid, 16, 1),
    FIELD(wgmode_overlap_summary, integration_error, 24, 8),
    FIELD(wgmode_overlap_summary, warning_count, 32, 4),
    FIELD(wgmode_overlap_summary, warnings, 40, 8),

    SIZE(wgmode_overlap_pair, 56),
    FIELD(wgmode_overlap_pair, coefficient, 0, 16),
    FIELD(wgmode_overlap_pair, backward, 16, 16),
    FIELD(wgmode_overlap_pair, overlap, 32, 8),
    FIELD(wgmode_overlap_pair, coupling, 40, 8),
    FIELD(wgmode_overlap_pair, field_overlap, 48, 8),

    SIZE(wgmode_plot_options, 72),
    FIELD(wgmode_plot_options, size, 0, 8),
    FIELD(wgmode_plot_options, quantity, 8, 8),
    FIELD(wgmode_plot_options, modes, 16, 8),
    FIELD(wgmode_plot_options, mode_count, 24, 4),
    FIELD(wgmode_plot_options, log_scale, 28, 1),
    FIELD(wgmode_plot_options, dpi, 32, 4),
    FIELD(wgmode_plot_options, has_point, 36, 1),
    FIELD(wgmode_plot_options, point, 40, 4),
    FIELD(wgmode_plot_options, window, 48, 8),
    FIELD(wgmode_plot_options, mesh, 56, 1),
    FIELD(wgmode_plot_options, no_arrows, 57, 1),
    FIELD(wgmode_plot_options, against, 64, 8),

    SIZE(wgmode_paper_matrices, 4608),
    FIELD(wgmode_paper_matrices, NN, 0, 288),
    FIELD(wgmode_paper_matrices, NxNx, 288, 288),
    FIELD(wgmode_paper_matrices, NyNy, 576, 288),
    FIELD(wgmode_paper_matrices, NyNx, 864, 288),
    FIELD(wgmode_paper_matrices, NNx, 1152, 288),
    FIELD(wgmode_paper_matrices, NNy, 1440, 288),
    FIELD(wgmode_paper_matrices, UNx, 1728, 288),
    FIELD(wgmode_paper_matrices, VNx, 2016, 288),
    FIELD(wgmode_paper_matrices, UNy, 2304, 288),
    FIELD(wgmode_paper_matrices, VNy, 2592, 288),
    FIELD(wgmode_paper_matrices, UU, 2880, 288),
    FIELD(wgmode_paper_matrices, VV, 3168, 288),
    FIELD(wgmode_paper_matrices, UV, 3456, 288),
    FIELD(wgmode_paper_matrices, UyUy, 3744, 288),
    FIELD(wgmode_paper_matrices, VxVx, 4032, 288),
    FIELD(wgmode_paper_matrices, UyVx, 4320, 288),
};

static const fact enums[] = {
    SIZE(wgmode_status, 4),
    VALUE(WGMODE_OK, 0),
    VALUE(WGMODE_BAD_INPUT, 1),
    VALUE(WGMODE_BAD_ARGUMENT, 2),
    VALUE(WGMODE_CANNOT_WRITE, 3),
    VALUE(WGMODE_NO_MEMORY, 4),
    VALUE(WGMODE_SOLVER_FAILED, 5),
    VALUE(WGMODE_NEEDS_NEW_MESH, 6),

    SIZE(wgmode_wall, 4),
    VALUE(WGMODE_WALL_PEC, 1),
    VALUE(WGMODE_WALL_PMC, 2),
    VALUE(WGMODE_WALL_OPEN, 3),

    SIZE(wgmode_direction, 4),
    VALUE(WGMODE_ALONG_X, 1),
    VALUE(WGMODE_ALONG_Y, 2),

    VALUE(WGMODE_ALL_MODES, -1),

    SIZE(wgmode_field, 4),
    VALUE(WGMODE_FIELD_E, 0),
    VALUE(WGMODE_FIELD_H, 1),

    SIZE(wgmode_element, 4),
    VALUE(WGMODE_ELEMENT_COMPLETE, 0),
    VALUE(WGMODE_ELEMENT_KOSHIBA, 1),

    SIZE(wgmode_kind, 4),
    VALUE(WGMODE_KIND_GUIDED, 0),
    VALUE(WGMODE_KIND_LEAKY, 1),
    VALUE(WGMODE_KIND_BOX, 2),
    VALUE(WGMODE_KIND_EVANESCENT, 3),

    SIZE(wgmode_format, 4),
    VALUE(WGMODE_FORMAT_TABLE, 0),
    VALUE(WGMODE_FORMAT_JSON, 1),
    VALUE(WGMODE_FORMAT_CSV, 2),

    VALUE(WGMODE_MAX_AXES, 8),
    VALUE(WGMODE_MAX_POINTS, 10000000),
};

static void assert_unchanged(const fact *facts, size_t count) {
    if (sizeof(int) != 4 || sizeof(long) != 8 || sizeof(void *) != 8)
        skip();
    int changes = 0;
    for (const fact *f = facts; f < facts + count; f++)
        for (int k = 0; k < 2; k++)
            if (f->now[k] != f->released[k]) {
                print_error("%s%s was released as %ld, and is now %ld\n", k ? "the size of " : "", f->name,
                            f->released[k], f->now[k]);
                changes++;
            }
    assert_int_equal(changes, 0);
}

static void structs_keep_their_layout(void **state) {
    (void)state;
    assert_unchanged(structs, sizeof structs / sizeof *structs);
}

static void enums_keep_their_values(void **state) {
    (void)state;
    assert_unchanged(enums, sizeof enums / sizeof *enums);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(structs_keep_their_layout),
                                       cmocka_unit_test(enums_keep_their_values)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
