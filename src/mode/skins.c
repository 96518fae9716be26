#include "mode/skins.h"

#include "mesh/refine.h"
#include "mode/estimate.h"

static const double skin_ratio = 0.25;
enum { MOST_SKINS = 8 };

/* In cells more than a few skin depths high, cuts the edges that lead from a face into the metal. */
static bool cut_under_faces(const wg_physics *physics, const wg_grid *grid, bool *on_face, double *cuts) {
    bool any = false;
    for (int side = 0; side < 3 * grid->cell_count; side++)
        on_face[grid->vertex_of[side]] |= !wg_cell_in_metal(physics, grid, side / 3);
    for (int side = 0; side < 3 * grid->cell_count; side++) {
        bool from = on_face[grid->vertex_of[side]], to = on_face[grid->vertex_of[wg_next_side(side)]];
        if (!(from || to) || !wg_cell_in_metal(physics, grid, side / 3) ||
            (grid->across[side] >= 0 && !wg_cell_in_metal(physics, grid, grid->across[side] / 3)))
            continue;
        double length, height;
        wg_cell_extent(grid, side / 3, &length, &height);
        if (wg_transverse_rate(physics, grid, side / 3, 0) * height > 8) {
            wg_cut_side(grid, side, from && to ? 0.5 : from ? skin_ratio : 1 - skin_ratio, cuts);
            any = true;
        }
    }
    return any;
}

bool wg_resolve_skins(const wg_physics *physics, wg_pool *pool, wg_grid *grid) {
    for (int layer = 0; physics->has_metal && layer < MOST_SKINS; layer++) {
        bool *on_face;
        double *cuts;
        wg_refinement fine;
        if (!WG_TAKE(pool, on_face, grid->vertex_count) || !WG_TAKE(pool, cuts, 3 * (size_t)grid->cell_count))
            return false;
        if (!cut_under_faces(physics, grid, on_face, cuts))
            break;
        if (!wg_refine(grid, cuts, pool, &fine))
            return false;
        *grid = fine.grid;
    }
    return true;
}
