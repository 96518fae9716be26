#include "mode/locator.h"

#include "mesh/search_tree.h"
#include "mode/solution.h"

#include <math.h>
#include <stdlib.h>

struct wg_locator {
    wg_pool pool;
    wg_search_tree tree;
    const wg_symmetry *symmetry;
    double low[2], high[2];
    double nudge; /* decides between the cells that share a side */
    double reach; /* so far outside still counts as inside */
};

/* How far the image of the point at s along a side lies in one of the directions -x, -y, x and y. */
static double extent_at(const wg_grid *grid, int side, double s, const wg_image *image, int direction) {
    double point[3] = {0};
    point[side % 3] = 1 - s;
    point[(side + 1) % 3] = s;
    wg_place place = wg_grid_place(grid, side / 3, point);
    wg_image_point(image, place.position);
    return direction < 2 ? -place.position[direction] : place.position[direction - 2];
}

/* A ternary search: a side is at most half an ellipse. */
static double farthest_along(const wg_grid *grid, int side, const wg_image *image, int direction) {
    double from = 0, to = 1;
    while (to - from > 1e-7) {
        const double third = (to - from) / 3;
        if (extent_at(grid, side, from + third, image, direction) < extent_at(grid, side, to - third, image, direction))
            from += third;
        else
            to -= third;
    }
    return extent_at(grid, side, (from + to) / 2, image, direction);
}

static void measure_window(wg_locator *locator) {
    const wg_grid *grid = &locator->tree.grid;
    const wg_symmetry *symmetry = locator->symmetry;
    const int sides = 3 * grid->cell_count;
    const bool periodic = symmetry->periods[0] > 0 || symmetry->periods[1] > 0;
    double extents[4] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (int side = 0; side < sides; side++) {
        const bool outer = grid->across[side] < 0 || grid->across[side] >= sides;
        for (int k = 0; (outer || periodic || side < 3) && k < 4 * symmetry->image_count; k++) {
            const wg_image *image = &symmetry->images[k / 4];
            extents[k % 4] = fmax(extents[k % 4], extent_at(grid, side, 0, image, k % 4));
            if (outer && wg_root_of(grid, side / 3)->bulges) {
                const double farthest = farthest_along(grid, side, image, k % 4);
                if (farthest > extents[k % 4] + locator->tree.noise)
                    extents[k % 4] = farthest;
            }
        }
    }
    for (int axis = 0; axis < 2; axis++) {
        locator->low[axis] = 0 - extents[axis];
        locator->high[axis] = extents[2 + axis];
    }
}

static wg_locator *create(const wgmode_result *result) {
    wg_locator *locator = calloc(1, sizeof *locator);
    if (!locator || !wg_search_tree_create(&result->stage->space.grid, &locator->pool, &locator->tree)) {
        wg_locator_free(locator);
        return NULL;
    }
    locator->symmetry = &result->physics.symmetry;
    measure_window(locator);
    const double size = fmax(locator->high[0] - locator->low[0], locator->high[1] - locator->low[1]);
    locator->nudge = fmax(1e-11 * size, 4 * locator->tree.noise);
    locator->reach = 100 * locator->nudge;
    return locator;
}

/* Threads that come at once each make one, and all but the first discard theirs. */
const wg_locator *wg_result_locator(const wgmode_result *result) {
    _Atomic(wg_locator *) *slot = &((wgmode_result *)result)->locator;
    wg_locator *known = atomic_load(slot);
    if (known)
        return known;
    wg_locator *made = create(result);
    if (!made || atomic_compare_exchange_strong(slot, &known, made))
        return made;
    wg_locator_free(made);
    return known;
}

void wg_locator_free(wg_locator *locator) {
    if (locator)
        wg_pool_release(&locator->pool);
    free(locator);
}

wgmode_window wg_locator_window(const wg_locator *locator) {
    return (wgmode_window){locator->low[0], locator->high[0], locator->low[1], locator->high[1]};
}

bool wg_locate(const wg_locator *locator, const double position_um[2], wg_location *location) {
    const wg_symmetry *symmetry = locator->symmetry;
    double position[2], nudged[2], source[2];
    for (int axis = 0; axis < 2; axis++) {
        /* No side of a mesh is likely to have this slope. */
        const double nudge = locator->nudge * (axis == 0 ? M_PI : 1), period = symmetry->periods[axis];
        position[axis] = position_um[axis];
        if (period > 0)
            position[axis] -= period * floor((position[axis] + nudge - locator->low[axis]) / period);
        nudged[axis] = position[axis] + nudge;
    }
    wg_hit hit = {.distance = locator->reach};
    int image = -1;
    for (int k = 0; k < symmetry->image_count && hit.distance > 0; k++) {
        wg_image_source(&symmetry->images[k], nudged, source);
        if (wg_search_tree_find(&locator->tree, source, &hit))
            image = k;
    }
    if (image < 0)
        return false;
    wg_image_source(&symmetry->images[image], position, source);
    hit = wg_search_tree_invert(&locator->tree, hit.cell, source);
    const int flip = image % 2;
    *location = (wg_location){image * locator->tree.grid.cell_count + hit.cell,
                              {hit.point[0], hit.point[1 + flip], hit.point[2 - flip]}};
    return true;
}
