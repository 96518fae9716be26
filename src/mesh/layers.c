#include "mesh/layers.h"

#include "base/error.h"
#include "mesh/outline.h"

#include <math.h>
#include <string.h>

enum { MOST_LAYERS = 14 };
/* Depths grow geometrically, so that one stack serves waves of every transverse wavenumber. */
static const double growth = 2.5;

typedef struct {
    wg_grid *grid;
    const wg_layers *layers;
    int count;
    double depths[MOST_LAYERS + 1];
    double squeeze[2];             /* of x towards each limit */
    int (*spokes)[MOST_LAYERS][2]; /* [strip][layer][end]: the sides that run outwards */
} stack;

/* The first layer is about as deep as a curved side bulges, or deeper. */
static void choose_depths(stack *s, const wg_outline *outline) {
    double first = s->layers->first, total = s->layers->total;
    for (int k = 0; k < outline->count; k++) {
        const wg_strip *strip = &outline->strips[k];
        double length = hypot(strip->feet[1][0] - strip->feet[0][0], strip->feet[1][1] - strip->feet[0][1]);
        first = fmax(first, length * fabs(remainder(strip->angles[1] - strip->angles[0], 2 * M_PI)) / 2);
    }
    total = fmax(total, first);
    s->count = (int)fmin(ceil(log(1 + (growth - 1) * total / first) / log(growth)), MOST_LAYERS);
    for (int layer = 0; layer <= s->count; layer++)
        s->depths[layer] = total * (pow(growth, layer) - 1) / (pow(growth, s->count) - 1);
    for (int limit = 0; limit < 2; limit++) {
        s->squeeze[limit] = 1;
        for (int k = 0; k < 2 * outline->count; k++) {
            const wg_strip *strip = &outline->strips[k / 2];
            double run = total * creal(s->layers->turn) * cos(strip->angles[k % 2]);
            if (limit ? run > 0 : run < 0)
                s->squeeze[limit] = fmin(s->squeeze[limit], (s->layers->x_limits[limit] - strip->feet[k % 2][0]) / run);
        }
    }
}

