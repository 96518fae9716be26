#include "mode/unfold.h"

#include "base/disjoint.h"

#include <math.h>

static void middle_of(const wg_grid *grid, int side, const wg_image *image, double middle[2]) {
    double point[3] = {0};
    point[side % 3] = point[(side + 1) % 3] = 0.5;
    wg_place place = wg_grid_place(grid, side / 3, point);
    middle[0] = place.position[0];
    middle[1] = place.position[1];
    wg_image_point(image, middle);
}

static bool is_seam(const wg_grid *grid, int side, const wg_symmetry *symmetry) {
    double here[2], there[2];
    bool apart = false;
    for (int axis = 0; axis < 2; axis++)
        if (symmetry->periods[axis] > 0) {
            middle_of(grid, side, &symmetry->images[0], here);
            middle_of(grid, grid->across[side], &symmetry->images[0], there);
            apart |= fabs(here[axis] - there[axis]) > symmetry->periods[axis] / 2;
        }
    return apart;
}

static bool is_common(const wg_grid *grid, int side, const wg_image *a, const wg_image *b) {
    double here[2], there[2];
    middle_of(grid, side, a, here);
    middle_of(grid, side, b, there);
    return hypot(here[0] - there[0], here[1] - there[1]) < 1e-3 * wg_grid_side_length(grid, side);
}

const int *wg_unfold_vertices(const wg_grid *grid, int cell_count, const wg_symmetry *symmetry, wg_pool *pool) {
    int sides = 3 * cell_count, images = symmetry->image_count, *sets;
    if (!WG_TAKE(pool, sets, (size_t)sides * images))
        return NULL;
    wg_sets_reset(sets, sides * images);
    for (int side = 0; side < sides; side++) {
        int other = grid->across[side], end = wg_next_side(side);
        bool joined = other >= 0 && other < sides && !is_seam(grid, side, symmetry);
        for (int image = 0; image < images; image++) {
            int next = (image + 1) % images;
            if (joined)
                wg_sets_join(sets, image * sides + side, image * sides + wg_next_side(other));
            if (other < 0 && next != image &&
                is_common(grid, side, &symmetry->images[image], &symmetry->images[next])) {
                wg_sets_join(sets, image * sides + side, next * sides + side);
                wg_sets_join(sets, image * sides + end, next * sides + end);
            }
        }
    }
    /* A parent precedes its children, so it has its number by the time they ask. */
    for (int corner = 0, count = 0; corner < sides * images; corner++)
        sets[corner] = sets[corner] == corner ? count++ : sets[sets[corner]];
    return sets;
}
