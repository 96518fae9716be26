/* The same triangles on the geometry of other parameter values. */
#include "base/error.h"
#include "mesh/geo/drawing.h"
#include "mesh/geo/extension.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The factors by which a triangle's shape may worsen, and its area change. */
static const double WORST_SHAPE = 2.5, WORST_AREA = 3;

static bool copy_groups(const wgmode_mesh *base, wgmode_mesh *mesh) {
    wg_pool *pool = &mesh->pool;
    if (!WG_COPY(pool, mesh->patches, base->patches, base->patch_count) ||
        !WG_COPY(pool, mesh->regions, base->regions, base->region_count) ||
        !WG_COPY(pool, mesh->curves, base->curves, base->curve_count))
        return false;
    for (wg_mesh_patch *patch = mesh->patches; patch < mesh->patches + mesh->patch_count; patch++)
        patch->regions = wg_pool_copy(pool, patch->regions, (size_t)patch->region_count, sizeof *patch->regions);
    for (wg_mesh_region *region = mesh->regions; region < mesh->regions + mesh->region_count; region++)
        region->name = wg_pool_print(pool, "%s", region->name);
    for (wg_mesh_curve *curve = mesh->curves; curve < mesh->curves + mesh->curve_count; curve++) {
        curve->name = wg_pool_print(pool, "%s", curve->name);
        curve->sides = wg_pool_copy(pool, curve->sides, (size_t)curve->side_count, sizeof *curve->sides);
    }
    return !pool->failed;
}

/* All but the origin and the shapes of the sides. */
static bool copy_mesh(const wgmode_mesh *base, wgmode_mesh *mesh) {
    *mesh = (wgmode_mesh){.unit_um = base->unit_um,
                          .node_count = base->node_count,
                          .triangle_count = base->triangle_count,
                          .patch_count = base->patch_count,
                          .region_count = base->region_count,
                          .curve_count = base->curve_count,
                          .has_physical_surfaces = base->has_physical_surfaces};
    wg_pool *pool = &mesh->pool;
    mesh->source = wg_pool_print(pool, "%s", base->source);
    wg_remarks_append(&mesh->warnings, pool, &base->warnings);
    wg_remarks_append(&mesh->notes, pool, &base->notes);
    wg_remarks_append(&mesh->drawn.notes, pool, &base->drawn.notes);
    return WG_COPY(pool, mesh->nodes, base->nodes, base->node_count) &&
           WG_COPY(pool, mesh->triangles, base->triangles, base->triangle_count) &&
           WG_COPY(pool, mesh->patch_of, base->patch_of, base->triangle_count) &&
           WG_COPY(pool, mesh->across, base->across, 3 * base->triangle_count) && copy_groups(base, mesh);
}

/* Points come after curves, so they have the last word on the ends. A shift that is only rounding is none. */
static bool move_nodes(wgmode_mesh *mesh, wg_drawing *drawing) {
    bool *held;
    double(*shifts)[2], size = 0;
    if (!WG_TAKE(&drawing->raw.pool, held, mesh->node_count) || !WG_TAKE(&drawing->raw.pool, shifts, mesh->node_count))
        return false;
    for (int n = 0; n < mesh->node_count; n++)
        size = fmax(size, fmax(fabs(mesh->nodes[n][0]), fabs(mesh->nodes[n][1])));
    for (const struct wg_trace_link *link = drawing->traces; link; link = link->next)
        for (int k = 0; k < 2; k++) {
            int node = link->trace.anchor.nodes[k];
            held[node] = true;
            for (int i = 0; i < 2; i++) {
                double shift = mesh->unit_um * link->trace.ends[k][i] - mesh->nodes[node][i];
                shifts[node][i] = fabs(shift) <= 8 * DBL_EPSILON * size ? 0 : shift;
            }
        }
    if (!wg_extend_shifts(mesh, held, shifts))
        return false;
    for (int n = 0; n < mesh->node_count; n++)
        for (int i = 0; i < 2; i++)
            mesh->nodes[n][i] += shifts[n][i];
    return true;
}

typedef struct {
    double area, shape; /* both up to a factor; the shape is the area over the sum of the squared sides */
} figure;

