#include "mode/motion.h"

#include "base/error.h"
#include "base/spelling.h"
#include "mesh/bend.h"
#include "mesh/periodic.h"

#include <math.h>

enum { STEP_ATTEMPTS = 3 };

/* Triangles should change by about this much: enough to stand above rounding, and little enough to be linear. */
static const double aimed_strain = 1e-5, least_strain = 1e-8, most_strain = 1e-3;

static void warn(wgmode_result *result, const char *name) {
    wg_remark(&result->warnings, &result->pool,
              "there is no derivative by %.200s, since the geometry or its triangles do not change smoothly at this "
              "value: try one just beside it",
              name);
}

static double extent_of(const wgmode_mesh *mesh) {
    double extent = 0;
    for (int node = 0; node < mesh->node_count; node++)
        extent = fmax(extent, fmax(fabs(mesh->nodes[node][0]), fabs(mesh->nodes[node][1])));
    return extent;
}

/* The largest change of a side, over its length. */
static double strain_between(const wgmode_mesh *a, const wgmode_mesh *b) {
    double strain = 0;
    for (int side = 0; side < 3 * a->triangle_count; side++) {
        int from = a->triangles[side / 3][side % 3], to = a->triangles[side / 3][(side + 1) % 3];
        double x = a->nodes[to][0] - a->nodes[from][0], y = a->nodes[to][1] - a->nodes[from][1];
        double change = hypot(b->nodes[to][0] - b->nodes[from][0] - x, b->nodes[to][1] - b->nodes[from][1] - y);
        strain = fmax(strain, change / hypot(x, y));
    }
    return strain;
}

static wgmode_status move_both_ways(const wgmode_mesh *mesh, const wg_motion *motion, double value,
                                    wgmode_mesh *moved[2], wgmode_error *error) {
    for (int side = 0; side < 2; side++) {
        wgmode_mesh_free(moved[side]);
        wgmode_parameter parameter = {motion->name, value + (side ? motion->step : -motion->step)};
        WG_TRY(wgmode_mesh_move(mesh, &parameter, 1, &moved[side], error));
    }
    return WGMODE_OK;
}

/* A parameter may be a length in any unit, an angle or an offset, so the step is judged by what it does. */
static wgmode_status find_step(const wgmode_mesh *mesh, double value, wg_motion *motion, wgmode_mesh *moved[2],
                               wgmode_error *error) {
    double scale = fmin(1, extent_of(mesh) / mesh->unit_um);
    motion->step = aimed_strain * (fabs(value) > 1e-6 * scale ? fabs(value) : scale);
    for (int attempt = 1;; attempt++) {
        wgmode_status status = move_both_ways(mesh, motion, value, moved, error);
        if (attempt == STEP_ATTEMPTS || (status != WGMODE_OK && status != WGMODE_NEEDS_NEW_MESH))
            return status;
        double strain = status == WGMODE_OK ? strain_between(moved[0], moved[1]) : INFINITY;
        if (strain == 0 || (strain <= most_strain && (strain >= least_strain || attempt > 1)))
            return status;
        motion->step *= fmin(fmax(aimed_strain / strain, 1e-3), 1e3);
    }
}

/* The bends of other sides only keep triangles in shape, and are not smooth in the parameter. */
static void straighten_free_sides(const wg_grid *grid) {
    for (int side = 0; side < 3 * grid->cell_count; side++) {
        const wg_root *root = wg_root_of(grid, side / 3);
        if (root->bulges && grid->across[side] >= 0 && wg_root_of(grid, grid->across[side] / 3)->patch == root->patch)
            root->bulges[side % 3].terms = 0;
    }
}

static wgmode_status make_roots(const wg_layout *layout, const wgmode_mesh *moved, wgmode_result *result, wg_grid *grid,
                                wgmode_error *error) {
    wg_remarks repeated = {0};
    if (!wg_grid_from_mesh(moved, layout->side_kinds, 1, &result->pool, grid) ||
        !wg_grid_bend(grid, moved, result->options.no_curves ? &moved->drawn : &moved->recovered, &result->pool,
                      &repeated, &repeated))
        return WG_NO_MEMORY(error);
    straighten_free_sides(grid);
    return wg_grid_join_opposites(grid, WG_SIDE_PERIODIC, &result->pool, error);
}

wgmode_status wg_motion_plan(const wg_layout *layout, const char *name, wgmode_result *result, wg_motion *motion,
                             wgmode_error *error) {
    if (!layout->mesh->origin)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "a derivative by '%.200s'%s needs a .geo file with that parameter. A mesh has derivatives by "
                       "wavelength, bend-radius and REGION.n",
                       name, wg_parameter_hint(&(wg_spelling){.word = name}).text);
    double value;
    WG_TRY(wgmode_mesh_parameter(layout->mesh, name, &value, error));
    *motion = (wg_motion){.name = name};
    wgmode_mesh *moved[2] = {NULL, NULL};
    wg_grid grids[2] = {0};
    wgmode_error cause = {0};
    wgmode_status status = find_step(layout->mesh, value, motion, moved, &cause);
    for (int side = 0; side < 2 && status == WGMODE_OK; side++) {
        status = make_roots(layout, moved[side], result, &grids[side], &cause);
        motion->roots[side] = grids[side].roots;
    }
    wgmode_mesh_free(moved[0]);
    wgmode_mesh_free(moved[1]);
    if (status == WGMODE_OK && grids[0].root_count == grids[1].root_count)
        motion->root_count = grids[0].root_count;
    if (status == WGMODE_OK || status == WGMODE_NEEDS_NEW_MESH)
        return WGMODE_OK;
    return WG_FAIL(error, status, "for the derivative by %.100s: %.880s", name, cause.message);
}

