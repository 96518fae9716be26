/* Mirrors: from the walls that were named to planes, and from those to the images that make up the whole guide. */
#include "base/error.h"
#include "guide/guide.h"

#include <math.h>

/* Relative to the mesh's extent, and in radians. They allow for coordinates that were stored in single precision. */
static const double plane_tolerance = 1e-6, angle_tolerance = 1e-5;

typedef struct {
    const char *name;
    wg_side_kind kind;
    const double *ends[2];    /* of all its edges together, with the mesh on the left */
    double normal[2], offset; /* normal . p = offset, and less in the mesh */
} plane;

typedef struct {
    const wgmode_guide *guide;
    const wgmode_mesh *mesh;
    double slack; /* micrometres */
    int count;
    plane planes[2];
} mirror_set;

wgmode_status wgmode_guide_set_mirror(wgmode_guide *guide, const char *curve, wgmode_error *error) {
    if (!guide || !curve)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "a mirror needs a guide and a curve");
    if (!guide->mirror_of && !WG_TAKE(&guide->pool, guide->mirror_of, 3 * (size_t)guide->mesh->triangle_count))
        return WG_NO_MEMORY(error);
    return wg_name_sides(guide, curve, guide->mirror_of, error);
}

static double height_over(const plane *p, const double point[2]) {
    return p->normal[0] * point[0] + p->normal[1] * point[1] - p->offset;
}

static double place_along(const plane *p, const double point[2]) {
    return p->normal[0] * point[1] - p->normal[1] * point[0];
}

/* A plane that all but follows an axis does so exactly, and then so do the images. */
static void fit_to_ends(plane *p) {
    double along[2] = {p->ends[1][0] - p->ends[0][0], p->ends[1][1] - p->ends[0][1]};
    for (int i = 0; i < 2; i++)
        if (fabs(along[i]) < plane_tolerance * fabs(along[1 - i]))
            along[i] = 0;
    double length = hypot(along[0], along[1]);
    p->normal[0] = along[1] / length;
    p->normal[1] = -along[0] / length;
    p->offset = p->normal[0] * p->ends[0][0] + p->normal[1] * p->ends[0][1];
}

static bool lies_in(const mirror_set *set, const plane *p, int side) {
    const double *start = wg_side_position(set->mesh, side, 0), *end = wg_side_position(set->mesh, side, 1);
    double from = height_over(p, start), to = height_over(p, end);
    /* The second test keeps out a tiny edge that leaves the plane at a corner. */
    return fmax(fabs(from), fabs(to)) <= set->slack &&
           fabs(to - from) < 0.1 * (place_along(p, end) - place_along(p, start));
}

/* The plane through a side and the other mirror sides that are in line with it. */
static plane plane_through(const mirror_set *set, int first, wg_side_kind kind) {
    const wgmode_mesh *mesh = set->mesh;
    plane p = {.name = set->guide->mirror_of[first],
               .kind = kind,
               .ends = {wg_side_position(mesh, first, 0), wg_side_position(mesh, first, 1)}};
    fit_to_ends(&p);
    for (bool grown = true; grown;) {
        grown = false;
        for (int side = 0; side < 3 * mesh->triangle_count; side++)
            for (int end = 0; end < 2 && set->guide->mirror_of[side] && lies_in(set, &p, side); end++) {
                double gain = place_along(&p, wg_side_position(mesh, side, end)) - place_along(&p, p.ends[end]);
                if (end ? gain > 0 : gain < 0) {
                    p.ends[end] = wg_side_position(mesh, side, end);
                    grown = true;
                }
            }
        fit_to_ends(&p);
    }
    return p;
}

static bool is_curved(const mirror_set *set, int side) {
    const wg_bulge *bulges = set->mesh->drawn.bulges;
    for (int term = 0; bulges && term < bulges[side].terms; term++)
        if (hypot(bulges[side].g[term][0], bulges[side].g[term][1]) > set->slack) {
            /* Nodes that are only spaced unevenly along a straight side bulge along it. */
            plane chord = {.ends = {wg_side_position(set->mesh, side, 0), wg_side_position(set->mesh, side, 1)}};
            fit_to_ends(&chord);
            if (fabs(height_over(&chord, bulges[side].g[term]) + chord.offset) > set->slack)
                return true;
        }
    return false;
}

