#include "mesh/outline.h"

#include "base/error.h"

#include <math.h>
#include <string.h>

/* All in radians. */
static const double sharp_turn = 0.55, concave_turn = -0.05, steepest_slant = 1.2, widest_sector = 0.8;
enum { START, END, MOST_SECTORS = 4 };

typedef struct {
    const wg_grid *grid;
    wg_outline *outline;
    double (*slants)[2]; /* [strip]: from the normal to the line that the layers should follow; NaN for none */
} tracing;

static double wrapped(double angle) {
    return remainder(angle, 2 * M_PI);
}

/* The direction of a side at one of its ends. */
static double heading(const wg_grid *grid, int side, int end, double position[2]) {
    int from = side % 3, to = (from + 1) % 3, at = end ? to : from;
    wg_place place = wg_grid_place(grid, side / 3, (const double[]){at == 0, at == 1, at == 2});
    double along[2];
    for (int i = 0; i < 2; i++) {
        const double corners[3] = {0, creal(place.jacobian[i][0]), creal(place.jacobian[i][1])};
        along[i] = corners[to] - corners[from];
        if (position)
            position[i] = place.position[i];
    }
    return atan2(along[1], along[0]);
}

/* The next side of the outline beyond one end. `interface` gets a side that parts two patches there, else -1. */
static int side_beyond(const wg_grid *grid, int side, int end, int *interface) {
    *interface = -1;
    for (;;) {
        int next = end ? wg_next_side(side) : wg_next_side(wg_next_side(side));
        side = grid->across[next];
        if (side < 0)
            return next;
        if (wg_root_of(grid, side / 3)->patch != wg_root_of(grid, next / 3)->patch)
            *interface = next;
    }
}

/* `line` is a side that leaves the given end of a strip, or that arrives at its start. */
static double slant_of(const tracing *t, int strip, int end, int line) {
    double outwards = end == END ? heading(t->grid, line, START, NULL) + M_PI : heading(t->grid, line, END, NULL);
    double slant = wrapped(outwards - t->outline->strips[strip].angles[end]);
    return fabs(slant) < steepest_slant ? slant : 0;
}

static void link_strips(wg_outline *outline, int before, int after) {
    outline->strips[before].neighbours[END] = after;
    outline->strips[after].neighbours[START] = before;
}

static void add_fan(tracing *t, int before, int after, double turn) {
    wg_outline *outline = t->outline;
    const wg_strip *first = &outline->strips[before];
    int sectors = turn > 2 * widest_sector ? MOST_SECTORS : 2;
    t->slants[before][END] = t->slants[after][START] = 0;
    for (int k = 0; k < sectors; k++) {
        int index = outline->count++;
        wg_strip *sector = &outline->strips[index];
        *sector = (wg_strip){.side = -1, .patch = 2 * k < sectors ? first->patch : outline->strips[after].patch};
        for (int end = 0; end < 2; end++) {
            memcpy(sector->feet[end], first->feet[END], sizeof first->feet[END]);
            sector->angles[end] = first->angles[END] + turn * (k + end) / sectors;
        }
        link_strips(outline, before, index);
        before = index;
    }
    link_strips(outline, before, after);
}

static wgmode_status join(tracing *t, int before, int after, int interface, wgmode_error *error) {
    wg_strip *a = &t->outline->strips[before], *b = &t->outline->strips[after];
    double turn = wrapped(b->angles[START] - a->angles[END]);
    if (turn < concave_turn || wrapped(a->angles[END] - a->angles[START]) < concave_turn)
        return WG_FAIL(
            error, WGMODE_BAD_INPUT,
            "the open wall is not convex at (%.6g, %.6g) um. Open walls need a rectangular, round or other convex "
            "outline; give a hole or a notch its own wall with --pec",
            a->feet[END][0], a->feet[END][1]);
    if (turn > sharp_turn) {
        add_fan(t, before, after, turn);
        return WGMODE_OK;
    }
    a->angles[END] += turn / 2;
    b->angles[START] -= turn / 2;
    link_strips(t->outline, before, after);
    t->slants[before][END] = t->slants[after][START] = interface >= 0 ? slant_of(t, before, END, interface) : NAN;
    return WGMODE_OK;
}

