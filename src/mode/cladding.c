/* The outline is cut into layers of one material. Each lies between two borders, interfaces or walls, which are
 * continued outwards. If they spread apart it is a half-space, else a film. So the outline's shape does not matter.
 * Points and directions in the plane are complex numbers here. */
#include "mode/cladding.h"

#include "base/dense.h"
#include "mode/slab.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Borders that spread by less than this angle are parallel, and one that meets the outline at less runs along it. */
static const double least_angle = 0.1;

/* A graded side is a staircase of this many films. */
enum { STAIRS = 8 };

typedef struct {
    double complex point, direction; /* outwards; zero if the layer is not bounded there */
    wg_side_kind kind;               /* WG_SIDE_INNER for an interface */
} border;

typedef struct {
    const wg_filling *filling;
    border borders[2]; /* counter-clockwise */
    double thickness;  /* times k0; infinite for a half-space */
} layer;

typedef struct {
    const wg_physics *physics;
    const wg_grid *grid;
    unsigned kinds;
    wg_pool scratch;
    bool *visited;              /* [side] */
    layer *layers, *stack;      /* of one loop of the outline, and of one stack in it */
    wg_slab_layer *slab_layers; /* of that stack */
    int count, capacity;
    wg_level *levels;
} survey;

static const wg_filling *filling_of(const wg_physics *physics, const wg_grid *grid, int side) {
    return &physics->fillings[wg_root_of(grid, side / 3)->patch];
}

static bool same_medium(const wg_filling *a, const wg_filling *b) {
    if (a->graded || b->graded)
        return a == b;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            if (a->eps.at[i][j] != b->eps.at[i][j] || a->mu.at[i][j] != b->mu.at[i][j])
                return false;
    return true;
}

/* Where a side starts (end 0) or ends (end 1). */
static double complex end_of(const wg_grid *grid, int side, int end) {
    double point[3] = {0};
    point[(side + end) % 3] = 1;
    wg_place place = wg_grid_place(grid, side / 3, point);
    return wg_complex(place.position[0], place.position[1]);
}

static double complex tangent_of(const wg_grid *grid, int side) {
    double complex along = end_of(grid, side, 1) - end_of(grid, side, 0);
    return along / cabs(along);
}

/* The other side of the same cell at that end. */
static int beside(int side, int end) {
    return end ? wg_next_side(side) : wg_next_side(wg_next_side(side));
}

static int next_on_outline(const wg_grid *grid, int side) {
    for (side = wg_next_side(side); grid->across[side] >= 0;)
        side = wg_next_side(grid->across[side]);
    return side;
}

static bool is_chosen(const survey *s, int side) {
    return s->grid->across[side] < 0 && (s->kinds >> s->grid->marks[side] & 1);
}

static bool is_wall(wg_side_kind kind) {
    return kind == WG_SIDE_PEC || kind == WG_SIDE_PMC;
}

/* Turns about one end of a side on the outline until the material ends. False if the layer goes on. */
static bool find_border(const survey *s, int side, int end, border *found) {
    const wg_grid *grid = s->grid;
    const wg_filling *filling = filling_of(s->physics, grid, side);
    int edge = beside(side, end);
    while (grid->across[edge] >= 0 && same_medium(filling, filling_of(s->physics, grid, grid->across[edge])))
        edge = beside(grid->across[edge], end);
    if (is_chosen(s, edge))
        return false;
    *found = (border){end_of(grid, side, end), (end ? -1 : 1) * tangent_of(grid, edge), grid->marks[edge]};
    bool leaves = cimag(tangent_of(grid, side) * conj(found->direction)) > least_angle;
    if (!leaves || (grid->across[edge] < 0 && !is_wall(found->kind)))
        found->direction = 0;
    return true;
}

static double thickness_of(const layer *l, double k0) {
    double complex first = l->borders[0].direction, second = l->borders[1].direction;
    double spread = carg(second * conj(first));
    if (first == 0 || second == 0 || spread > least_angle || spread < -M_PI / 2)
        return INFINITY;
    double width = cimag((l->borders[1].point - l->borders[0].point) * conj(first + second)) / cabs(first + second);
    return width > 0 ? k0 * width : INFINITY;
}