static wgmode_status add_side(mirror_set *set, int side, wg_side_kind kind, wgmode_error *error) {
    const char *name = set->guide->mirror_of[side];
    if (set->mesh->across[side] >= 0)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "mirror '%.200s' runs inside the mesh; let the mesh end at the plane of symmetry", name);
    if (kind == WG_SIDE_PERIODIC)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "mirror '%.200s' lies on a side that --periodic joins to the opposite one; drop one of the two",
                       name);
    if (kind != WG_SIDE_PEC && kind != WG_SIDE_PMC)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "mirror '%.200s' must be a PEC or a PMC wall. Add --pec %.200s for the modes whose E crosses it "
                       "at right angles, or --pmc %.200s for those whose E lies in it",
                       name, name, name);
    int found = 0;
    while (found < set->count && !lies_in(set, &set->planes[found], side))
        found++;
    if (found == 2 || is_curved(set, side))
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "mirror '%.200s' is not straight, or is a third plane; give one or two straight walls", name);
    if (found == set->count)
        set->planes[set->count++] = plane_through(set, side, kind);
    if (set->planes[found].kind != kind)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "mirror '%.200s' is partly PEC and partly PMC; if the PEC part is a metal sheet, name only the "
                       "rest as the mirror",
                       name);
    return WGMODE_OK;
}

static wgmode_status check_plane(const mirror_set *set, const plane *p, const unsigned char *kinds,
                                 wgmode_error *error) {
    const wgmode_mesh *mesh = set->mesh;
    for (int node = 0; node < mesh->node_count; node++)
        if (height_over(p, mesh->nodes[node]) > set->slack)
            return WG_FAIL(error, WGMODE_BAD_INPUT,
                           "the mesh reaches across the plane of mirror '%.200s', to (%.6g, %.6g) um; a mirror is a "
                           "straight wall with the whole mesh on one side",
                           p->name, mesh->nodes[node][0], mesh->nodes[node][1]);
    for (int side = 0; side < 3 * mesh->triangle_count; side++)
        if (mesh->across[side] < 0 && kinds[side] != p->kind && kinds[side] != WG_SIDE_PEC && lies_in(set, p, side))
            return WG_FAIL(error, WGMODE_BAD_INPUT,
                           "the plane of mirror '%.200s' goes on at (%.6g, %.6g) um as another kind of wall; give all "
                           "of it the same",
                           p->name, wg_side_position(mesh, side, 0)[0], wg_side_position(mesh, side, 0)[1]);
    return WGMODE_OK;
}

/* Reflecting in the two planes by turns must come back to the mesh, and to its field with the same sign. */
static wgmode_status count_images(const mirror_set *set, int *count, wgmode_error *error) {
    *count = 1 + set->count;
    if (set->count < 2)
        return WGMODE_OK;
    const plane *a = &set->planes[0], *b = &set->planes[1];
    double angle = atan2(fabs(a->normal[0] * b->normal[1] - a->normal[1] * b->normal[0]),
                         -a->normal[0] * b->normal[0] - a->normal[1] * b->normal[1]);
    if (angle < angle_tolerance)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "mirrors '%.200s' and '%.200s' are parallel, so their images never end; keep both walls, but "
                       "name only one as a mirror",
                       a->name, b->name);
    double n = round(M_PI / angle);
    if (n < 2 || 2 * n > WG_MAX_IMAGES || fabs(angle - M_PI / n) > angle_tolerance)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "mirrors '%.200s' and '%.200s' meet at %.6g degrees; draw them straight, at 180 / n degrees for "
                       "an n from 2 to %d",
                       a->name, b->name, angle * 180 / M_PI, WG_MAX_IMAGES / 2);
    *count = 2 * (int)n;
    if (a->kind != b->kind && *count % 4 != 0)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "mirrors '%.200s' and '%.200s' meet at %.6g degrees, where each is an image of the other; make "
                       "both PEC or both PMC",
                       a->name, b->name, angle * 180 / M_PI);
    return WGMODE_OK;
}

