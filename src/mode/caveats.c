#include "mode/caveats.h"

#include "mode/solution.h"

#include <math.h>
#include <string.h>

static void warn_of_coarseness(wgmode_result *result) {
    for (int index = 0; index < result->stage->fields.count; index++) {
        const wgmode_mode *mode = &result->modes[index];
        if (mode->neff_error > 0.1 * hypot(mode->neff.re, mode->neff.im)) {
            wg_remark(&result->warnings, &result->pool,
                      "the mesh is far too coarse for mode %d, which may be no true mode at all: %srefine the mesh",
                      index, result->options.tolerance > 0 ? "" : "add --tol 1e-4, or ");
            return;
        }
    }
}

/* Round a corner |E|^4 goes as r^(4 exponent - 4), whose integral diverges from an exponent of 1/2 down. */
static void note_endless_area(wgmode_result *result) {
    const wg_grid *grid = &result->stage->space.grid;
    for (int side = 0; result->stage->fields.count > 0 && side < 3 * wg_grid_drawn_cells(grid); side++) {
        /* The margin is the step of the search for exponents. */
        if (result->stage->estimate.exponents[grid->vertex_of[side]] < 0.52) {
            double corners[3][2];
            wg_grid_corners(grid, side / 3, corners);
            wg_remark(&result->notes, &result->pool,
                      "the field at the sharp edge at (%.6g, %.6g) um makes the area of a mode that reaches it shrink "
                      "without end on finer meshes; round the edge if you need the area",
                      corners[side % 3][0], corners[side % 3][1]);
            return;
        }
    }
}

/* Where two cores couple more weakly than their meshes differ, the mesh gives a mode in each, with the same label. */
static void note_unresolved_coupling(wgmode_result *result) {
    for (int index = 1; index < result->stage->fields.count; index++) {
        const wgmode_mode *a = &result->modes[index - 1], *b = a + 1;
        if (a->kind == WGMODE_KIND_GUIDED && strcmp(a->label, b->label) == 0 && strcmp(a->label, "hybrid") != 0 &&
            hypot(a->neff.re - b->neff.re, a->neff.im - b->neff.im) < a->neff_error + b->neff_error) {
            wg_remark(&result->notes, &result->pool,
                      "modes %d and %d are alike and closer than their errors, so the mesh decides their split and "
                      "how they mix. For a coupler's supermodes, give a smaller --tol, or solve one half with --pec "
                      "and then --pmc on the plane of symmetry",
                      index - 1, index);
            return;
        }
    }
}

void wg_add_caveats(wgmode_result *result) {
    warn_of_coarseness(result);
    note_endless_area(result);
    note_unresolved_coupling(result);
}