/* Lists the films of a graded side. The first is a half-space if the outline has turned from `heading`. */
static bool add_stairs(survey *s, int side, double complex *heading, layer *stairs) {
    wg_filling *fillings;
    if (!WG_TAKE(&s->scratch, fillings, STAIRS))
        return false;
    double complex start = end_of(s->grid, side, 0), step = (end_of(s->grid, side, 1) - start) / STAIRS;
    double complex tangent = step / cabs(step), normal = -I * tangent;
    for (int k = 0; k < STAIRS; k++) {
        double point[3] = {0};
        point[(side + 1) % 3] = (k + 0.5) / STAIRS;
        point[side % 3] = 1 - point[(side + 1) % 3];
        fillings[k] = wg_filling_in(s->physics, s->grid, side / 3, point);
        stairs[k] =
            (layer){&fillings[k],
                    {{start + k * step, normal, WG_SIDE_INNER}, {start + (k + 1) * step, normal, WG_SIDE_INNER}},
                    s->physics->k0 * cabs(step)};
    }
    border ends[2];
    bool opens = find_border(s, side, 0, &ends[0]), closes = find_border(s, side, 1, &ends[1]);
    if (opens || fabs(carg(tangent * conj(*heading))) > least_angle) {
        *heading = tangent;
        stairs[0].thickness = opens ? stairs[0].thickness : INFINITY;
    }
    for (int end = 0; end < 2; end++)
        if (end ? closes : opens) {
            layer *outer = &stairs[end ? STAIRS - 1 : 0];
            outer->borders[end].kind = ends[end].kind;
            if (ends[end].direction == 0)
                outer->thickness = INFINITY;
        }
    return true;
}

/* Lists the layers of the loop through a side. Returns their number. */
static int trace_loop(survey *s, int start) {
    border opening = {0}, closing;
    double complex heading = tangent_of(s->grid, start);
    int count = 0, side = start;
    do {
        s->visited[side] = true;
        if (is_chosen(s, side) && filling_of(s->physics, s->grid, side)->graded) {
            count += add_stairs(s, side, &heading, s->layers + count) ? STAIRS : 0;
        } else if (is_chosen(s, side)) {
            find_border(s, side, 0, &opening);
            if (find_border(s, side, 1, &closing))
                s->layers[count++] = (layer){filling_of(s->physics, s->grid, side), {opening, closing}, 0};
        }
        side = next_on_outline(s->grid, side);
    } while (side != start);
    if (count == 0)
        s->layers[count++] = (layer){.filling = filling_of(s->physics, s->grid, start)};
    else if (!s->layers[0].filling->graded && !find_border(s, start, 0, &closing))
        s->layers[0].borders[0] = opening;
    for (int k = 0; k < count; k++)
        if (s->layers[k].thickness == 0)
            s->layers[k].thickness = thickness_of(&s->layers[k], s->physics->k0);
    return count;
}

/* A tensor's values along a direction, across it, and along z. Tilted axes are turned to the nearer of the first two:
 * that is exact for a thick layer, and raises the highest mode of a thin one. */
static void principal_values(const wg_tensor *tensor, double complex direction, double complex values[3]) {
    const double complex(*t)[3] = tensor->at;
    double complex twice = direction * direction, mean = (t[0][0] + t[1][1]) / 2, half = (t[0][0] - t[1][1]) / 2;
    double complex split = csqrt(half * half + t[0][1] * t[1][0]);
    if (creal(conj(split) * (creal(twice) * half + cimag(twice) * (t[0][1] + t[1][0]) / 2)) < 0)
        split = -split;
    values[0] = mean + split;
    values[1] = mean - split;
    values[2] = t[2][2];
}

/* u is the component of E (TE) or H (TM) along the direction. */
static wg_slab_layer slab_layer_of(const layer *l, double complex direction, bool te) {
    double complex own[3], other[3];
    principal_values(te ? &l->filling->eps : &l->filling->mu, direction, own);
    principal_values(te ? &l->filling->mu : &l->filling->eps, direction, other);
    return (wg_slab_layer){.a = 1 / other[2], .c = own[0], .w = 1 / other[1], .thickness = l->thickness};
}

static bool add_level(survey *s, wg_level level) {
    if (s->count == s->capacity) {
        const wg_level *earlier = s->levels;
        s->capacity = 2 * s->capacity + 16;
        if (!WG_TAKE(&s->scratch, s->levels, s->capacity))
            return false;
        if (earlier)
            memcpy(s->levels, earlier, s->count * sizeof *earlier);
    }
    s->levels[s->count++] = level;
    return true;
}

static bool add_half_space(survey *s, const layer *l, double complex direction) {
    for (int te = 0; te < 2 && isinf(l->thickness) && !wg_filling_is_metal(l->filling); te++) {
        wg_slab_layer wave = slab_layer_of(l, 1, te);
        if (!add_level(s, (wg_level){wave.c / wave.w, WG_HALF_SPACE, {creal(direction), cimag(direction)}}))
            return false;
    }
    return true;
}

