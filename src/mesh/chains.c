#include "mesh/chains.h"

#include <string.h>

enum { MAX_JUNCTION = 16 }; /* links at one node that are considered for joining */
static const double SIMILAR_LENGTH = 2;

/* End 2 k is where link k starts, and 2 k + 1 where it stops. */
typedef struct {
    wg_link *links;
    int count;
    int *partner; /* [2 count]: the end that continues it, or -1 */
} network;

static double angle_between(const double *a, const double *b, const double *c) {
    return atan2(wg_turn(a, b, c), (b[0] - a[0]) * (c[0] - b[0]) + (b[1] - a[1]) * (c[1] - b[1]));
}

double wg_chain_turn(const wg_mesh_builder *builder, const wg_chain *chain, int k) {
    const wg_link *before = wg_link_at(chain, k - 1), *after = wg_link_at(chain, k);
    if (!before || !after)
        return 0;
    double turn = angle_between(before->from, after->from, after->to);
    double length = fmin(wg_link_length(before), wg_link_length(after));
    return fabs(turn) * length > 2 * wg_mesh_builder_noise(builder, length) ? turn : 0;
}

bool wg_chain_is_smooth(const wg_mesh_builder *builder, const wg_chain *chain, int k, double sharpest) {
    double turn = fabs(wg_chain_turn(builder, chain, k));
    if (turn == 0 || turn > sharpest)
        return false;
    double ratio = wg_link_length(wg_link_at(chain, k - 1)) / wg_link_length(wg_link_at(chain, k));
    return ratio < SIMILAR_LENGTH && ratio > 1 / SIMILAR_LENGTH;
}

int wg_chain_curve_end(const wg_chain *chain, int first) {
    int curve = chain->links[first].curve, end = first + 1;
    while (curve >= 0 && end < chain->count && chain->links[end].curve == curve)
        end++;
    return end;
}

bool wg_chain_is_bent(const wg_mesh_builder *builder, const wg_chain *chain, int first, int end) {
    for (int k = first; k < end; k++)
        if (chain->links[k].drawn || (k > first && wg_chain_turn(builder, chain, k) != 0))
            return true;
    return false;
}

/* ---- Links ---- */

static void curve_from_nodes(const wg_raw_node *a, const wg_raw_node *b, wg_link *link) {
    if (a->dimension < 0 || a->dimension > 1 || b->dimension < 0 || b->dimension > 1)
        return;
    if (a->dimension == b->dimension && (a->dimension == 1) != (a->entity == b->entity))
        return; /* two curves with no point between them, or one point in two places */
    int tag = a->dimension == 1 ? a->entity : b->entity;
    link->curve = a->dimension + b->dimension == 0 ? WG_OWN_CURVE : tag >= 0 ? tag : WG_NO_CURVE;
    link->certain = true;
}

static void curves_from_lines(const wg_mesh_builder *builder, const int *link_of, wg_link *links) {
    const wg_raw_mesh *raw = builder->raw;
    for (int e = 0; !raw->from_arrays && e < raw->elements.count; e++) {
        const wg_raw_element *element = &raw->elements.at[e];
        int tag = raw->entities.at[element->entity].tag;
        if (element->shape->dimension != 1 || tag <= 0)
            continue;
        const int *nodes = wg_raw_nodes_of(raw, element);
        for (int k = 0; k < 2; k++) {
            int side = wg_lookup_find(&builder->side_of,
                                      wg_lookup_pair(builder->node_of[nodes[k]], builder->node_of[nodes[1 - k]]));
            if (side >= 0 && link_of[side] >= 0 && !links[link_of[side]].certain)
                links[link_of[side]].curve = tag;
        }
    }
}

static bool find_links(wg_mesh_builder *builder, network *net) {
    const wgmode_mesh *mesh = builder->mesh;
    int sides = 3 * mesh->triangle_count, *link_of, *raw_node;
    bool *is_border = wg_mesh_borders(mesh, &builder->scratch);
    if (!is_border || !WG_TAKE(&builder->scratch, link_of, sides) ||
        !WG_TAKE(&builder->scratch, raw_node, mesh->node_count))
        return false;
    for (int side = 0; side < sides; side++)
        link_of[side] = is_border[side] && wg_side_leads(mesh, side) ? net->count++ : -1;
    if (!WG_TAKE(&builder->scratch, net->links, net->count))
        return false;
    for (int n = 0; n < builder->raw->nodes.count; n++)
        if (builder->node_of[n] >= 0)
            raw_node[builder->node_of[n]] = n;
    for (int side = 0; side < sides; side++) {
        if (link_of[side] < 0)
            continue;
        int a = wg_side_node(mesh, side, 0), b = wg_side_node(mesh, side, 1);
        wg_link *link = &net->links[link_of[side]];
        *link = (wg_link){.side = side, .curve = WG_NO_CURVE, .from = mesh->nodes[a], .to = mesh->nodes[b], .arc = -1};
        if (mesh->drawn.bulges && mesh->drawn.bulges[side].terms > 0)
            link->drawn = &mesh->drawn.bulges[side];
        curve_from_nodes(&builder->raw->nodes.at[raw_node[a]], &builder->raw->nodes.at[raw_node[b]], link);
    }
    curves_from_lines(builder, link_of, net->links);
    return true;
}

