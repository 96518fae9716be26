/* A triangle's quality is its least Jacobian determinant over the mean one. A poor triangle is mended by, in turn:
 * splitting it, if two of its sides lie along one smooth curve; bending its free sides along; flattening its curves. */
#include "mesh/bend.h"

#include <math.h>
#include <string.h>

enum { LATTICE = 10, SAMPLES = (LATTICE + 1) * (LATTICE + 2) / 2, FREE_TERMS = 3, MAX_SWEEPS = 60, DESCENT_STEPS = 8 };
enum { GENTLE_ROUNDS = 20 };
static const double AIM = 0.7, POOR = 0.4, UNUSABLE = 0.02;
static const double WIDEST_CORNER = 2.7; /* radians */

/* Until the end, cell t is all of root t. */
typedef struct {
    wg_grid *grid;
    wg_pool *pool;
    bool *fixed; /* by side: its shape is part of the problem */
} bender;

typedef struct {
    double at[SAMPLES];
    double scale; /* their mean, but never far below that of the straight triangle */
    double quality;
} determinants;

static double cross(const double a[2], const double b[2]) {
    return a[0] * b[1] - a[1] * b[0];
}

static void chord_of(const wg_root *root, int k, double chord[2]) {
    for (int i = 0; i < 2; i++)
        chord[i] = root->corners[(k + 1) % 3][i] - root->corners[k][i];
}

static determinants sample(const wg_grid *grid, int root) {
    determinants d;
    double least = INFINITY, sum = 0, first[2], second[2];
    for (int i = 0, n = 0; i <= LATTICE; i++)
        for (int j = 0; i + j <= LATTICE; j++, n++) {
            double point[3] = {(double)(LATTICE - i - j) / LATTICE, (double)i / LATTICE, (double)j / LATTICE};
            wg_place p = wg_grid_place(grid, root, point);
            d.at[n] =
                creal(p.jacobian[0][0]) * creal(p.jacobian[1][1]) - creal(p.jacobian[0][1]) * creal(p.jacobian[1][0]);
            least = fmin(least, d.at[n]);
            sum += d.at[n];
        }
    chord_of(&grid->roots[root], 0, first);
    chord_of(&grid->roots[root], 1, second);
    d.scale = fmax(sum / SAMPLES, 0.1 * cross(first, second));
    d.quality = least / d.scale;
    return d;
}

static double quality_of(const wg_grid *grid, int root) {
    return grid->roots[root].bulges ? sample(grid, root).quality : 1;
}

static wg_bulge *bulge_of(const wg_grid *grid, int side) {
    return &grid->roots[side / 3].bulges[side % 3];
}

static bool set_bulge(bender *b, int side, const wg_bulge *bulge, bool reversed, int terms) {
    wg_root *root = &b->grid->roots[side / 3];
    return (root->bulges || WG_TAKE(b->pool, root->bulges, 3)) &&
           wg_bulge_copy(bulge, reversed, terms, b->pool, &root->bulges[side % 3]);
}

/* ---- Splitting ---- */

/* No bending can narrow a corner between two fixed sides. */
static bool has_flat_corner(const bender *b, int t) {
    const wg_root *root = &b->grid->roots[t];
    for (int k = 0; root->bulges && k < 3; k++) {
        int before = (k + 2) % 3;
        if (!b->fixed[3 * t + k] || !b->fixed[3 * t + before] ||
            root->bulges[k].terms + root->bulges[before].terms == 0)
            continue;
        wg_side_point in = wg_root_side_point(root, before, 1), out = wg_root_side_point(root, k, 0);
        double turn =
            atan2(cross(in.tangent, out.tangent), in.tangent[0] * out.tangent[0] + in.tangent[1] * out.tangent[1]);
        if (turn > -M_PI / 2 && turn < M_PI - WIDEST_CORNER)
            return true;
    }
    return false;
}

/* Into three around the centre. Part k has the old side k as its side 0. `twin` is `across` without the cuts. */
static bool split(bender *b, int t, int *twin) {
    wg_grid *grid = b->grid;
    wg_root whole = grid->roots[t];
    wg_place centre = wg_grid_place(grid, t, (const double[]){1.0 / 3, 1.0 / 3, 1.0 / 3});
    for (int k = 0; k < 3; k++) {
        double chord[2],
            to_centre[2] = {centre.position[0] - whole.corners[k][0], centre.position[1] - whole.corners[k][1]};
        chord_of(&whole, k, chord);
        if (cross(chord, to_centre) > 0)
            continue;
        for (int i = 0; i < 2; i++) /* the parts must be triangles when straight, too */
            centre.position[i] = (whole.corners[0][i] + whole.corners[1][i] + whole.corners[2][i]) / 3;
    }
    int parts[3] = {t, grid->root_count, grid->root_count + 1};
    grid->cell_count = grid->root_count += 2;
    for (int k = 2; k >= 0; k--) {
        int part = parts[k], side = 3 * part, old = 3 * t + k;
        wg_root *root = &grid->roots[part];
        *root = whole;
        root->bulges = NULL;
        memcpy(root->corners[0], whole.corners[k], sizeof *root->corners);
        memcpy(root->corners[1], whole.corners[(k + 1) % 3], sizeof *root->corners);
        memcpy(root->corners[2], centre.position, sizeof *root->corners);
        grid->cells[part] = grid->cells[t];
        grid->cells[part].root = part;
        grid->marks[side] = grid->marks[old];
        b->fixed[side] = b->fixed[old];
        if ((twin[side] = twin[old]) >= 0)
            twin[twin[side]] = side;
        if (whole.bulges[k].terms > 0 && !set_bulge(b, side, &whole.bulges[k], false, 0))
            return false;
    }
    for (int k = 0; k < 3; k++) {
        int side = 3 * parts[k] + 1, other = 3 * parts[(k + 1) % 3] + 2;
        twin[side] = other, twin[other] = side;
        grid->marks[side] = grid->marks[other] = 0;
        b->fixed[side] = b->fixed[other] = false;
    }
    return true;
}

