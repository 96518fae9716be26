#include "mesh/periodic.h"

#include "base/error.h"
#include "mesh/refine.h"

#include <math.h>
#include <stdlib.h>

/* Ends match within this part of their rim's length, as in single precision, and of their own side's. */
static const double rim_tolerance = 2e-7, side_tolerance = 1e-3;

typedef struct {
    int side;
    double low, high; /* along the rim */
    double level;     /* across it */
} span;

/* The marked sides on one side of the box, in rising order. */
typedef struct {
    int count;
    span *spans;
    bool rises; /* its sides run from low to high */
} rim;

static int by_start(const void *left, const void *right) {
    const span *a = left, *b = right;
    return (a->low > b->low) - (a->low < b->low);
}

/* The two rims that a shift along `axis` takes into each other. Being counter-clockwise, they run opposite ways. */
static bool find_rims(const wg_grid *grid, unsigned char mark, int axis, wg_pool *pool, rim rims[2]) {
    int room = 0;
    for (int side = 0; side < 3 * grid->cell_count; side++)
        room += grid->marks[side] == mark;
    for (int k = 0; k < 2; k++) {
        rims[k] = (rim){.rises = k};
        if (!WG_TAKE(pool, rims[k].spans, room))
            return false;
    }
    for (int side = 0; side < 3 * grid->cell_count; side++) {
        if (grid->marks[side] != mark)
            continue;
        double corners[3][2];
        wg_grid_corners(grid, side / 3, corners);
        const double *from = corners[side % 3], *to = corners[wg_next_side(side) % 3];
        double start = from[1 - axis], end = to[1 - axis];
        rim *own = &rims[end > start];
        if (fabs(end - start) > fabs(to[axis] - from[axis]))
            own->spans[own->count++] = (span){side, fmin(start, end), fmax(start, end), from[axis]};
    }
    for (int k = 0; k < 2; k++)
        qsort(rims[k].spans, (size_t)rims[k].count, sizeof(span), by_start);
    return true;
}

static double slack_of(const rim *own, const span *s) {
    double length = own->spans[own->count - 1].high - own->spans[0].low;
    return fmin(rim_tolerance * length, side_tolerance * (s->high - s->low));
}

/* Moves the node where a side starts along its rim, unless that would change the guide or squash a triangle. Each cell
 * must still be a whole root. */
static void slide_node(wg_grid *grid, int first, int along, double to) {
    for (int pass = 0; pass < 2; pass++)
        for (int side = first; side >= 0;) {
            wg_root *root = &grid->roots[grid->cells[side / 3].root];
            double *node = root->corners[side % 3];
            const double *b = root->corners[(side + 1) % 3], *c = root->corners[(side + 2) % 3];
            double area = wg_turn(node, b, c);
            double change = (to - node[along]) * (b[1 - along] - c[1 - along]);
            int arriving = wg_next_side(wg_next_side(side));
            bool on_wall = grid->across[arriving] < 0 && grid->marks[arriving] != grid->marks[first];
            if (pass == 1)
                node[along] = to;
            else if (on_wall || root->patch != wg_root_of(grid, first / 3)->patch || fabs(change) > area / 2)
                return;
            side = grid->across[arriving];
        }
}

/* A cut very near a node would leave a sliver, so such a node goes to meet the one opposite. */
static void slide_to_match(wg_grid *grid, const rim *own, const rim *other, int axis) {
    for (int k = 1, near = 1; k < own->count && other->count > 1; k++) {
        const span *below = &own->spans[k - 1], *above = &own->spans[k];
        while (near + 1 < other->count && other->spans[near].high - above->low < above->low - other->spans[near].low)
            near++;
        const span *facing = &other->spans[near];
        double room = fmin(fmin(above->high - above->low, below->high - below->low),
                           fmin(facing->high - facing->low, facing[-1].high - facing[-1].low));
        if (above->low - below->high <= slack_of(own, above) && fabs(facing->low - above->low) < 0.5 * room)
            slide_node(grid, own->rises ? above->side : below->side, 1 - axis, facing->low);
    }
}

