/* Follows the curves of the model between the nodes of a mesh. */
#include "mesh/geo/child.h"

#include <float.h>
#include <math.h>

enum { STEPS = 32 }; /* between the Chebyshev points at which a side is sampled */

typedef struct {
    int tag;
    bool straight;
    double low, high; /* its parameter's range */
} curve;

static curve curve_of(wg_child *child, int tag) {
    double *low = NULL, *high = NULL;
    size_t count;
    WG_GMSH(child, ModelGetParametrizationBounds, 1, tag, &low, &count, &high, &count);
    return (curve){tag, wg_child_entity_is(child, 1, tag, "Line"), *low, *high};
}

/* [count][3], in the model's unit. */
static const double *places_at(wg_child *child, int dimension, int tag, double *parameters, size_t count) {
    double *places = NULL;
    WG_GMSH(child, ModelGetValue, dimension, tag, parameters, count, &places, &count);
    return places;
}

/* ---- The shape of one side ---- */

/* The side leaves its chord by the sum of a_n (T_n - T_(n mod 2)) over n from 2, and T_n - T_(n-2) is
 * -2 (1 - t^2) U_(n-2). So g is the sum of -8 (a_(m+2) + a_(m+4) + ...) U_m. */
static void multiply_out(double a[STEPS + 1][2], wg_trace *trace) {
    for (int n = trace->terms - 1; n >= 2; n--)
        for (int i = 0; i < 2; i++)
            a[n][i] += a[n + 2][i];
    double u[2][WG_MAX_BULGE_TERMS + 1] = {{1}}; /* the powers in U_m, for even and odd m */
    for (int m = 0; m < trace->terms; m++) {
        double *now = u[m % 2], *next = u[1 - m % 2];
        for (int power = 0; power <= m; power++)
            for (int i = 0; i < 2; i++)
                trace->g[power][i] -= 8 * a[m + 2][i] * now[power];
        for (int power = 0; power <= m + 1; power++)
            next[power] = (power > 0 ? 2 * now[power - 1] : 0) - next[power];
    }
}

/* `places` are at t = -cos(pi j / STEPS). The series ends where rounding hides it, or where a bulge is full. */
static void fit_side(const double *places, double scale, wg_trace *trace) {
    const double *start = trace->ends[0], *end = trace->ends[1];
    double chord[2] = {end[0] - start[0], end[1] - start[1]}, length = hypot(chord[0], chord[1]);
    double noise = 2 * DBL_EPSILON * (length + fabs(start[0]) + fabs(start[1])), widest = 0;
    double a[STEPS + 1][2] = {{0}}, cosines[2 * STEPS];
    for (int j = 0; j < 2 * STEPS; j++)
        cosines[j] = cos(M_PI * j / STEPS);
    for (int j = 1; j < STEPS; j++) {
        double off[2];
        for (int i = 0; i < 2; i++) {
            off[i] = scale * places[3 * j + i] - start[i] - (1 - cosines[j]) / 2 * chord[i];
            for (int n = 2; n <= STEPS; n++)
                a[n][i] += 2.0 / STEPS * off[i] * cosines[n * (STEPS - j) % (2 * STEPS)];
        }
        widest = fmax(widest, fabs(off[0] * chord[1] - off[1] * chord[0]));
    }
    if (widest <= 16 * noise * length)
        return;
    int degree = WG_MAX_BULGE_TERMS + 1;
    while (degree > 2 && hypot(a[degree][0], a[degree][1]) <= noise)
        degree--;
    for (int n = degree + 1; n <= STEPS; n++)
        trace->misfit += 2 * hypot(a[n][0], a[n][1]);
    trace->terms = degree - 1;
    multiply_out(a, trace);
}

static void send_trace(wg_child *child, const curve *along, wg_anchor anchor) {
    wg_trace trace = {.anchor = anchor};
    size_t steps = !along ? 0 : along->straight ? 1 : STEPS;
    double parameters[STEPS + 1] = {0};
    for (size_t j = 0; along && j <= steps; j++) {
        double s = (1 - cos(M_PI * (double)j / (double)steps)) / 2;
        double fraction = (1 - s) * anchor.fractions[0] + s * anchor.fractions[1];
        parameters[j] = (1 - fraction) * along->low + fraction * along->high;
    }
    const double *places = places_at(child, anchor.dimension, anchor.entity, parameters, along ? steps + 1 : 0);
    for (int i = 0; i < 2; i++) {
        trace.ends[0][i] = child->scale * places[i];
        trace.ends[1][i] = child->scale * places[3 * steps + i];
    }
    if (steps == STEPS)
        fit_side(places, child->scale, &trace);
    wg_child_send(child, (wg_record){.kind = WG_RECORD_TRACE, .size = sizeof trace}, &trace);
}