/* Returns the neighbour of each side, whether or not a sheet lies between them; null if memory runs out. */
static const int *split_flat_corners(bender *b, const wgmode_mesh *mesh, wg_pool *scratch) {
    wg_grid *grid = b->grid;
    size_t count = (size_t)grid->root_count, room = count;
    for (int t = 0; t < mesh->triangle_count; t++)
        room += has_flat_corner(b, t) ? 2 : 0;
    if (room == count)
        return mesh->across;
    int *twin = wg_pool_enlarge(scratch, mesh->across, 3 * count, 3 * room, sizeof *twin);
    b->fixed = wg_pool_enlarge(scratch, b->fixed, 3 * count, 3 * room, sizeof *b->fixed);
    grid->roots = wg_pool_enlarge(b->pool, grid->roots, count, room, sizeof *grid->roots);
    grid->cells = wg_pool_enlarge(b->pool, grid->cells, count, room, sizeof *grid->cells);
    grid->marks = wg_pool_enlarge(b->pool, grid->marks, 3 * count, 3 * room, sizeof *grid->marks);
    if (!twin || !b->fixed || !grid->roots || !grid->cells || !grid->marks || !WG_TAKE(b->pool, grid->across, 3 * room))
        return NULL;
    for (int t = 0; t < mesh->triangle_count; t++)
        if (has_flat_corner(b, t) && !split(b, t, twin))
            return NULL;
    for (size_t side = 0; side < 3 * room; side++)
        grid->across[side] = grid->marks[side] ? -1 : twin[side];
    return wg_grid_find_vertices(grid, b->pool) ? twin : NULL;
}

/* ---- Bending free sides ---- */

/* Adds `amount` times the chord, turned a quarter, to one term of a side and of its neighbour. */
static void push(const wg_grid *grid, int side, int term, double amount) {
    double chord[2];
    chord_of(&grid->roots[side / 3], side % 3, chord);
    double *own = bulge_of(grid, side)->g[term], *other = bulge_of(grid, grid->across[side])->g[term];
    own[0] -= amount * chord[1];
    own[1] += amount * chord[0];
    for (int i = 0; i < 2; i++)
        other[i] = term % 2 ? -own[i] : own[i];
}

/* A push changes the Jacobians by rank one, so the determinants q are linear in it. Each step lowers the sum of
 * min(q - AIM, 0)^2 over both triangles. */
static void relax_term(const wg_grid *grid, int side, int term) {
    const double trial = 1e-3;
    determinants now[2] = {sample(grid, side / 3), sample(grid, grid->across[side] / 3)};
    push(grid, side, term, trial);
    determinants pushed[2] = {sample(grid, side / 3), sample(grid, grid->across[side] / 3)};
    double amount = 0;
    for (int step = 0; step < DESCENT_STEPS; step++) {
        double gradient = 0, curvature = 0;
        for (int t = 0; t < 2; t++)
            for (int n = 0; n < SAMPLES; n++) {
                double slope = (pushed[t].at[n] - now[t].at[n]) / (trial * now[t].scale);
                gradient += slope * fmin(now[t].at[n] / now[t].scale + amount * slope - AIM, 0);
                curvature += slope * slope;
            }
        if (curvature > 0)
            amount -= gradient / curvature;
    }
    push(grid, side, term, amount - trial);
}

static bool relax_side(bender *b, int side, int terms) {
    static const wg_bulge straight = {0};
    const wg_grid *grid = b->grid;
    for (int k = 0; k < 2; k++) {
        int one = k ? grid->across[side] : side;
        const wg_bulge *bulge = grid->roots[one / 3].bulges ? bulge_of(grid, one) : &straight;
        if (bulge->terms < terms && !set_bulge(b, one, bulge, false, FREE_TERMS))
            return false;
    }
    for (int term = 0; term < terms; term++)
        relax_term(grid, side, term);
    return true;
}

