#include "mesh/build.h"

#include "base/blas.h"
#include "mesh/builder.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double PLANE_TOLERANCE = 1e-6; /* the spread of z over the mesh's width */
static const double FLAT_TOLERANCE = 1e-11; /* a triangle's height over its longest side */
static const double MAX_COORDINATE_UM = 1e30;

/* ---- Nodes ---- */

static wgmode_status check_plane(const wg_mesh_builder *builder, const double low[3], const double high[3]) {
    double width = high[0] - low[0], height = high[1] - low[1], depth = high[2] - low[2];
    if (depth <= PLANE_TOLERANCE * fmax(width, height))
        return WGMODE_OK;
    if (fmin(width, height) <= PLANE_TOLERANCE * depth)
        return WG_REFUSE(builder,
                         "the mesh lies in the %s plane, but light travels along z: draw the cross-section in "
                         "the xy plane, or turn it with Rotate {{%s}, {0, 0, 0}, -Pi/2} { Surface{:}; }",
                         height < width ? "xz" : "yz", height < width ? "1, 0, 0" : "0, 1, 0");
    return WG_REFUSE(builder,
                     "the mesh is tilted or is the surface of a 3D body (z runs from %g to %g): mesh only the "
                     "guide's cross-section, in the xy plane",
                     low[2], high[2]);
}

static wgmode_status place_nodes(wg_mesh_builder *builder) {
    wgmode_mesh *mesh = builder->mesh;
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (int n = 0; n < builder->raw->nodes.count; n++) {
        const wg_raw_node *node = &builder->raw->nodes.at[n];
        if (builder->node_of[n] < 0)
            continue;
        for (int axis = 0; axis < 3; axis++) {
            double um = node->at[axis] * mesh->unit_um;
            if (!(fabs(um) <= MAX_COORDINATE_UM))
                return WG_REFUSE(builder, "node %llu has the coordinate %g um: check the mesh and its unit",
                                 (unsigned long long)node->tag, um);
            if (axis < 2)
                mesh->nodes[builder->node_of[n]][axis] = um;
            low[axis] = fmin(low[axis], node->at[axis]);
            high[axis] = fmax(high[axis], node->at[axis]);
        }
    }
    return check_plane(builder, low, high);
}

/* ---- Triangles ---- */

/* Flat in shape, or with a height that is lost in the rounding of its coordinates. */
static bool is_flat(const double *a, const double *b, const double *c) {
    double longest = sqrt(fmax(wg_squared_distance(a, b), fmax(wg_squared_distance(b, c), wg_squared_distance(c, a))));
    double least_height = FLAT_TOLERANCE * longest + 8 * DBL_EPSILON * (fabs(a[0]) + fabs(a[1]));
    return fabs(wg_turn(a, b, c)) <= least_height * longest;
}

static int surface_of(const wg_raw_mesh *raw, int element) {
    return raw->entities.at[raw->elements.at[element].entity].tag;
}

/* Two counter-clockwise triangles that run the same way along an edge lie on the same side of it. That is a fault,
 * unless the second only repeats the first. */
static wgmode_status meet_on_one_side(wg_mesh_builder *builder, int side, int opposite, int element) {
    const wgmode_mesh *mesh = builder->mesh;
    int first = builder->element_of[side / 3];
    bool same_surface = surface_of(builder->raw, first) == surface_of(builder->raw, element);
    if (same_surface && first != element && wg_side_node(mesh, side, 2) == opposite) {
        if (builder->next_copy[first] != element) { /* else this is the second half of a quadrangle */
            builder->next_copy[element] = builder->next_copy[first];
            builder->next_copy[first] = element;
        }
        return WGMODE_OK;
    }
    wg_phrase one = wg_mesh_builder_element(builder, first), other = wg_mesh_builder_element(builder, element);
    wg_phrase place = wg_mesh_builder_place(builder, wg_side_position(mesh, side, 0));
    if (first == element)
        return WG_REFUSE(builder, "%s at %s crosses itself: mesh the surface again", one.text, place.text);
    if (same_surface)
        return WG_REFUSE(builder,
                         "%s and %s overlap at %s, so one of them is inverted: check that the outline does "
                         "not cross itself, and mesh it again, more finely there",
                         one.text, other.text, place.text);
    return WG_REFUSE(builder, "%s and %s overlap at %s. %s", one.text, other.text, place.text,
                     wg_mesh_builder_cure_for_joins(builder));
}