/* A corner is {end of the strip, level}. Its real place stays on the outline, and its offset does the rest. */
static int add_cell(stack *s, const wg_strip *strip, const int corners[3][2], int order, wg_pool *pool) {
    wg_grid *grid = s->grid;
    wg_root *root = &grid->roots[grid->root_count];
    *root = (wg_root){.patch = strip->patch};
    grid->cells[grid->cell_count] =
        (wg_cell){.root = grid->root_count++, .order = order, .corners = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    for (int k = 0; k < 3 && (root->offsets || WG_TAKE(pool, root->offsets, 3)); k++) {
        double angle = strip->angles[corners[k][0]];
        double complex depth = s->depths[corners[k][1]] * s->layers->turn;
        memcpy(root->corners[k], strip->feet[corners[k][0]], sizeof root->corners[k]);
        root->offsets[k][0] = depth * cos(angle) * s->squeeze[cos(angle) > 0];
        root->offsets[k][1] = depth * sin(angle);
    }
    return 3 * grid->cell_count++;
}

static void glue(wg_grid *grid, int a, int b) {
    grid->across[a] = b;
    grid->across[b] = a;
    grid->marks[a] = grid->marks[b] = 0;
}

static void make_wall(wg_grid *grid, int side, unsigned char mark) {
    grid->across[side] = -1;
    grid->marks[side] = mark;
}

/* The bulge of one of the outline's sides, or null if that is straight. */
static const wg_bulge *bulge_of(const wg_grid *grid, int side) {
    const wg_cell *cell = &grid->cells[side / 3];
    const wg_bulge *bulges = grid->roots[cell->root].bulges;
    for (int k = 0; k < 3 && bulges; k++)
        if (cell->corners[side % 3][k] == 1 && cell->corners[(side + 1) % 3][(k + 1) % 3] == 1 && bulges[k].terms > 0)
            return &bulges[k];
    return NULL;
}

/* Every side that crosses a strip bulges as the outline does: a thin layer would else fold over. Side 0 of the last
 * root runs against the outline, so that g(t) becomes g(-t), and side `along` runs with it. */
static void copy_bulge(wg_grid *grid, const wg_bulge *bulge, int along, wg_pool *pool) {
    wg_root *root = &grid->roots[grid->root_count - 1];
    if (bulge && WG_TAKE(pool, root->bulges, 3) && wg_bulge_copy(bulge, true, 0, pool, &root->bulges[0]))
        root->bulges[along] = *bulge;
}

/* Two triangles a layer, but one at the tip of a fan. */
static void stack_strip(stack *s, const wg_strip *strip, int spokes[MOST_LAYERS][2], wg_pool *pool) {
    wg_grid *grid = s->grid;
    int below = strip->side, order = grid->cells[0].order;
    const wg_bulge *bulge = below < 0 ? NULL : bulge_of(grid, below);
    for (int layer = 0; layer < s->count; layer++) {
        int inner =
            below < 0 ? -1 : add_cell(s, strip, (const int[3][2]){{1, layer}, {0, layer}, {0, layer + 1}}, order, pool);
        copy_bulge(grid, bulge, 2, pool);
        int outer = add_cell(s, strip, (const int[3][2]){{1, layer}, {0, layer + 1}, {1, layer + 1}}, order, pool);
        copy_bulge(grid, bulge, 1, pool);
        if (inner >= 0) {
            glue(grid, below, inner);
            glue(grid, inner + 2, outer);
        }
        spokes[layer][0] = inner >= 0 ? inner + 1 : outer;
        spokes[layer][1] = outer + 2;
        below = outer + 1;
    }
    make_wall(grid, below, s->layers->wall);
}

static void join_strips(stack *s, const wg_outline *outline) {
    for (int k = 0; k < outline->count; k++)
        for (int end = 0; end < 2; end++)
            for (int layer = 0; layer < s->count; layer++) {
                const wg_strip *strip = &outline->strips[k];
                if (strip->neighbours[end] >= 0) {
                    glue(s->grid, s->spokes[k][layer][end], s->spokes[strip->neighbours[end]][layer][!end]);
                    continue;
                }
                unsigned char mark = s->grid->marks[strip->walls[end]];
                make_wall(s->grid, s->spokes[k][layer][end], mark == s->layers->unset ? s->layers->wall : mark);
            }
}

wgmode_status wg_add_layers(wg_grid *grid, const wg_layers *layers, wg_pool *pool, wg_remarks *warnings,
                            wgmode_error *error) {
    wg_outline outline;
    WG_TRY(wg_outline_trace(grid, layers->open, pool, &outline, warnings, error));
    if (outline.count == 0)
        return WGMODE_OK;
    stack s = {.grid = grid, .layers = layers};
    choose_depths(&s, &outline);
    size_t roots = (size_t)grid->root_count, cells = (size_t)grid->cell_count;
    size_t more = 2 * (size_t)s.count * outline.count;
    grid->roots = wg_pool_enlarge(pool, grid->roots, roots, roots + more, sizeof *grid->roots);
    grid->cells = wg_pool_enlarge(pool, grid->cells, cells, cells + more, sizeof *grid->cells);
    grid->across = wg_pool_enlarge(pool, grid->across, 3 * cells, 3 * (cells + more), sizeof *grid->across);
    grid->marks = wg_pool_enlarge(pool, grid->marks, 3 * cells, 3 * (cells + more), sizeof *grid->marks);
    if (!grid->roots || !grid->cells || !grid->across || !grid->marks || !WG_TAKE(pool, s.spokes, outline.count))
        return WG_NO_MEMORY(error);
    for (int k = 0; k < outline.count; k++)
        stack_strip(&s, &outline.strips[k], s.spokes[k], pool);
    join_strips(&s, &outline);
    grid->added_roots = grid->root_count - (int)roots;
    return !pool->failed && wg_grid_find_vertices(grid, pool) ? WGMODE_OK : WG_NO_MEMORY(error);
}