/* Cuts each side at the middle one of the nodes that face its inside. Returns whether there was any. */
static bool cut_to_match(const rim *own, const rim *other, double *cuts) {
    bool any = false;
    for (int k = 0, first = 0; k < own->count; k++) {
        const span *s = &own->spans[k];
        double slack = slack_of(own, s);
        while (first < other->count && other->spans[first].low <= s->low + slack)
            first++;
        int end = first;
        while (end < other->count && other->spans[end].low < s->high - slack)
            end++;
        if (end == first)
            continue;
        double place = (other->spans[(first + end) / 2].low - s->low) / (s->high - s->low);
        cuts[s->side] = own->rises ? place : 1 - place;
        any = true;
    }
    return any;
}

static wgmode_status refuse_gap(const rim rims[2], int index, int axis, wgmode_error *error) {
    /* Of two sides that should match, the odd part is in the one that starts sooner, or else ends later. */
    int odd = index == rims[0].count;
    if (index < rims[0].count && index < rims[1].count) {
        const span *a = &rims[0].spans[index], *b = &rims[1].spans[index];
        odd = fabs(a->low - b->low) > fabs(a->high - b->high) ? b->low < a->low : b->high > a->high;
    }
    const char *names = "xy";
    const span *s = &rims[odd].spans[index];
    return WG_FAIL(error, WGMODE_BAD_INPUT,
                   "--periodic %c: the edge at %c = %.6g um, from %c = %.6g to %.6g um, has none opposite to it. Both "
                   "sides of the cell must cover the same stretch, and a hole that one cuts must go on at the other",
                   names[axis], names[axis], s->level, names[1 - axis], s->low, s->high);
}

static wgmode_status glue(wg_grid *grid, const rim rims[2], int axis, wgmode_error *error) {
    for (int k = 0; k < rims[0].count || k < rims[1].count; k++) {
        if (k == rims[0].count || k == rims[1].count)
            return refuse_gap(rims, k, axis, error);
        const span *a = &rims[0].spans[k], *b = &rims[1].spans[k];
        double length = rims[0].spans[rims[0].count - 1].high - rims[0].spans[0].low;
        if (fmax(fabs(a->low - b->low), fabs(a->high - b->high)) > 2 * rim_tolerance * length)
            return refuse_gap(rims, k, axis, error);
        grid->across[a->side] = b->side;
        grid->across[b->side] = a->side;
        grid->marks[a->side] = grid->marks[b->side] = 0;
    }
    return WGMODE_OK;
}

static wgmode_status join_along(wg_grid *grid, unsigned char mark, int axis, wg_pool *pool, wg_pool *scratch,
                                wgmode_error *error) {
    for (;;) {
        rim rims[2];
        double *cuts;
        wg_refinement fine;
        if (!find_rims(grid, mark, axis, scratch, rims) || !WG_TAKE(scratch, cuts, 3 * (size_t)grid->cell_count))
            return WG_NO_MEMORY(error);
        bool cut = cut_to_match(&rims[0], &rims[1], cuts);
        cut |= cut_to_match(&rims[1], &rims[0], cuts);
        if (!cut)
            return glue(grid, rims, axis, error);
        if (!wg_refine(grid, cuts, pool, &fine))
            return WG_NO_MEMORY(error);
        *grid = fine.grid;
    }
}

wgmode_status wg_grid_join_opposites(wg_grid *grid, unsigned char mark, wg_pool *pool, wgmode_error *error) {
    wg_pool scratch = {0};
    wgmode_status status = WGMODE_OK;
    for (int k = 0; k < 4 && status == WGMODE_OK; k++) {
        rim rims[2];
        if (find_rims(grid, mark, k / 2, &scratch, rims))
            slide_to_match(grid, &rims[k % 2], &rims[1 - k % 2], k / 2);
        else
            status = WG_NO_MEMORY(error);
    }
    for (int axis = 0; axis < 2 && status == WGMODE_OK; axis++)
        status = join_along(grid, mark, axis, pool, &scratch, error);
    wg_pool_release(&scratch);
    WG_TRY(status);
    return wg_grid_find_vertices(grid, pool) ? WGMODE_OK : WG_NO_MEMORY(error);
}