static wgmode_status add_triangle(wg_mesh_builder *builder, int element, int a, int b, int c) {
    wgmode_mesh *mesh = builder->mesh;
    if (is_flat(mesh->nodes[a], mesh->nodes[b], mesh->nodes[c]))
        return WG_REFUSE(builder,
                         "%s at %s is flat, with no area: remove points or curves that coincide there, and "
                         "mesh again",
                         wg_mesh_builder_element(builder, element).text,
                         wg_mesh_builder_place(builder, mesh->nodes[a]).text);
    bool clockwise = wg_turn(mesh->nodes[a], mesh->nodes[b], mesh->nodes[c]) < 0;
    int corners[3] = {a, clockwise ? c : b, clockwise ? b : c}, triangle = mesh->triangle_count;
    for (int k = 0; k < 3; k++) {
        int side =
            wg_lookup_intern(&builder->side_of, wg_lookup_pair(corners[k], corners[(k + 1) % 3]), 3 * triangle + k);
        if (side < 0)
            return WG_NO_MEMORY(builder->error);
        if (side != 3 * triangle + k)
            return meet_on_one_side(builder, side, corners[(k + 2) % 3], element);
    }
    memcpy(mesh->triangles[triangle], corners, sizeof corners);
    builder->element_of[mesh->triangle_count++] = element;
    return WGMODE_OK;
}

/* Whether the diagonal a c of the quadrangle a b c d runs inside it. */
static bool can_cut(const double *a, const double *b, const double *c, const double *d) {
    return (wg_turn(a, b, c) > 0) == (wg_turn(a, c, d) > 0) && !is_flat(a, b, c) && !is_flat(a, c, d);
}

/* Cuts along the shorter diagonal that runs inside. A tie, as in a rectangle, goes to the one with the lowest node, so
 * that neither rounding nor the order of the corners decides. */
static wgmode_status add_quadrangle(wg_mesh_builder *builder, int element, const int n[4]) {
    double(*nodes)[2] = builder->mesh->nodes;
    const double *a = nodes[n[0]], *b = nodes[n[1]], *c = nodes[n[2]], *d = nodes[n[3]];
    double even = wg_squared_distance(a, c), odd = wg_squared_distance(b, d);
    bool odd_is_lowest = (n[1] < n[0] && n[1] < n[2]) || (n[3] < n[0] && n[3] < n[2]);
    bool prefers_odd = fabs(odd - even) <= 1e-8 * even ? odd_is_lowest : odd < even;
    int k = can_cut(b, c, d, a) && (prefers_odd || !can_cut(a, b, c, d));
    WG_TRY(add_triangle(builder, element, n[k], n[k + 1], n[k + 2]));
    return add_triangle(builder, element, n[k], n[k + 2], n[(k + 3) % 4]);
}

static wgmode_status add_elements(wg_mesh_builder *builder) {
    const wg_raw_mesh *raw = builder->raw;
    for (int e = 0; e < raw->elements.count; e++) {
        const wg_raw_element *element = &raw->elements.at[e];
        if (element->shape->dimension != 2)
            continue;
        int n[4] = {0};
        for (int k = 0; k < element->shape->corners; k++)
            n[k] = builder->node_of[wg_raw_nodes_of(raw, element)[k]];
        WG_TRY(element->shape->corners == 3 ? add_triangle(builder, e, n[0], n[1], n[2])
                                            : add_quadrangle(builder, e, n));
    }
    return WGMODE_OK;
}

/* ---- Neighbours ---- */

static void find_neighbours(wg_mesh_builder *builder) {
    wgmode_mesh *mesh = builder->mesh;
    for (int side = 0; side < 3 * mesh->triangle_count; side++)
        mesh->across[side] = -1;
    for (int side = 0; side < 3 * mesh->triangle_count; side++) {
        int start = wg_side_node(mesh, side, 0), end = wg_side_node(mesh, side, 1);
        int other = start < end ? wg_lookup_find(&builder->side_of, wg_lookup_pair(end, start)) : -1;
        if (other >= 0) {
            mesh->across[side] = other;
            mesh->across[other] = side;
        }
    }
}

bool *wg_mesh_borders(const wgmode_mesh *mesh, wg_pool *pool) {
    bool *is_border;
    if (!WG_TAKE(pool, is_border, 3 * mesh->triangle_count))
        return NULL;
    for (int side = 0; side < 3 * mesh->triangle_count; side++)
        is_border[side] = mesh->across[side] < 0 || mesh->patch_of[mesh->across[side] / 3] != mesh->patch_of[side / 3];
    for (int c = 0; c < mesh->curve_count; c++)
        for (int k = 0; k < mesh->curves[c].side_count; k++) {
            int side = mesh->curves[c].sides[k];
            is_border[side] = true;
            if (mesh->across[side] >= 0)
                is_border[mesh->across[side]] = true;
        }
    return is_border;
}

