/* Meshes from .geo files. */
#include "base/error.h"
#include "mesh/build.h"
#include "mesh/geo/drawing.h"

#include <math.h>

static uint64_t edge_key(int a, int b) {
    return a < b ? wg_lookup_pair(a, b) : wg_lookup_pair(b, a);
}

/* Puts the anchors in the mesh's terms, and drops those that no triangle touches. False if memory runs out. */
static bool tie_anchors(const wgmode_mesh *mesh, wg_drawing *drawing) {
    int *node_of;
    wg_lookup side_of = {0};
    if (!WG_TAKE(&drawing->raw.pool, node_of, drawing->raw.nodes.count) ||
        !wg_lookup_reserve(&side_of, 3 * (size_t)mesh->triangle_count))
        return false;
    wg_raw_number_corners(&drawing->raw, node_of);
    for (int side = 0; side < 3 * mesh->triangle_count; side++)
        if (wg_side_leads(mesh, side))
            wg_lookup_intern(&side_of, edge_key(wg_side_node(mesh, side, 0), wg_side_node(mesh, side, 1)), side);
    for (struct wg_trace_link **link = &drawing->traces; *link;) {
        wg_anchor *anchor = &(*link)->trace.anchor;
        for (int k = 0; k < 2; k++)
            anchor->nodes[k] = node_of[anchor->nodes[k]];
        anchor->side = wg_lookup_find(&side_of, edge_key(anchor->nodes[0], anchor->nodes[1]));
        if (anchor->dimension == 0 ? anchor->nodes[0] >= 0 : anchor->side >= 0)
            link = &(*link)->next;
        else
            *link = (*link)->next;
    }
    wg_lookup_release(&side_of);
    return true;
}

static wgmode_status make(wg_drawing_order order, double unit_um, wg_drawing *drawing, wgmode_mesh **mesh,
                          wgmode_error *error) {
    wg_variable *variables;
    WG_TRY(wg_script_scan(order.path, &drawing->raw.pool, &variables, error));
    WG_TRY(wg_check_parameters(variables, order.path, order.given, order.given_count, error));
    order.variables = variables;
    WG_TRY(wg_draw(&order, drawing, error));
    WG_TRY(wg_mesh_build(&drawing->raw, order.path, unit_um, mesh, error));
    WG_TRY(wg_record_origin(*mesh, &order, drawing, error));
    if (!drawing->traces)
        return WGMODE_OK;
    return tie_anchors(*mesh, drawing) ? wg_apply_traces(*mesh, drawing, error) : WG_NO_MEMORY(error);
}

wgmode_status wgmode_mesh_from_geo(const char *path, double unit_um, const wgmode_parameter *parameters, int count,
                                   wgmode_mesh **mesh, wgmode_error *error) {
    if (mesh)
        *mesh = NULL;
    if (!path || !mesh || count < 0 || (count > 0 && !parameters))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "wgmode_mesh_from_geo needs a path, its parameters and a place for the mesh");
    if (!(unit_um > 0) || !isfinite(unit_um))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the mesh's unit must be a positive length");
    wg_drawing drawing = {0};
    wgmode_status status = make((wg_drawing_order){.path = path, .given = parameters, .given_count = count}, unit_um,
                                &drawing, mesh, error);
    wg_raw_release(&drawing.raw);
    if (status != WGMODE_OK) {
        wgmode_mesh_free(*mesh);
        *mesh = NULL;
    }
    return status;
}