/* The image's neighbour beyond its own copy of a plane. */
static wg_image image_beyond(const wg_image *image, const plane *p) {
    wg_image next = {.sign = p->kind == WG_SIDE_PEC ? -image->sign : image->sign};
    for (int i = 0; i < 2; i++) {
        double normal = image->matrix[i][0] * p->normal[0] + image->matrix[i][1] * p->normal[1];
        for (int j = 0; j < 2; j++)
            next.matrix[i][j] = image->matrix[i][j] - 2 * normal * p->normal[j];
        next.shift[i] = image->shift[i] + 2 * normal * p->offset;
    }
    return next;
}

/* Whether R T(p) R = T(R p), for a reflection R. */
static bool is_symmetric_at(const wg_material *material, double wavelength, const wg_image *image, const double at[2]) {
    double beyond[2] = {at[0], at[1]}, size = 0, defect = 0;
    wg_image_point(image, beyond);
    wg_tensor here = wg_material_at(material, wavelength, at), there = wg_material_at(material, wavelength, beyond);
    for (int j = 0; j < 3; j++) {
        double complex unit[3] = {j == 0, j == 1, j == 2}, column[3];
        wg_image_electric(image, unit);
        for (int i = 0; i < 3; i++)
            column[i] = here.at[i][0] * unit[0] + here.at[i][1] * unit[1] + here.at[i][2] * unit[2];
        wg_image_electric(image, column);
        for (int i = 0; i < 3; i++) {
            size += cabs(here.at[i][j]);
            defect += cabs(column[i] - there.at[i][j]);
        }
    }
    return !(defect > plane_tolerance * size);
}

static void note_lopsided_media(const plane *p, double wavelength, wg_pool *pool, wg_layout *layout) {
    enum { SAMPLES = 500 };
    const wgmode_mesh *mesh = layout->mesh;
    const wg_image image = image_beyond(&layout->symmetry.images[0], p);
    for (int t = 0; t < mesh->triangle_count; t++) {
        if (t % (1 + mesh->triangle_count / SAMPLES) != 0 && mesh->patch_of[t] == mesh->patch_of[t - 1])
            continue;
        const wg_medium *medium = &layout->media[mesh->patch_of[t]];
        double centre[2] = {0, 0};
        for (int k = 0; k < 6; k++)
            centre[k % 2] += wg_side_position(mesh, 3 * t, k / 2)[k % 2] / 3;
        if (!is_symmetric_at(medium->eps, wavelength, &image, centre) ||
            !is_symmetric_at(medium->mu, wavelength, &image, centre))
            wg_remark(&layout->notes, pool,
                      "the material of '%s' is not symmetric about mirror '%s', so the guide that is solved has its "
                      "mirror image on the other side. If it is the same on both, mesh both",
                      medium->region >= 0 ? mesh->regions[medium->region].name : "default", p->name);
    }
}

wgmode_status wg_resolve_mirrors(const wgmode_guide *guide, double wavelength_um, wg_pool *pool, wg_layout *layout,
                                 wgmode_error *error) {
    mirror_set set = {.guide = guide, .mesh = guide->mesh, .slack = plane_tolerance * wg_guide_extent(guide)};
    wg_symmetry *symmetry = &layout->symmetry;
    for (int side = 0; guide->mirror_of && side < 3 * guide->mesh->triangle_count; side++)
        if (guide->mirror_of[side])
            WG_TRY(add_side(&set, side, layout->side_kinds[side], error));
    WG_TRY(count_images(&set, &symmetry->image_count, error));
    symmetry->images[0] = (wg_image){.matrix = {{1, 0}, {0, 1}}, .sign = 1};
    for (int k = 1; k < symmetry->image_count; k++)
        symmetry->images[k] = image_beyond(&symmetry->images[k - 1], &set.planes[(k - 1) % 2]);
    for (int k = 0; k < set.count; k++) {
        WG_TRY(check_plane(&set, &set.planes[k], layout->side_kinds, error));
        note_lopsided_media(&set.planes[k], wavelength_um, pool, layout);
    }
    return WGMODE_OK;
}