/* Separate pieces can be meant, as in two metal pipes, but more often a gap was drawn by mistake. */
static wgmode_status warn_of_pieces(wg_mesh_builder *builder) {
    wgmode_mesh *mesh = builder->mesh;
    bool *reached;
    int *waiting, waiting_count = 1;
    if (!WG_TAKE(&builder->scratch, reached, mesh->triangle_count) ||
        !WG_TAKE(&builder->scratch, waiting, mesh->triangle_count))
        return WG_NO_MEMORY(builder->error);
    reached[0] = true;
    while (waiting_count > 0) {
        int triangle = waiting[--waiting_count];
        for (int k = 0; k < 3; k++) {
            int side = mesh->across[3 * triangle + k];
            if (side >= 0 && !reached[side / 3]) {
                reached[side / 3] = true;
                waiting[waiting_count++] = side / 3;
            }
        }
    }
    int apart = 0;
    while (apart < mesh->triangle_count && reached[apart])
        apart++;
    if (apart < mesh->triangle_count)
        wg_remark(&mesh->warnings, &mesh->pool,
                  "the mesh is in separate pieces, each inside its own walls: %s at %s "
                  "is not connected to %s. If light should pass between them, mesh the gap",
                  wg_mesh_builder_element(builder, builder->element_of[apart]).text,
                  wg_mesh_builder_place(builder, mesh->nodes[mesh->triangles[apart][0]]).text,
                  wg_mesh_builder_element(builder, builder->element_of[0]).text);
    return WGMODE_OK;
}

/* ---- The whole ---- */

static wgmode_status build(wg_mesh_builder *builder, const char *source) {
    const wg_raw_mesh *raw = builder->raw;
    wgmode_mesh *mesh = builder->mesh;
    mesh->source = wg_pool_print(&mesh->pool, "%s", source);
    if (!mesh->source || !WG_TAKE(&builder->scratch, builder->node_of, raw->nodes.count) ||
        !WG_TAKE(&builder->scratch, builder->next_copy, raw->elements.count))
        return WG_NO_MEMORY(builder->error);
    mesh->node_count = wg_raw_number_corners(raw, builder->node_of);
    int most = 0; /* triangles, if no element is a copy */
    for (int e = 0; e < raw->elements.count; e++) {
        const wg_element_shape *shape = raw->elements.at[e].shape;
        most += shape->dimension == 2 ? shape->corners - 2 : 0;
        builder->next_copy[e] = -1;
    }
    if (most == 0)
        return WG_REFUSE(builder, "the mesh has no triangles: mesh it in 2D (gmsh -2), and put every surface in a "
                                  "Physical Surface, since Gmsh saves only physical groups once there is one");
    if (!WG_TAKE(&mesh->pool, mesh->nodes, mesh->node_count) || !WG_TAKE(&mesh->pool, mesh->triangles, most) ||
        !WG_TAKE(&mesh->pool, mesh->across, 3 * most) || !WG_TAKE(&builder->scratch, builder->element_of, most) ||
        !wg_lookup_reserve(&builder->side_of, 3 * (size_t)most))
        return WG_NO_MEMORY(builder->error);
    WG_TRY(place_nodes(builder));
    WG_TRY(add_elements(builder));
    find_neighbours(builder);
    WG_TRY(wg_check_contacts(builder));
    WG_TRY(warn_of_pieces(builder));
    WG_TRY(wg_build_groups(builder));
    WG_TRY(wg_build_curved_sides(builder));
    WG_TRY(wg_blas_prepare(builder->error));
    WG_TRY(wg_recover_arcs(builder));
    if (raw->may_be_partial)
        wg_remark(&mesh->warnings, &mesh->pool,
                  "the file holds a single partition, which may be only a part of the "
                  "mesh: save the mesh whole, without -part_split");
    return mesh->pool.failed ? WG_NO_MEMORY(builder->error) : WGMODE_OK;
}

wgmode_status wg_mesh_build(const wg_raw_mesh *raw, const char *source, double unit_um, wgmode_mesh **mesh,
                            wgmode_error *error) {
    *mesh = NULL;
    wg_mesh_builder builder = {.raw = raw, .mesh = calloc(1, sizeof **mesh), .error = error};
    if (!builder.mesh)
        return WG_NO_MEMORY(error);
    builder.mesh->unit_um = unit_um;
    wgmode_status status = build(&builder, source);
    wg_lookup_release(&builder.side_of);
    wg_pool_release(&builder.scratch);
    if (status == WGMODE_OK)
        *mesh = builder.mesh;
    else
        wgmode_mesh_free(builder.mesh);
    return status;
}

void wgmode_mesh_free(wgmode_mesh *mesh) {
    if (!mesh)
        return;
    wg_pool_release(&mesh->pool);
    free(mesh);
}