static double own_turn(const wg_strip *strip) {
    return wrapped(strip->angles[END] - strip->angles[START]);
}

/* Fills in the slants from a strip that has one at its start to the next that has, in step with the turning. */
static void spread_slant(tracing *t, int first) {
    const wg_strip *strips = t->outline->strips;
    double total = 0, passed = 0;
    int last = first;
    for (;; last = strips[last].neighbours[END]) {
        total += fabs(own_turn(&strips[last])) + 1e-12;
        if (!isnan(t->slants[last][END]))
            break;
    }
    for (int k = first; k != last; k = strips[k].neighbours[END]) {
        passed += fabs(own_turn(&strips[k])) + 1e-12;
        t->slants[k][END] = t->slants[strips[k].neighbours[END]][START] =
            t->slants[first][START] + passed / total * (t->slants[last][END] - t->slants[first][START]);
    }
}

/* Directions that converge would cross, so then all keep to the normals. */
static void follow_interfaces(tracing *t, wg_pool *pool, wg_remarks *warnings) {
    wg_outline *outline = t->outline;
    for (int k = 0; k < outline->count; k++)
        if (!isnan(t->slants[k][START]))
            spread_slant(t, k);
    for (int k = 0; k < outline->count; k++) {
        double turn = own_turn(&outline->strips[k]);
        if (turn + t->slants[k][END] - t->slants[k][START] < fmin(turn, 0) - 1e-4) {
            wg_remark(warnings, pool,
                      "a slanted interface or wall meets the open wall near (%.6g, %.6g) um, and goes on at a right "
                      "angle to it",
                      outline->strips[k].feet[END][0], outline->strips[k].feet[END][1]);
            return;
        }
    }
    for (int k = 0; k < outline->count; k++)
        for (int end = 0; end < 2; end++)
            outline->strips[k].angles[end] += isnan(t->slants[k][end]) ? 0 : t->slants[k][end];
}

wgmode_status wg_outline_trace(const wg_grid *grid, unsigned char open, wg_pool *pool, wg_outline *outline,
                               wg_remarks *warnings, wgmode_error *error) {
    int sides = 3 * grid->cell_count, count = 0, *strip_of;
    for (int side = 0; side < sides; side++)
        count += grid->marks[side] == open;
    tracing t = {grid, outline, NULL};
    size_t room = (1 + MOST_SECTORS) * (size_t)count;
    if (!WG_TAKE(pool, outline->strips, room) || !WG_TAKE(pool, t.slants, room) || !WG_TAKE(pool, strip_of, sides))
        return WG_NO_MEMORY(error);
    outline->count = 0;
    for (int side = 0; side < sides; side++) {
        if (grid->marks[side] != open)
            continue;
        wg_strip *strip = &outline->strips[strip_of[side] = outline->count++];
        *strip = (wg_strip){.side = side, .patch = wg_root_of(grid, side / 3)->patch, .neighbours = {-1, -1}};
        for (int end = 0; end < 2; end++)
            strip->angles[end] = heading(grid, side, end, strip->feet[end]) - M_PI / 2;
    }
    for (int k = 0; k < count; k++)
        for (int end = 0; end < 2; end++) {
            int interface, other = side_beyond(grid, outline->strips[k].side, end, &interface);
            outline->strips[k].walls[end] = other;
            if (grid->marks[other] != open)
                t.slants[k][end] = slant_of(&t, k, end, other);
            else if (end == END)
                WG_TRY(join(&t, k, strip_of[other], interface, error));
        }
    follow_interfaces(&t, pool, warnings);
    return WGMODE_OK;
}