void wg_child_trace_anchors(wg_child *child, const wg_anchor *anchors, int count) {
    curve along = {.tag = -1};
    for (int k = 0; k < count; k++) {
        if (anchors[k].dimension == 1 && anchors[k].entity != along.tag)
            along = curve_of(child, anchors[k].entity);
        send_trace(child, anchors[k].dimension == 1 ? &along : NULL, anchors[k]);
    }
}

/* ---- Where the nodes lie along their curves ---- */

static double miss(wg_child *child, const curve *along, double fraction, int node) {
    double parameter = (1 - fraction) * along->low + fraction * along->high;
    const double *place = places_at(child, 1, along->tag, &parameter, 1), *at = child->nodes[node].at;
    return hypot(child->scale * place[0] - at[0], child->scale * place[1] - at[1]);
}

/* Nodes that were copied or extruded may not know their parameter. */
static void locate_inner_nodes(wg_child *child, const curve *along, double *fraction_of) {
    size_t *tags = NULL, count = 0, known = 0, unused;
    double *places = NULL, *parameters = NULL;
    WG_GMSH(child, ModelMeshGetNodes, &tags, &count, &places, &unused, &parameters, &known, 1, along->tag, 0, 1);
    for (size_t n = 0; n < count; n++) {
        int node = wg_lookup_find(&child->node_of_tag, tags[n]);
        const double *at = child->nodes[node].at;
        fraction_of[node] = known == count ? (parameters[n] - along->low) / (along->high - along->low) : 0;
        if (miss(child, along, fraction_of[node], node) <= 1e-12 * (fabs(at[0]) + fabs(at[1])))
            continue;
        double *found = NULL;
        WG_GMSH(child, ModelGetParametrization, 1, along->tag, places + 3 * n, 3, &found, &unused);
        double fraction = (*found - along->low) / (along->high - along->low);
        if (miss(child, along, fraction, node) < miss(child, along, fraction_of[node], node))
            fraction_of[node] = fraction;
    }
}

/* The end of the curve that a point is. A closed curve has it at both, so the side's other node decides. */
static double locate_end(wg_child *child, const curve *along, int node, double other_fraction) {
    double from_low = miss(child, along, 0, node), from_high = miss(child, along, 1, node);
    if (fmax(from_low, from_high) < 1e-4 * miss(child, along, 0.5, node))
        return other_fraction > 0.5;
    return from_high < from_low;
}

static void trace_curve(wg_child *child, int tag, double *fraction_of) {
    int *types;
    size_t **tags, *counts = NULL, **nodes = NULL, *node_counts, blocks = 0;
    WG_GMSH(child, ModelMeshGetElements, &types, &blocks, &tags, &counts, &blocks, &nodes, &node_counts, &blocks, 1,
            tag);
    if (blocks == 0)
        return;
    curve along = curve_of(child, tag);
    locate_inner_nodes(child, &along, fraction_of);
    for (size_t e = 0; e < counts[0]; e++) {
        wg_anchor anchor = {.dimension = 1, .entity = tag};
        for (size_t k = 0; k < 2; k++) {
            anchor.nodes[k] = wg_lookup_find(&child->node_of_tag, nodes[0][2 * e + k]);
            anchor.fractions[k] = fraction_of[anchor.nodes[k]];
        }
        for (int k = 0; k < 2; k++)
            if (child->nodes[anchor.nodes[k]].dimension == 0)
                anchor.fractions[k] = locate_end(child, &along, anchor.nodes[k], anchor.fractions[1 - k]);
        send_trace(child, &along, anchor);
    }
}

void wg_child_trace_mesh(wg_child *child) {
    int count = (int)child->node_of_tag.count;
    double *fraction_of = wg_child_take(child, (size_t)count, sizeof *fraction_of);
    wg_tags curves = wg_child_entities(child, 1);
    for (size_t c = 0; c < curves.count; c++)
        trace_curve(child, curves.at[c], fraction_of);
    for (int n = 0; n < count && child->nodes[n].dimension == 0; n++)
        send_trace(child, NULL, (wg_anchor){.entity = child->nodes[n].entity, .nodes = {n, n}});
}