static wg_slab_end slab_end_of(const layer *l, int end, bool te) {
    if (isinf(l->thickness) || !is_wall(l->borders[end].kind))
        return WG_END_HALF_SPACE;
    return (l->borders[end].kind == WG_SIDE_PEC) == te ? WG_END_NODE : WG_END_CREST;
}

static bool add_stack(survey *s, int count) {
    const layer *first = &s->stack[0], *last = &s->stack[count - 1];
    double complex direction = first->borders[1].direction != 0 ? first->borders[1].direction : 1;
    bool done = add_half_space(s, first, direction) && add_half_space(s, last, direction);
    for (int te = 0; done && te < 2; te++) {
        for (int k = 0; k < count; k++)
            s->slab_layers[k] = slab_layer_of(&s->stack[k], direction, te);
        wg_slab slab = {count, s->slab_layers, {slab_end_of(first, 0, te), slab_end_of(last, 1, te)}};
        double complex squares[WG_MAX_SLAB_MODES];
        int found = wg_slab_modes(&slab, squares);
        for (int k = 0; done && k < found; k++)
            done = add_level(
                s, (wg_level){squares[k], te ? WG_SLAB_TE : WG_SLAB_TM, {creal(direction), cimag(direction)}});
    }
    return done;
}

/* Whether another layer of the outline follows across an interface. */
static bool touches_next(const layer *l, const layer *next) {
    return l->borders[1].kind == WG_SIDE_INNER && next->borders[0].kind == WG_SIDE_INNER &&
           !same_medium(l->filling, next->filling);
}

/* A stack runs from a half-space or a wall, through films, to the next. */
static bool add_loop(survey *s, int count) {
    bool done = true;
    for (int k = 0; done && k < count; k++) {
        const layer *first = &s->layers[k];
        bool follows = touches_next(&s->layers[(k + count - 1) % count], first), film = isfinite(first->thickness);
        if (film && follows)
            continue;
        int size = 0;
        do {
            s->stack[size] = s->layers[(k + size) % count];
            size++;
        } while ((size == 1 || isfinite(s->stack[size - 1].thickness)) &&
                 touches_next(&s->stack[size - 1], &s->layers[(k + size) % count]));
        if (film || size > 1)
            done = add_stack(s, size);
        else if (!follows)
            done = add_half_space(s, first, 0);
    }
    return done;
}

static int by_falling_level(const void *left, const void *right) {
    double a = creal(((const wg_level *)left)->square), b = creal(((const wg_level *)right)->square);
    return (a < b) - (a > b);
}

bool wg_cladding_find(const wg_physics *physics, const wg_grid *grid, unsigned kinds, wg_pool *pool,
                      wg_cladding *cladding) {
    survey s = {.physics = physics, .grid = grid, .kinds = kinds};
    int sides = 3 * grid->cell_count, room = 1;
    for (int side = 0; side < sides; side++)
        room += !is_chosen(&s, side) ? 0 : filling_of(physics, grid, side)->graded ? STAIRS : 1;
    bool done = WG_TAKE(&s.scratch, s.visited, sides) && WG_TAKE(&s.scratch, s.layers, room) &&
                WG_TAKE(&s.scratch, s.stack, room) && WG_TAKE(&s.scratch, s.slab_layers, room);
    for (int side = 0; done && side < sides; side++)
        if (is_chosen(&s, side) && !s.visited[side])
            done = add_loop(&s, trace_loop(&s, side)) && !s.scratch.failed;
    *cladding = (wg_cladding){.highest = -INFINITY};
    if (done && s.count > 0) {
        qsort(s.levels, (size_t)s.count, sizeof *s.levels, by_falling_level);
        *cladding = (wg_cladding){.count = s.count, .highest = creal(s.levels[0].square)};
        done = WG_COPY(pool, cladding->levels, s.levels, s.count);
    }
    wg_pool_release(&s.scratch);
    return done;
}

/* A side that no stack leaves through faces the half-space of its own material. */
double wg_cladding_beyond(const wg_cladding *cladding, const wg_physics *physics, const wg_grid *grid, int side) {
    wg_filling filling =
        wg_filling_in(physics, grid, side / 3,
                      (const double[]){side % 3 == 1 ? 0 : 0.5, side % 3 == 2 ? 0 : 0.5, side % 3 == 0 ? 0 : 0.5});
    double complex normal = -I * tangent_of(grid, side);
    for (int k = 0; k < cladding->count; k++) {
        const wg_level *level = &cladding->levels[k];
        if (level->direction[0] * creal(normal) + level->direction[1] * cimag(normal) > 0.5)
            return creal(level->square);
    }
    return fmin(cladding->highest, wg_filling_top(&filling));
}
