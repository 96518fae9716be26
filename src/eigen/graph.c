#include "eigen/graph.h"

#include <string.h>

/* Its "neighbours" are the cliques that each node is in. */
static bool find_uses(int count, const wg_cliques *cliques, wg_pool *pool, wg_graph *uses) {
    uses->count = count;
    if (!WG_TAKE(pool, uses->starts, count + 2))
        return false;
    for (int k = 0; k < cliques->count * cliques->width; k++)
        if (cliques->members[k] >= 0)
            uses->starts[cliques->members[k] + 2]++;
    for (int node = 0; node < count; node++)
        uses->starts[node + 2] += uses->starts[node + 1];
    if (!WG_TAKE(pool, uses->neighbours, uses->starts[count + 1]))
        return false;
    const int *member = cliques->members;
    for (int clique = 0; clique < cliques->count; clique++)
        for (int k = 0; k < cliques->width; k++, member++)
            if (*member >= 0)
                uses->neighbours[uses->starts[*member + 1]++] = clique;
    return true;
}

/* In any order. `seen_from` has room for the node -1. */
static void list_neighbours(const wg_cliques *cliques, const wg_graph *uses, int *seen_from, int *starts, int *listed) {
    int total = 0;
    memset(seen_from, -1, uses->count * sizeof *seen_from);
    for (int node = 0; node < uses->count; node++) {
        seen_from[-1] = node;
        for (int use = uses->starts[node]; use < uses->starts[node + 1]; use++) {
            const int *members = cliques->members + (size_t)cliques->width * uses->neighbours[use];
            for (int k = 0; k < cliques->width; k++) {
                listed[total] = members[k];
                total += seen_from[members[k]] != node;
                seen_from[members[k]] = node;
            }
        }
        starts[node + 1] = total;
    }
}

bool wg_graph_create(int count, const wg_cliques *cliques, wg_pool *pool, wg_graph *graph) {
    wg_pool scratch = {0};
    wg_graph uses;
    int *marks, *listed;
    graph->count = count;
    bool done = find_uses(count, cliques, &scratch, &uses) && WG_TAKE(&scratch, marks, count + 1) &&
                WG_TAKE(&scratch, listed, (size_t)uses.starts[count] * cliques->width + 1) &&
                WG_TAKE(pool, graph->starts, count + 1);
    if (done) {
        list_neighbours(cliques, &uses, marks + 1, graph->starts, listed);
        done = WG_TAKE(pool, graph->neighbours, graph->starts[count]);
    }
    /* The graph is its own transpose, and transposing sorts. */
    if (done)
        memcpy(marks, graph->starts, count * sizeof *marks);
    for (int node = 0; done && node < count; node++)
        for (int k = graph->starts[node]; k < graph->starts[node + 1]; k++)
            graph->neighbours[marks[listed[k]]++] = node;
    wg_pool_release(&scratch);
    return done;
}
