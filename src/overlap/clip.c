/* Overlaps across two grids. Each piece of one is clipped by each piece of the other, so that both fields are smooth
 * on what is left. Where they are polynomials there, Gauss's rule is exact. */
#include "element/quadrature.h"
#include "mesh/search_tree.h"
#include "overlap/integrals.h"
#include "overlap/pieces.h"

#include <math.h>
#include <string.h>

enum { LAST_LEVEL = 4, LARGEST_RULE = WG_MAX_ORDER + 1 + LAST_LEVEL, MOST_CORNERS = 24 };
static const double goal = 1e-6;

typedef struct {
    int count;
    double corners[MOST_CORNERS][2]; /* six would do, but for rounding */
} polygon;

typedef struct {
    wg_party *sides;
    wg_search_tree tree; /* of the second side, as is the window */
    wgmode_window window;
    wg_pieces pieces[2];
    double shift[2]; /* of the second side: its offset, and whole periods */
    int level;
    wg_cross_sums *exact, *rough;
    double points[LARGEST_RULE + 1][LARGEST_RULE * LARGEST_RULE][3];
    double weights[LARGEST_RULE + 1][LARGEST_RULE * LARGEST_RULE];
} clipper;

/* Keeps what lies to the left of the line. */
static void cut(polygon *shape, const double from[2], const double to[2]) {
    const polygon whole = *shape;
    shape->count = 0;
    for (int k = 0; k < whole.count; k++) {
        const double *p = whole.corners[k], *q = whole.corners[(k + 1) % whole.count];
        const double here = wg_turn(from, to, p), there = wg_turn(from, to, q);
        if (here >= 0)
            memcpy(shape->corners[shape->count++], p, sizeof *whole.corners);
        if ((here > 0 && there < 0) || (here < 0 && there > 0)) {
            for (int i = 0; i < 2; i++)
                shape->corners[shape->count][i] = p[i] + here / (here - there) * (q[i] - p[i]);
            shape->count++;
        }
    }
}

/* The triangle is in the second side's coordinates. */
static void add_triangle(clipper *c, const wg_piece *const pieces[2], const double *const corners[3], bool exact) {
    const double twice_area = wg_turn(corners[0], corners[1], corners[2]);
    int size = 0;
    for (int side = 0; side < 2; side++) {
        const wg_piece *piece = pieces[side];
        const int order = wg_party_grid(&c->sides[side])->cells[piece->cell].order;
        size = order > size ? order : size;
    }
    size += 1 + c->level;
    for (int k = 0; k < size * size; k++) {
        const double *weights = c->points[size][k];
        for (int side = 0; side < 2; side++) {
            double place[2], point[3];
            for (int i = 0; i < 2; i++)
                place[i] = weights[0] * corners[0][i] + weights[1] * corners[1][i] + weights[2] * corners[2][i] +
                           (side == 0 ? c->shift[i] : 0);
            wg_piece_locate(c->sides[side].result, pieces[side], place, point);
            wg_party_visit(&c->sides[side], pieces[side]->cell, point);
            wg_party_reflect(&c->sides[side], pieces[side]->image);
        }
        wg_cross_add(exact ? c->exact : c->rough, c->sides, twice_area * c->weights[size][k], true);
    }
}

static double twice_area_of(const wg_piece *piece) {
    return wg_turn(piece->corners[0], piece->corners[1], piece->corners[2]);
}

static void add_pair(clipper *c, const wg_piece *a, const polygon *moved, const wg_piece *b) {
    const bool exact = a->exact && b->exact;
    if (exact && c->level > 0)
        return;
    polygon shape = *moved;
    for (int k = 0; k < 3 && shape.count > 2; k++)
        cut(&shape, b->corners[k], b->corners[(k + 1) % 3]);
    /* Sides that coincide leave slivers of rounding. */
    const double sliver = 1e-12 * fmin(twice_area_of(a), twice_area_of(b));
    for (int k = 2; k < shape.count; k++) {
        const double *const corners[3] = {shape.corners[0], shape.corners[k - 1], shape.corners[k]};
        if (wg_turn(corners[0], corners[1], corners[2]) > sliver)
            add_triangle(c, (const wg_piece *const[]){a, b}, corners, exact);
    }
}

