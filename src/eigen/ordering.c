/* Nested dissection (George, 1973) by straight cuts, down to pieces that minimum degree orders better. */
#include "eigen/ordering.h"

#include <amd.h>
#include <camd.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DIRECTIONS = 4, SMALL_PIECE = 100, SMALL_GRAPH = 400 };
enum { BEFORE, BEYOND, SEPARATOR, SIDES };

/* A piece of the graph is the same range in each of the lists. */
typedef struct {
    const wg_graph *graph;
    int *lists[DIRECTIONS]; /* of the nodes, as they lie along each direction */
    int *place;             /* [node]: in the list last looked at; -1 once it is in a separator */
    int *work;              /* [count] */
    unsigned char *side;    /* [node] */
    int *stage, stages;     /* [node]: its piece or separator, in the order of their elimination */
} dissection;

typedef struct {
    double cost;
    int direction, at;
} cut;

typedef struct {
    double along;
    int node;
} projection;

static int by_position(const void *left, const void *right) {
    const projection *a = left, *b = right;
    return a->along != b->along ? (a->along < b->along ? -1 : 1) : a->node - b->node;
}

static bool sort_lists(dissection *d, const double (*positions)[2], wg_pool *pool) {
    static const double normals[DIRECTIONS][2] = {{1, 0}, {0, 1}, {1, 1}, {1, -1}};
    int count = d->graph->count;
    projection *sorted;
    if (!WG_TAKE(pool, sorted, count))
        return false;
    for (int direction = 0; direction < DIRECTIONS; direction++) {
        const double *normal = normals[direction];
        if (!WG_TAKE(pool, d->lists[direction], count))
            return false;
        for (int node = 0; node < count; node++)
            sorted[node] = (projection){normal[0] * positions[node][0] + normal[1] * positions[node][1], node};
        qsort(sorted, (size_t)count, sizeof *sorted, by_position);
        for (int k = 0; k < count; k++)
            d->lists[direction][k] = sorted[k].node;
    }
    return true;
}

static void note_places(dissection *d, int direction, int begin, int end) {
    for (int k = begin; k < end; k++)
        d->place[d->lists[direction][k]] = k;
}

static int furthest_neighbour(const dissection *d, int node) {
    int furthest = 0;
    for (int k = d->graph->starts[node]; k < d->graph->starts[node + 1]; k++) {
        int place = d->place[d->graph->neighbours[k]];
        furthest = place > furthest ? place : furthest;
    }
    return furthest;
}

/* The separator of a cut is the nodes before it that have a neighbour beyond. Its cost is its size over the product of
 * the sizes that it leaves, each of which must be over an eighth of the piece. */
static void try_cuts(dissection *d, int direction, int begin, int end, cut *best) {
    int *leaving = d->work, separator = 0, least = (end - begin) / 8;
    note_places(d, direction, begin, end);
    memset(leaving + begin, 0, (end - begin) * sizeof *leaving);
    for (int at = begin + 1; at < end - least; at++) {
        leaving[furthest_neighbour(d, d->lists[direction][at - 1])]++;
        separator += 1 - leaving[at - 1];
        int before = at - begin - separator;
        double product = (double)before * (end - at);
        if (before > least && separator < best->cost * product)
            *best = (cut){separator / product, direction, at};
    }
}

/* Rearranges the piece by sides, and gives where each starts. */
static void split(dissection *d, cut chosen, int begin, int end, int starts[SIDES]) {
    note_places(d, chosen.direction, begin, end);
    starts[BEFORE] = starts[BEYOND] = begin;
    for (int k = begin; k < end; k++) {
        int node = d->lists[chosen.direction][k];
        d->side[node] = k >= chosen.at ? BEYOND : furthest_neighbour(d, node) < chosen.at ? BEFORE : SEPARATOR;
        starts[BEYOND] += d->side[node] == BEFORE;
    }
    starts[SEPARATOR] = starts[BEYOND] + end - chosen.at;
    for (int direction = 0; direction < DIRECTIONS; direction++) {
        int *list = d->lists[direction], next[SIDES] = {starts[BEFORE], starts[BEYOND], starts[SEPARATOR]};
        for (int k = begin; k < end; k++)
            d->work[next[d->side[list[k]]]++] = list[k];
        memcpy(list + begin, d->work + begin, (end - begin) * sizeof *list);
    }
    for (int k = starts[SEPARATOR]; k < end; k++)
        d->place[d->lists[0][k]] = -1;
}

static void dissect(dissection *d, int begin, int end) { // NOLINT(misc-no-recursion): the depth is logarithmic
    cut best = {.cost = INFINITY};
    for (int direction = 0; direction < DIRECTIONS && end - begin > SMALL_PIECE; direction++)
        try_cuts(d, direction, begin, end, &best);
    if (best.cost < INFINITY) {
        int starts[SIDES];
        split(d, best, begin, end, starts);
        dissect(d, starts[BEFORE], starts[BEYOND]);
        dissect(d, starts[BEYOND], starts[SEPARATOR]);
        begin = starts[SEPARATOR];
    }
    for (int k = begin; k < end; k++)
        d->stage[d->lists[0][k]] = d->stages;
    d->stages += begin < end;
}

bool wg_order_graph(const wg_graph *graph, const double (*positions)[2], int *order) {
    int count = graph->count;
    dissection d = {.graph = graph};
    if (count <= SMALL_GRAPH)
        return amd_order(count, graph->starts, graph->neighbours, order, NULL, NULL) == AMD_OK;
    wg_pool pool = {0};
    bool done = sort_lists(&d, positions, &pool) && WG_TAKE(&pool, d.place, count) && WG_TAKE(&pool, d.work, count) &&
                WG_TAKE(&pool, d.side, count) && WG_TAKE(&pool, d.stage, count);
    if (done) {
        dissect(&d, 0, count);
        done = camd_order(count, graph->starts, graph->neighbours, order, NULL, NULL, d.stage) == CAMD_OK;
    }
    wg_pool_release(&pool);
    return done;
}