/* A neighbour that suffers becomes poor in its turn, so the bend spreads through a stack of thin triangles. */
static bool relax(bender *b, wg_pool *scratch) {
    const wg_grid *grid = b->grid;
    double *seen; /* the quality at the last visit; a triangle is left alone once that has settled */
    bool *settled, busy = true;
    if (!WG_TAKE(scratch, seen, grid->root_count) || !WG_TAKE(scratch, settled, grid->root_count))
        return false;
    for (int sweep = 0; busy && sweep < MAX_SWEEPS; sweep++) {
        busy = false;
        for (int t = 0; t < grid->root_count; t++) {
            if (settled[t])
                continue;
            double quality = quality_of(grid, t);
            settled[t] = quality >= POOR || (sweep > 2 && fabs(quality - seen[t]) < 1e-3);
            seen[t] = quality;
            for (int side = 3 * t; !settled[t] && side < 3 * t + 3; side++) {
                if (b->fixed[side])
                    continue;
                if (!relax_side(b, side, sweep < 2 ? 1 : FREE_TERMS))
                    return false;
                settled[grid->across[side] / 3] = false;
                busy = true;
            }
        }
    }
    return true;
}

/* ---- The last resort ---- */

/* Scales a side's bulge, and that of its twin if there is one. Returns about how far that moves it. */
static double flatten(const wg_grid *grid, int side, int twin, double factor) {
    double g[2], slope[2];
    wg_bulge_at(bulge_of(grid, side), 0, g, slope);
    for (int k = 0; k < (twin >= 0 ? 2 : 1); k++) {
        wg_bulge *bulge = bulge_of(grid, k ? twin : side);
        for (int n = 0; n < bulge->terms; n++)
            for (int i = 0; i < 2; i++)
                bulge->g[n][i] *= factor;
        if (factor == 0)
            bulge->terms = 0;
    }
    return (1 - factor) * (hypot(g[0], g[1]) + hypot(slope[0], slope[1]) / 2) / 4;
}

static bool bulges_inward(const wg_grid *grid, int side) {
    double chord[2];
    chord_of(&grid->roots[side / 3], side % 3, chord);
    return cross(chord, bulge_of(grid, side)->g[0]) > 0;
}

/* Flattens the sides of unusable triangles: at first gently, and only those that bulge inward. It ends, since straight
 * triangles are sound. Adds up in moved[] how far each side goes. */
static void flatten_unusable(const wg_grid *grid, const int *twin, double *moved) {
    bool busy = true;
    for (int round = 0; busy; round++) {
        double factor = fmax(0, 1 - 0.01 * (round + 1));
        busy = false;
        for (int t = 0; t < grid->root_count; t++) {
            if (quality_of(grid, t) >= UNUSABLE)
                continue;
            for (int side = 3 * t; side < 3 * t + 3; side++) {
                if (bulge_of(grid, side)->terms == 0)
                    continue;
                busy = true;
                if (round >= GENTLE_ROUNDS || bulges_inward(grid, side))
                    moved[side] += flatten(grid, side, twin[side], factor);
            }
        }
    }
}

static bool bend(bender *b, const wgmode_mesh *mesh, const wg_bulge *bulges, wg_pool *scratch, wg_remarks *warnings) {
    b->fixed = wg_mesh_borders(mesh, scratch);
    if (!b->fixed)
        return false;
    for (int side = 0; side < 3 * mesh->triangle_count; side++) {
        b->fixed[side] |= b->grid->across[side] < 0;
        if (bulges[side].terms > 0 &&
            (!set_bulge(b, side, &bulges[side], false, 0) ||
             (mesh->across[side] >= 0 && !set_bulge(b, mesh->across[side], &bulges[side], true, 0))))
            return false;
    }
    const int *twin = split_flat_corners(b, mesh, scratch);
    double *moved;
    if (!twin || !relax(b, scratch) || !WG_TAKE(scratch, moved, 3 * b->grid->root_count))
        return false;
    int worst = 0;
    double furthest = 0;
    flatten_unusable(b->grid, twin, moved);
    for (int side = 0; side < 3 * b->grid->root_count; side++)
        if (b->fixed[side] && moved[side] > furthest)
            furthest = moved[side], worst = side;
    if (furthest > 0) {
        wg_side_point at = wg_root_side_point(&b->grid->roots[worst / 3], worst % 3, 0.5);
        wg_remark(warnings, b->pool,
                  "the curve near (%g, %g) is flattened by about %.0e um, or it would turn a triangle inside out. The "
                  "error estimate does not count that: mesh more finely there",
                  at.position[0] / mesh->unit_um, at.position[1] / mesh->unit_um, furthest);
    }
    return true;
}

bool wg_grid_bend(wg_grid *grid, const wgmode_mesh *mesh, const wg_geometry *geometry, wg_pool *pool,
                  wg_remarks *warnings, wg_remarks *notes) {
    wg_remarks_append(warnings, pool, &geometry->warnings);
    wg_remarks_append(notes, pool, &geometry->notes);
    wg_pool scratch = {0};
    bender b = {.grid = grid, .pool = pool};
    bool done = !geometry->bulges || bend(&b, mesh, geometry->bulges, &scratch, warnings);
    wg_pool_release(&scratch);
    return done && !pool->failed;
}