/* ---- Junctions ---- */

/* Links of one curve come before all others, and then those that turn least. */
static double cost_of_joining(const network *net, int one, int other) {
    const wg_link *a = &net->links[one / 2], *b = &net->links[other / 2];
    double turn = angle_between(one % 2 ? a->from : a->to, one % 2 ? a->to : a->from, other % 2 ? b->from : b->to);
    return fabs(turn) + (a->curve >= 0 && a->curve == b->curve ? 0 : M_PI);
}

static void join_ends(network *net, int *ends, int count) {
    for (; count >= 2; count -= 2) {
        int first = 0, second = 1;
        double least = INFINITY;
        for (int i = 0; count > 2 && i < count; i++)
            for (int j = i + 1; j < count; j++) {
                double cost = cost_of_joining(net, ends[i], ends[j]);
                if (cost < least)
                    least = cost, first = i, second = j;
            }
        net->partner[ends[first]] = ends[second];
        net->partner[ends[second]] = ends[first];
        ends[second] = ends[count - 1];
        ends[first] = ends[count - 2];
    }
}

static bool join_links(wg_mesh_builder *builder, network *net) {
    const wgmode_mesh *mesh = builder->mesh;
    int *last, *earlier; /* lists of the ends at each node, counted from 1 */
    if (!WG_TAKE(&builder->scratch, last, mesh->node_count) || !WG_TAKE(&builder->scratch, earlier, 2 * net->count) ||
        !WG_TAKE(&builder->scratch, net->partner, 2 * net->count))
        return false;
    for (int end = 0; end < 2 * net->count; end++) {
        int node = wg_side_node(mesh, net->links[end / 2].side, end % 2);
        net->partner[end] = -1;
        earlier[end] = last[node];
        last[node] = end + 1;
    }
    for (int node = 0; node < mesh->node_count; node++) {
        int ends[MAX_JUNCTION], count = 0;
        for (int next = last[node]; next > 0 && count < MAX_JUNCTION; next = earlier[next - 1])
            ends[count++] = next - 1;
        join_ends(net, ends, count);
    }
    return true;
}

/* ---- Chains ---- */

static wg_chain follow(const network *net, int start, bool *used, wg_link *room) {
    wg_chain chain = {.links = room};
    int end = start;
    for (; end >= 0 && !used[end / 2]; end = net->partner[end ^ 1]) {
        wg_link link = net->links[end / 2];
        used[end / 2] = true;
        if (end % 2) {
            link.reversed = true;
            link.from = net->links[end / 2].to;
            link.to = net->links[end / 2].from;
        }
        room[chain.count++] = link;
    }
    chain.closed = end == start;
    return chain;
}

/* Starts a closed chain where an arc is least likely to run through. */
static void choose_start(const wg_mesh_builder *builder, wg_chain *chain, wg_link *spare) {
    int start = 0;
    double best = -1;
    for (int k = 0; k < chain->count; k++) {
        const wg_link *before = wg_link_at(chain, k - 1), *link = &chain->links[k];
        double score = 8 * (before->curve != link->curve) + 4 * (!before->drawn != !link->drawn) +
                       2 * !wg_chain_is_smooth(builder, chain, k, WG_GENTLE_TURN) +
                       fabs(wg_chain_turn(builder, chain, k + 1) - wg_chain_turn(builder, chain, k - 1)) / M_PI;
        if (score > best)
            best = score, start = k;
    }
    for (int k = 0; k < chain->count; k++)
        spare[k] = *wg_link_at(chain, start + k);
    memcpy(chain->links, spare, (size_t)chain->count * sizeof *spare);
}

bool wg_find_chains(wg_mesh_builder *builder, wg_chains *chains) {
    network net = {0};
    wg_pool *pool = &builder->scratch;
    wg_link *room, *spare;
    bool *used;
    *chains = (wg_chains){0};
    if (!find_links(builder, &net) || !join_links(builder, &net) || !WG_TAKE(pool, room, net.count) ||
        !WG_TAKE(pool, spare, net.count) || !WG_TAKE(pool, used, net.count) || !WG_TAKE(pool, chains->at, net.count))
        return false;
    for (int loops = 0; loops < 2; loops++) /* open chains first, from their loose ends */
        for (int end = 0; end < 2 * net.count; end++) {
            if (used[end / 2] || (!loops && net.partner[end] >= 0))
                continue;
            wg_chain *chain = &chains->at[chains->count++];
            *chain = follow(&net, end, used, room + chains->link_count);
            chains->link_count += chain->count;
            if (chain->closed)
                choose_start(builder, chain, spare);
        }
    return true;
}