static void add_shifted(clipper *c, const wg_piece *a) {
    const wg_symmetry *symmetry = &c->sides[1].result->physics.symmetry;
    const wg_pieces *others = &c->pieces[1];
    polygon moved = {.count = 3};
    for (int k = 0; k < 6; k++)
        moved.corners[k / 2][k % 2] = a->corners[k / 2][k % 2] - c->shift[k % 2];
    for (int image = 0; image < symmetry->image_count; image++) {
        double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY}, source[2];
        for (int k = 0; k < 3; k++) {
            wg_image_source(&symmetry->images[image], moved.corners[k], source);
            for (int i = 0; i < 2; i++) {
                low[i] = fmin(low[i], source[i]);
                high[i] = fmax(high[i], source[i]);
            }
        }
        size_t cursor = 0;
        for (int cell; (cell = wg_search_tree_next(&c->tree, low, high, &cursor)) >= 0;)
            for (int k = others->first[cell] + image; k < others->first[cell + 1]; k += symmetry->image_count)
                add_pair(c, a, &moved, &others->at[k]);
    }
}

/* Along a periodic axis, two neighbouring copies of the second side cover the first. */
static void add_piece(clipper *c, const wg_piece *a, const double offset[2]) {
    const double *periods = c->sides[1].result->physics.symmetry.periods;
    const double starts[2] = {c->window.x_min, c->window.y_min};
    double first[2];
    for (int i = 0; i < 2; i++) {
        const double low = fmin(a->corners[0][i], fmin(a->corners[1][i], a->corners[2][i]));
        first[i] = offset[i] + (periods[i] > 0 ? periods[i] * floor((low - offset[i] - starts[i]) / periods[i]) : 0);
    }
    for (int across = 0; across <= (periods[0] > 0); across++)
        for (int up = 0; up <= (periods[1] > 0); up++) {
            c->shift[0] = first[0] + across * periods[0];
            c->shift[1] = first[1] + up * periods[1];
            add_shifted(c, a);
        }
}

static bool run_level(clipper *c, const double offset[2]) {
    wg_pool pool = {0};
    const bool done = wg_pieces_cut(c->sides[0].result, c->level, &pool, &c->pieces[0]) &&
                      wg_pieces_cut(c->sides[1].result, c->level, &pool, &c->pieces[1]);
    for (int k = 0; done && k < c->pieces[0].count; k++)
        add_piece(c, &c->pieces[0].at[k], offset);
    wg_pool_release(&pool);
    return done;
}

/* Chords err as the square of their length, so Richardson's rule makes a better estimate of each two levels. */
bool wg_integrate_clipped(wg_party sides[2], const double offset[2], wg_pool *pool, wg_cross_sums *sums,
                          double *error) {
    clipper *c;
    wg_cross_sums plain[LAST_LEVEL + 1], better[LAST_LEVEL + 1], *best = NULL;
    if (!WG_TAKE(pool, c, 1) || !wg_search_tree_create(wg_party_grid(&sides[1]), pool, &c->tree) ||
        wgmode_result_window(sides[1].result, &c->window, NULL) != WGMODE_OK)
        return false;
    c->sides = sides;
    c->exact = sums;
    for (int size = 1; size <= LARGEST_RULE; size++)
        wg_triangle_rule(size, c->points[size], c->weights[size]);
    *error = INFINITY;
    for (int level = 0; level <= LAST_LEVEL && *error > goal; level++) {
        c->level = level;
        c->rough = &plain[level];
        best = &better[level];
        if (!wg_cross_open(c->rough, sides, pool) || !wg_cross_open(best, sides, pool) || !run_level(c, offset))
            return false;
        for (size_t k = 0; k < sums->size; k++)
            best->by_electric[k] = (4 * c->rough->by_electric[k] - plain[level - (level > 0)].by_electric[k]) / 3;
        if (level > 0)
            *error = wg_cross_distance(best, &better[level - 1], sides);
    }
    for (size_t k = 0; best && k < sums->size; k++)
        sums->by_electric[k] += best->by_electric[k];
    return true;
}