/* A kink or a jump shows as a second difference that is not small beside the first. */
static bool is_smooth(const wg_motion *motion, const wg_root *roots) {
    double first = 0, second = 0, extent = 0;
    for (int corner = 0; corner < 3 * motion->root_count; corner++)
        for (int i = 0; i < 2; i++) {
            double at = roots[corner / 3].corners[corner % 3][i];
            double behind = motion->roots[0][corner / 3].corners[corner % 3][i];
            double ahead = motion->roots[1][corner / 3].corners[corner % 3][i];
            first = fmax(first, fabs(ahead - behind));
            second = fmax(second, fabs(ahead + behind - 2 * at));
            extent = fmax(extent, fabs(at));
        }
    return second <= 0.01 * first + 1e-9 * extent;
}

static const wg_bulge *bulge_of(const wg_root *root, int k) {
    static const wg_bulge straight = {0};
    return root->bulges ? &root->bulges[k] : &straight;
}

/* root += share * (ahead - behind) */
static bool displace(wg_root *root, const wg_root *behind, const wg_root *ahead, double share, wg_pool *pool) {
    const wg_root own = *root;
    bool curved = behind->bulges || ahead->bulges;
    if (curved && !WG_TAKE(pool, root->bulges, 3))
        return false;
    for (int k = 0; k < 3; k++) {
        const wg_bulge *ends[2] = {bulge_of(behind, k), bulge_of(ahead, k)};
        int terms = ends[0]->terms > ends[1]->terms ? ends[0]->terms : ends[1]->terms;
        if (curved && !wg_bulge_copy(bulge_of(&own, k), false, terms, pool, &root->bulges[k]))
            return false;
        for (int i = 0; i < 2; i++) {
            root->corners[k][i] += share * (ahead->corners[k][i] - behind->corners[k][i]);
            for (int end = 0; curved && end < 2; end++)
                for (int n = 0; n < ends[end]->terms; n++)
                    root->bulges[k].g[n][i] += (end ? share : -share) * ends[end]->g[n][i];
        }
    }
    return true;
}

/* The PML is added anew, so that it follows the outline and the interfaces that meet it. */
static wgmode_status move_grid(const wg_motion *motion, const wg_opening *opening, double share, wg_pool *pool,
                               wg_grid *grid, wgmode_error *error) {
    *grid = opening->drawn;
    if (!WG_COPY(pool, grid->roots, opening->drawn.roots, grid->root_count))
        return WG_NO_MEMORY(error);
    for (int root = 0; root < grid->root_count; root++)
        if (!displace(&grid->roots[root], &motion->roots[0][root], &motion->roots[1][root], share, pool))
            return WG_NO_MEMORY(error);
    wg_remarks repeated = {0};
    if (opening->has_frame)
        return wg_deepen_frame(grid, opening->drawn_layers, &opening->absorber.layers, pool, error);
    return opening->absorbs ? wg_add_layers(grid, &opening->absorber.layers, pool, &repeated, error) : WGMODE_OK;
}

static bool layers_match(const wg_grid *a, const wg_grid *b) {
    bool match = a->root_count == b->root_count;
    for (int corner = 0; match && corner < 3 * a->root_count; corner++) {
        const wg_root *one = &a->roots[corner / 3], *other = &b->roots[corner / 3];
        if (!one->offsets || !other->offsets) {
            match = one->offsets == other->offsets;
            continue;
        }
        const double complex *p = one->offsets[corner % 3], *q = other->offsets[corner % 3];
        match = cabs(p[0] - q[0]) + cabs(p[1] - q[1]) <= 10 * most_strain * (cabs(p[0]) + cabs(p[1]));
    }
    return match;
}

wgmode_status wg_motion_roots(const wg_motion *motion, const wg_opening *opening, wg_pool *pool, wg_root *roots[2],
                              wgmode_error *error) {
    bool follows = motion->root_count == opening->drawn.root_count && is_smooth(motion, opening->drawn.roots);
    for (int side = 0; side < 2 && follows; side++) {
        wg_grid grid;
        wgmode_status status = move_grid(motion, opening, side ? 0.5 : -0.5, pool, &grid, NULL);
        if (status == WGMODE_NO_MEMORY)
            return WG_NO_MEMORY(error);
        follows = status == WGMODE_OK && layers_match(&opening->result->stage->space.grid, &grid);
        roots[side] = grid.roots;
    }
    if (!follows) {
        roots[0] = NULL;
        warn(opening->result, motion->name);
    }
    return WGMODE_OK;
}
