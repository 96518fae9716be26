#include "mode/edge_system.h"

#include "base/disjoint.h"

/* Links beyond these are dropped, which keeps the cost linear. */
enum { MOST_LINKS = 8 };

struct wg_edge_row {
    int count, others[MOST_LINKS];
    wg_edge_block blocks[MOST_LINKS];
};

bool wg_edge_system_open(wg_edge_system *system, int edge_count, int mode_count, wg_pool *pool) {
    *system = (wg_edge_system){.pool = pool, .edge_count = edge_count, .mode_count = mode_count};
    if (!WG_TAKE(pool, system->edges, edge_count) || !WG_TAKE(pool, system->clusters, edge_count) ||
        !WG_TAKE(pool, system->residuals, (size_t)edge_count * mode_count))
        return false;
    wg_sets_reset(system->clusters, edge_count);
    return true;
}

/* The row's count if it has no such link. */
static int place_in(const struct wg_edge_row *row, int other) {
    int place = 0;
    while (place < row->count && row->others[place] != other)
        place++;
    return place;
}

static void add_block(wg_edge_block *sum, const wg_edge_block *block) {
    for (int k = 0; k < 4; k++)
        sum->at[k / 2][k % 2] += block->at[k / 2][k % 2];
}

void wg_edge_system_link(wg_edge_system *system, int a, int b, const wg_edge_block blocks[2]) {
    const int pair[2] = {a, b};
    for (int k = 0; k < 2; k++) {
        wg_edge *edge = &system->edges[pair[k]];
        if ((!edge->row && !WG_TAKE(system->pool, edge->row, 1)) || place_in(edge->row, pair[!k]) == MOST_LINKS)
            return;
    }
    for (int k = 0; k < 2; k++) {
        struct wg_edge_row *row = system->edges[pair[k]].row;
        int place = place_in(row, pair[!k]);
        if (place == row->count) {
            row->others[row->count++] = pair[!k];
            row->blocks[place] = (wg_edge_block){0};
        }
        add_block(&row->blocks[place], &blocks[k]);
    }
    wg_sets_join(system->clusters, a, b);
}

static wg_edge_block take_link(struct wg_edge_row *row, int other) {
    int place = place_in(row, other);
    wg_edge_block block = row->blocks[place];
    row->count--;
    row->others[place] = row->others[row->count];
    row->blocks[place] = row->blocks[row->count];
    return block;
}

static wg_edge_block product(const wg_edge_block *a, const wg_edge_block *b) {
    wg_edge_block result;
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            result.at[i][j] = a->at[i][0] * b->at[0][j] + a->at[i][1] * b->at[1][j];
    return result;
}

/* Zero for a singular block, such as that of a number which no edge has. */
static wg_edge_block inverse_of(const wg_edge_block *block) {
    const double complex(*k)[2] = block->at;
    double complex determinant = k[0][0] * k[1][1] - k[0][1] * k[1][0], scale = determinant != 0 ? 1 / determinant : 0;
    return (wg_edge_block){{{scale * k[1][1], -scale * k[0][1]}, {-scale * k[1][0], scale * k[0][0]}}};
}

/* A neighbour n of the edge e that is being eliminated. */
typedef struct {
    int edge;
    wg_edge_block outwards, lower, upper; /* -K_en, K_ne K_ee^-1 and K_ee^-1 K_en */
} neighbour;

static void pass_residuals(wg_edge_system *system, int edge, const neighbour *n) {
    for (int mode = 0; mode < system->mode_count; mode++) {
        double complex(*from)[2] = system->residuals[(size_t)edge * system->mode_count + mode];
        double complex(*to)[2] = system->residuals[(size_t)n->edge * system->mode_count + mode];
        for (int i = 0; i < 2; i++)
            for (int j = 0; j < 2; j++) {
                to[WG_EDGE_RIGHT][i] -= n->lower.at[i][j] * from[WG_EDGE_RIGHT][j];
                to[WG_EDGE_LEFT][i] -= from[WG_EDGE_LEFT][j] * n->upper.at[j][i];
            }
    }
}

/* One step of Gaussian elimination. */
static void pass_on(wg_edge_system *system, int edge, const wg_edge_block *inverse) {
    static const wg_edge_block minus_one = {{{-1, 0}, {0, -1}}};
    const struct wg_edge_row *row = system->edges[edge].row;
    neighbour near[MOST_LINKS];
    for (int a = 0; row && a < row->count; a++) {
        wg_edge *other = &system->edges[row->others[a]];
        wg_edge_block inwards = take_link(other->row, edge);
        near[a] = (neighbour){row->others[a], product(&minus_one, &row->blocks[a]), product(&inwards, inverse),
                              product(inverse, &row->blocks[a])};
        pass_residuals(system, edge, &near[a]);
        wg_edge_block change = product(&near[a].lower, &near[a].outwards);
        add_block(&other->diagonal, &change);
        for (int b = 0; b < a; b++) {
            const wg_edge_block fill[2] = {product(&near[a].lower, &near[b].outwards),
                                           product(&near[b].lower, &near[a].outwards)};
            wg_edge_system_link(system, near[a].edge, near[b].edge, fill);
        }
    }
}

static void eliminate(wg_edge_system *system, int edge, double complex *terms, size_t stride) {
    wg_edge_block inverse = inverse_of(&system->edges[edge].diagonal);
    int first = wg_sets_find(system->clusters, edge);
    system->edges[first].cluster_size++;
    system->edges[edge].eliminated = true;
    for (int mode = 0; mode < system->mode_count; mode++) {
        double complex(*own)[2] = system->residuals[(size_t)edge * system->mode_count + mode];
        for (int k = 0; k < 4; k++)
            terms[first * stride + mode] +=
                own[WG_EDGE_LEFT][k / 2] * inverse.at[k / 2][k % 2] * own[WG_EDGE_RIGHT][k % 2];
    }
    pass_on(system, edge, &inverse);
}

void wg_edge_system_solve(wg_edge_system *system, double complex *terms, size_t stride) {
    /* Those with few links go first, since they make few new ones. */
    for (int most = 2; most <= MOST_LINKS; most++)
        for (int edge = 0; edge < system->edge_count; edge++) {
            const wg_edge *own = &system->edges[edge];
            if (!own->eliminated && (!own->row || own->row->count <= most))
                eliminate(system, edge, terms, stride);
        }
    /* A set is named by its first member, which so gives up the sum last. */
    for (int edge = system->edge_count - 1; edge >= 0; edge--) {
        int first = wg_sets_find(system->clusters, edge);
        for (int mode = 0; mode < system->mode_count; mode++)
            terms[edge * stride + mode] = terms[first * stride + mode] / system->edges[first].cluster_size;
    }
}