static figure figure_of(const wgmode_mesh *mesh, int triangle) {
    const int *corners = mesh->triangles[triangle];
    const double *a = mesh->nodes[corners[0]], *b = mesh->nodes[corners[1]], *c = mesh->nodes[corners[2]];
    double area = wg_turn(a, b, c);
    return (figure){area, area / (wg_squared_distance(a, b) + wg_squared_distance(b, c) + wg_squared_distance(c, a))};
}

static wgmode_status check_triangles(const wgmode_mesh *base, const wgmode_mesh *mesh, wgmode_error *error) {
    for (int t = 0; t < mesh->triangle_count; t++) {
        figure was = figure_of(base, t), is = figure_of(mesh, t);
        const double *place = base->nodes[base->triangles[t][0]];
        if (!(WORST_SHAPE * is.shape > was.shape && WORST_AREA * is.area > was.area && is.area < WORST_AREA * was.area))
            return WG_FAIL(error, WGMODE_NEEDS_NEW_MESH,
                           "the triangles of %s near (%g, %g) cannot follow the parameters so far: mesh it anew",
                           base->source, place[0] / base->unit_um, place[1] / base->unit_um);
    }
    return WGMODE_OK;
}

/* The new values, and those of the base that they leave alone. */
static wgmode_parameter *merge_values(const wg_origin *origin, const wgmode_parameter *parameters, int *count,
                                      wg_pool *pool) {
    wgmode_parameter *all;
    int new_count = *count;
    if (!WG_TAKE(pool, all, new_count + origin->given_count))
        return NULL;
    for (int k = 0; k < new_count; k++)
        all[k] = parameters[k];
    for (int k = 0; k < origin->given_count; k++) {
        int j = 0;
        while (j < new_count && strcmp(parameters[j].name, origin->given[k].name) != 0)
            j++;
        if (j == new_count)
            all[(*count)++] = origin->given[k];
    }
    return all;
}

static wgmode_status move(const wgmode_mesh *base, const wgmode_parameter *parameters, int count, wg_drawing *drawing,
                          wgmode_mesh *mesh, wgmode_error *error) {
    const wg_origin *origin = base->origin;
    if (!origin)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "only a mesh made from a .geo file has parameters to move it by");
    WG_TRY(wg_check_parameters(origin->variables, base->source, parameters, count, error));
    if (!origin->anchors)
        return WG_FAIL(error, WGMODE_NEEDS_NEW_MESH, "%s merges a finished mesh, whose nodes cannot follow parameters",
                       base->source);
    wg_drawing_order order = {
        .path = origin->path, .variables = origin->variables, .given_count = count, .base = origin};
    order.given = merge_values(origin, parameters, &order.given_count, &drawing->raw.pool);
    if (!order.given)
        return WG_NO_MEMORY(error);
    WG_TRY(wg_draw(&order, drawing, error));
    if (drawing->topology != origin->topology)
        return WG_FAIL(error, WGMODE_NEEDS_NEW_MESH,
                       "with these parameters %s has other points, curves, surfaces or groups: mesh it anew",
                       base->source);
    if (!copy_mesh(base, mesh) || !move_nodes(mesh, drawing))
        return WG_NO_MEMORY(error);
    WG_TRY(wg_record_origin(mesh, &order, drawing, error));
    WG_TRY(check_triangles(base, mesh, error));
    return wg_apply_traces(mesh, drawing, error);
}

wgmode_status wgmode_mesh_move(const wgmode_mesh *base, const wgmode_parameter *parameters, int count,
                               wgmode_mesh **mesh, wgmode_error *error) {
    if (mesh)
        *mesh = NULL;
    if (!base || !mesh || count < 0 || (count > 0 && !parameters))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "wgmode_mesh_move needs a mesh, parameters and a place for the new mesh");
    wgmode_mesh *moved = calloc(1, sizeof *moved);
    if (!moved)
        return WG_NO_MEMORY(error);
    wg_drawing drawing = {0};
    wgmode_status status = move(base, parameters, count, &drawing, moved, error);
    wg_raw_release(&drawing.raw);
    if (status == WGMODE_OK)
        *mesh = moved;
    else
        wgmode_mesh_free(moved);
    return status;
}
