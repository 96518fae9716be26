/* The curved sides that a file of higher order draws, and the precision of its coordinates. */
#include "mesh/builder.h"

#include <float.h>
#include <math.h>

enum { MAX_GEOMETRIC_ORDER = 10, FEWEST_DIGITS = 4, MOST_DIGITS = 13 };

/* Whether the coordinates from `least` up are multiples of `step`, or for a step of 0 are in single precision. */
static bool all_rounded(const wg_raw_mesh *raw, double least, double step) {
    for (int n = 0; n < raw->nodes.count; n++)
        for (int i = 0; i < 2; i++) {
            double x = fabs(raw->nodes.at[n].at[i]);
            if (x >= least && x < FLT_MAX &&
                (step > 0 ? fabs(remainder(x, step)) > 4 * DBL_EPSILON * x : x != (double)(float)x))
                return false;
        }
    return true;
}

/* The last place of the largest coordinates, in micrometres. Very round numbers are meant exactly. */
static double find_rounding(const wg_mesh_builder *builder) {
    const wgmode_mesh *mesh = builder->mesh;
    double largest = 0;
    for (int n = 0; n < mesh->node_count; n++)
        largest = fmax(largest, fmax(fabs(mesh->nodes[n][0]), fabs(mesh->nodes[n][1])));
    /* A window's round size says nothing, so the numbers of the next decade down are looked at too. */
    double decade = floor(log10(largest / mesh->unit_um)), least = pow(10, decade - 1);
    for (int digits = FEWEST_DIGITS - 1; digits <= MOST_DIGITS; digits++) {
        double step = pow(10, decade + 1 - digits);
        if (all_rounded(builder->raw, least, step))
            return digits < FEWEST_DIGITS ? 4 * DBL_EPSILON * largest : 10 * step * mesh->unit_um;
    }
    return (all_rounded(builder->raw, 0, 0) ? FLT_EPSILON : 4 * DBL_EPSILON) * largest;
}

/* The nodes along a side, from its start. Returns its order, which is 1 for the cut through a quadrangle. */
static int nodes_along(const wg_mesh_builder *builder, int side, double (*points)[2]) {
    const wg_raw_element *element = &builder->raw->elements.at[builder->element_of[side / 3]];
    const int *nodes = wg_raw_nodes_of(builder->raw, element);
    int corners = element->shape->corners, order = element->shape->order;
    int start = wg_side_node(builder->mesh, side, 0), end = wg_side_node(builder->mesh, side, 1);
    for (int k = 0; order > 1 && k < corners; k++) {
        int next = (k + 1) % corners, a = builder->node_of[nodes[k]], b = builder->node_of[nodes[next]];
        if (!(a == start && b == end) && !(a == end && b == start))
            continue;
        for (int j = 0; j <= order; j++) {
            int node = nodes[j == 0 ? k : j == order ? next : corners + k * (order - 1) + j - 1];
            for (int i = 0; i < 2; i++)
                points[a == start ? j : order - j][i] = builder->raw->nodes.at[node].at[i] * builder->mesh->unit_um;
        }
        return order;
    }
    return 1;
}

static wgmode_status read_side(wg_mesh_builder *builder, int side) {
    wgmode_mesh *mesh = builder->mesh;
    double points[MAX_GEOMETRIC_ORDER + 1][2] = {{0}};
    int order = nodes_along(builder, side, points);
    if (order == 1)
        return WGMODE_OK;
    double squared = wg_squared_distance(points[0], points[order]), length = sqrt(squared);
    bool straight = true;
    for (int j = 1; j < order; j++) {
        if (!(wg_squared_distance(points[0], points[j]) < 100 * squared))
            return WG_REFUSE(builder, "%s at %s has a node far from the side that it belongs to: mesh it again",
                             wg_mesh_builder_element(builder, builder->element_of[side / 3]).text,
                             wg_mesh_builder_place(builder, points[0]).text);
        straight &=
            fabs(wg_turn(points[0], points[order], points[j])) <= wg_mesh_builder_noise(builder, length) * length;
    }
    if (straight)
        return WGMODE_OK;
    if ((!mesh->drawn.bulges && !WG_TAKE(&mesh->pool, mesh->drawn.bulges, 3 * mesh->triangle_count)) ||
        !wg_bulge_through((const double(*)[2])points, order, &mesh->pool, &mesh->drawn.bulges[side]))
        return WG_NO_MEMORY(builder->error);
    return WGMODE_OK;
}

wgmode_status wg_build_curved_sides(wg_mesh_builder *builder) {
    builder->rounding = find_rounding(builder);
    for (int side = 0; side < 3 * builder->mesh->triangle_count; side++)
        if (wg_side_leads(builder->mesh, side))
            WG_TRY(read_side(builder, side));
    return WGMODE_OK;
}
