/* Catching a mesh or a wavelength that is given in the wrong unit.
 * The ratio of the two is not enough: a transmission line is rightly far smaller than its wavelength, and a multimode
 * fibre far larger. So only what no real guide comes near is refused, and what is merely odd gets a warning. */
#include "base/error.h"
#include "guide/guide.h"

#include <math.h>

/* Sizes in wavelengths. */
static const double absurdly_large = 1e5, oddly_large = 1e3, oddly_small = 0.1;
/* A convex pipe guides nothing unless its diameter is half a wavelength (Payne and Weinberger), and the diameter is at
 * most sqrt 2 times the extent. Ridges lower the cut-off, which is why `oddly_small` is less. */
static const double small_for_a_plain_pipe = 0.35;
/* A window that guides anything has room for about one mode, so one that is a thousand times too large has room for a
 * million. So has a single-mode fibre in blue light, but its core is only some wavelengths wide. */
static const double oddly_many_modes = 1e6, oddly_wide_patch = 30, highest_usual_index = 4;

typedef struct {
    double area, least_patch_area;
    bool has_ridges; /* the outline goes to and fro along x or y */
} measures;

/* False if memory runs out. */
static bool measure(const wgmode_guide *guide, wg_pool *pool, measures *size) {
    const wgmode_mesh *mesh = guide->mesh;
    const double *box = guide->box;
    double *areas, travel = 0;
    if (!WG_TAKE(pool, areas, mesh->patch_count))
        return false;
    for (int t = 0; t < mesh->triangle_count; t++) {
        const int *corners = mesh->triangles[t];
        areas[mesh->patch_of[t]] +=
            wg_turn(mesh->nodes[corners[0]], mesh->nodes[corners[1]], mesh->nodes[corners[2]]) / 2;
    }
    for (int side = 0; side < 3 * mesh->triangle_count; side++)
        for (int axis = 0; axis < 2 && mesh->across[side] < 0; axis++)
            travel += fabs(wg_side_position(mesh, side, 1)[axis] - wg_side_position(mesh, side, 0)[axis]);
    *size = (measures){0, INFINITY, travel > 2.001 * (box[WG_RIGHT] - box[WG_LEFT] + box[WG_TOP] - box[WG_BOTTOM])};
    for (int patch = 0; patch < mesh->patch_count; patch++) {
        size->area += areas[patch];
        size->least_patch_area = fmin(size->least_patch_area, areas[patch]);
    }
    return true;
}

static bool is_absurdly_small(double extent_um, double wavelengths) {
    return (extent_um < 0.01 && wavelengths < 0.01) || (extent_um < 1 && wavelengths < 1e-5);
}

/* Only a guide with two conductors, or with a metal's plasmon, carries a mode however small it is. */
static bool may_lack_cutoff(const wgmode_guide *guide, const wg_layout *layout) {
    const wgmode_mesh *mesh = guide->mesh;
    int outer_sides = 0;
    for (int side = 0; side < 3 * mesh->triangle_count; side++) {
        wg_side_kind kind = layout->side_kinds[side];
        if (kind == WG_SIDE_PMC || kind == WG_SIDE_PERIODIC || (kind == WG_SIDE_PEC && mesh->across[side] >= 0))
            return true;
        outer_sides += mesh->across[side] < 0;
    }
    /* Euler: nodes - edges + triangles = pieces - holes, and a hole may be a conductor. */
    int edge_count = (3 * mesh->triangle_count + outer_sides) / 2;
    return mesh->node_count - edge_count + mesh->triangle_count != 1;
}

/* A bound on the refractive index; infinite where there is a metal. */
static double largest_index(const wg_layout *layout, double wavelength_um) {
    double eps = 0, mu = 0;
    for (int patch = 0; patch < layout->mesh->patch_count; patch++) {
        wg_tensor eps_tensor = wg_material_at(layout->media[patch].eps, wavelength_um, layout->media[patch].inside);
        wg_tensor mu_tensor = wg_material_at(layout->media[patch].mu, wavelength_um, layout->media[patch].inside);
        for (int k = 0; k < 3; k++) {
            if (creal(eps_tensor.at[k][k]) <= 0 || creal(mu_tensor.at[k][k]) <= 0)
                return INFINITY;
            eps = fmax(eps, cabs(eps_tensor.at[k][k]));
            mu = fmax(mu, cabs(mu_tensor.at[k][k]));
        }
    }
    return sqrt(eps * mu);
}

wgmode_status wg_check_scale(const wgmode_guide *guide, double wavelength_um, wg_pool *pool, wg_layout *layout,
                             wgmode_error *error) {
    double extent = wg_guide_extent(guide), wavelengths = extent / wavelength_um;
    if (is_absurdly_small(extent, wavelengths))
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "the mesh is only %.3g um across, at a wavelength of %.6g um. If it is drawn in metres or "
                       "millimetres, say so with --unit m or --unit mm",
                       extent, wavelength_um);
    if (wavelengths > absurdly_large)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "the wavelength of %.6g um is far too short for a mesh that is %.3g um across. A bare "
                       "wavelength is in um (write 1.55, 1550nm or 1.55e-6m), and --unit gives the mesh's unit",
                       wavelength_um, extent);
    measures size;
    if (!measure(guide, pool, &size))
        return WG_NO_MEMORY(error);
    double index = largest_index(layout, wavelength_um);
    double room_for_modes = 2 * M_PI * size.area * pow(fmin(index, highest_usual_index) / wavelength_um, 2); /* Weyl */
    if (wavelengths > oddly_large ||
        (room_for_modes > oddly_many_modes && sqrt(size.least_patch_area) > oddly_wide_patch * wavelength_um))
        wg_remark(&layout->warnings, pool,
                  "the mesh is %.4g um across, which is %.0f wavelengths of %.6g um. If it is drawn in nanometres, add "
                  "--unit nm; a bare wavelength is in um, whatever the mesh's unit",
                  extent, wavelengths, wavelength_um);
    else if (wavelengths * index < (size.has_ridges ? oddly_small : small_for_a_plain_pipe) &&
             !may_lack_cutoff(guide, layout))
        wg_remark(&layout->warnings, pool,
                  "the mesh is %.3g um across, too small to guide a wavelength of %.6g um. A bare wavelength is in um "
                  "(write 1.55 or 1550nm), and --unit gives the mesh's unit",
                  extent, wavelength_um);
    return WGMODE_OK;
}
