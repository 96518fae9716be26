#include "overlap/pieces.h"

#include <limits.h>
#include <math.h>
#include <string.h>

enum { DEEPEST_SPLIT = 6 };

typedef struct {
    const wgmode_result *result;
    const wg_grid *grid;
    int level, cell;
    wg_piece *pieces; /* null while they are only counted */
    size_t count;
    int *first;
} cutter;

void wg_quarter(const double whole[3][3], int which, double part[3][3]) {
    for (int k = 0; k < 3; k++)
        for (int i = 0; i < 3; i++)
            part[k][i] = which < 3 ? (whole[which][i] + whole[k][i]) / 2 : (whole[k][i] + whole[(k + 1) % 3][i]) / 2;
}

static wg_place place_on_side(const cutter *c, const double part[3][3], int side, double s, double point[3]) {
    double weights[3] = {0};
    weights[side] = 1 - s;
    weights[(side + 1) % 3] = s;
    wg_blend(part, weights, point);
    return wg_grid_place(c->grid, c->cell, point);
}

/* At level 0 a chord departs from its arc by about 2 % of its length or less. A straight side gives 0. */
static int chord_count(const cutter *c, const double part[3][3], int side) {
    double point[3], height = 0;
    const wg_place start = place_on_side(c, part, side, 0, point), end = place_on_side(c, part, side, 1, point);
    for (int k = 1; k < 4; k++)
        height = fmax(
            height, fabs(wg_turn(start.position, end.position, place_on_side(c, part, side, k / 4.0, point).position)));
    height /= pow(end.position[0] - start.position[0], 2) + pow(end.position[1] - start.position[1], 2);
    return height > 1e-8 ? (int)fmin(ceil(height / 0.02), 32) << c->level : 0;
}

static void add_piece(cutter *c, const double part[3][3]) {
    const wg_symmetry *symmetry = &c->result->physics.symmetry;
    for (int image = 0; c->pieces && image < symmetry->image_count; image++) {
        wg_piece *piece = &c->pieces[c->count + image];
        *piece = (wg_piece){
            .cell = c->cell, .image = image, .exact = wg_physics_is_uniform(&c->result->physics, c->grid, c->cell)};
        for (int k = 0; k < 3; k++) {
            memcpy(piece->in_cell[k], part[image % 2 ? 2 - k : k], sizeof *part);
            const wg_place place = wg_grid_place(c->grid, c->cell, piece->in_cell[k]);
            memcpy(piece->corners[k], place.position, sizeof place.position);
            wg_image_point(&symmetry->images[image], piece->corners[k]);
        }
    }
    c->count += symmetry->image_count;
}

static bool sees_all_sides(const cutter *c, const double part[3][3], const double centre[3]) {
    enum { STEPS = 16 };
    const wg_place hub = wg_grid_place(c->grid, c->cell, centre);
    double point[3];
    for (int side = 0; side < 3; side++)
        for (int k = 0; k < STEPS; k++) {
            const wg_place from = place_on_side(c, part, side, (double)k / STEPS, point),
                           to = place_on_side(c, part, side, (k + 1.0) / STEPS, point);
            if (wg_turn(hub.position, from.position, to.position) <= 0)
                return false;
        }
    return true;
}

/* A fan from the centre to the chords. A part that is too thin and bent for that is quartered first. */
// NOLINTNEXTLINE(misc-no-recursion): at most DEEPEST_SPLIT deep
static void cut_curved(cutter *c, const double part[3][3], int depth) {
    const int chords[3] = {chord_count(c, part, 0), chord_count(c, part, 1), chord_count(c, part, 2)};
    double smaller[3][3];
    if (chords[0] + chords[1] + chords[2] == 0) {
        add_piece(c, part);
        return;
    }
    wg_blend(part, (const double[]){1.0 / 3, 1.0 / 3, 1.0 / 3}, smaller[0]);
    if (depth < DEEPEST_SPLIT && !sees_all_sides(c, part, smaller[0])) {
        for (int which = 0; which < 4; which++) {
            wg_quarter(part, which, smaller);
            cut_curved(c, (const double(*)[3])smaller, depth + 1);
        }
        return;
    }
    for (int side = 0; side < 3; side++)
        for (int k = 0, count = chords[side] > 0 ? chords[side] : 1; k < count; k++) {
            place_on_side(c, part, side, (double)k / count, smaller[1]);
            place_on_side(c, part, side, (k + 1.0) / count, smaller[2]);
            add_piece(c, (const double(*)[3])smaller);
        }
}

static void cut_window(cutter *c) {
    static const double whole[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    c->count = 0;
    for (c->cell = 0; c->cell < c->grid->cell_count; c->cell++) {
        const wg_root *root = wg_root_of(c->grid, c->cell);
        if (!root->offsets && root->bulges)
            cut_curved(c, whole, 0);
        else if (!root->offsets)
            add_piece(c, whole);
        c->first[c->cell + 1] = (int)c->count;
    }
}

bool wg_pieces_cut(const wgmode_result *result, int level, wg_pool *pool, wg_pieces *pieces) {
    cutter c = {.result = result, .grid = &result->stage->space.grid, .level = level};
    if (!WG_TAKE(pool, c.first, c.grid->cell_count + 1))
        return false;
    cut_window(&c);
    if (c.count > INT_MAX / 4 || !WG_TAKE(pool, c.pieces, c.count))
        return false;
    cut_window(&c);
    *pieces = (wg_pieces){c.pieces, (int)c.count, c.first};
    return true;
}

/* Newton's method. A chord may pass just outside its cell, whose map and polynomials are then continued. */
static void settle(const wg_grid *grid, int cell, const double target[2], double point[3]) {
    for (int step = 0; step < 12; step++) {
        const wg_place at = wg_grid_place(grid, cell, point);
        const double a = creal(at.jacobian[0][0]), b = creal(at.jacobian[0][1]), c = creal(at.jacobian[1][0]),
                     d = creal(at.jacobian[1][1]), x = target[0] - at.position[0], y = target[1] - at.position[1];
        const double move[2] = {(d * x - b * y) / (a * d - b * c), (a * y - c * x) / (a * d - b * c)};
        const double size = fabs(move[0]) + fabs(move[1]);
        if (!(size < 1))
            return;
        point[1] += move[0];
        point[2] += move[1];
        point[0] = 1 - point[1] - point[2];
        if (size < 1e-6)
            return;
    }
}

void wg_piece_locate(const wgmode_result *result, const wg_piece *piece, const double place[2], double point[3]) {
    const double(*corners)[2] = piece->corners;
    const double whole = wg_turn(corners[0], corners[1], corners[2]);
    double weights[3];
    for (int k = 0; k < 3; k++)
        weights[k] = wg_turn(place, corners[(k + 1) % 3], corners[(k + 2) % 3]) / whole;
    wg_blend(piece->in_cell, weights, point);
    const wg_grid *grid = &result->stage->space.grid;
    if (!wg_root_of(grid, piece->cell)->bulges)
        return;
    double target[2];
    wg_image_source(&result->physics.symmetry.images[piece->image], place, target);
    settle(grid, piece->cell, target, point);
}
