/* A PML that the user drew: a rectangular frame or some of its sides, or a ring or a sector of one. */
#include "base/error.h"
#include "mesh/layers.h"

#include <math.h>

typedef struct {
    double inner[2][2], outer[2][2]; /* [axis][low, high]: the boxes round the physical region and round everything */
    bool round;
    double centre[2], radii[2]; /* of the ring */
    double tolerance;
} frame;

static void measure_boxes(const wg_grid *grid, const bool *absorbs, frame *f) {
    for (int axis = 0; axis < 2; axis++) {
        f->inner[axis][0] = f->outer[axis][0] = INFINITY;
        f->inner[axis][1] = f->outer[axis][1] = -INFINITY;
        for (int corner = 0; corner < 3 * grid->root_count; corner++) {
            const wg_root *root = &grid->roots[corner / 3];
            for (int box = 0; box < (absorbs[root->patch] ? 1 : 2); box++) {
                double *range = box ? f->inner[axis] : f->outer[axis];
                range[0] = fmin(range[0], root->corners[corner % 3][axis]);
                range[1] = fmax(range[1], root->corners[corner % 3][axis]);
            }
        }
    }
    f->tolerance = 1e-6 * fmax(f->outer[0][1] - f->outer[0][0], f->outer[1][1] - f->outer[1][0]);
}

/* The ends of the sides between the layer and the rest, in pairs. */
static int list_border(const wg_grid *grid, const bool *absorbs, double (*points)[2]) {
    int count = 0;
    for (int side = 0; side < 3 * grid->cell_count; side++) {
        int other = grid->across[side];
        if (other < 0 || !absorbs[wg_root_of(grid, side / 3)->patch] || absorbs[wg_root_of(grid, other / 3)->patch])
            continue;
        double corners[3][2];
        wg_grid_corners(grid, side / 3, corners);
        for (int end = 0; end < 2; end++, count++)
            for (int i = 0; i < 2; i++)
                points[count][i] = corners[(side + end) % 3][i];
    }
    return count;
}

static bool lies_on_box(const frame *f, double (*points)[2], int count) {
    for (int k = 0; k < count; k += 2) {
        bool on_a_side = false;
        for (int line = 0; line < 4; line++)
            on_a_side |= fmax(fabs(points[k][line / 2] - f->inner[line / 2][line % 2]),
                              fabs(points[k + 1][line / 2] - f->inner[line / 2][line % 2])) <= f->tolerance;
        if (!on_a_side)
            return false;
    }
    return true;
}

/* The least-squares circle: with p measured from the mean, 2 p . c = |p|^2 - mean |p|^2. */
static bool lies_on_circle(frame *f, double (*points)[2], int count) {
    double mean[2] = {0, 0}, xx = 0, xy = 0, yy = 0, xr = 0, yr = 0;
    for (int k = 0; k < 2 * count; k++)
        mean[k % 2] += points[k / 2][k % 2] / count;
    for (int k = 0; k < count; k++) {
        double x = points[k][0] - mean[0], y = points[k][1] - mean[1], half = (x * x + y * y) / 2;
        xx += x * x, xy += x * y, yy += y * y, xr += x * half, yr += y * half;
    }
    f->centre[0] = mean[0] + (yy * xr - xy * yr) / (xx * yy - xy * xy);
    f->centre[1] = mean[1] + (xx * yr - xy * xr) / (xx * yy - xy * xy);
    f->radii[0] = hypot(points[0][0] - f->centre[0], points[0][1] - f->centre[1]);
    for (int k = 0; k < count; k++)
        if (!(fabs(hypot(points[k][0] - f->centre[0], points[k][1] - f->centre[1]) - f->radii[0]) <= f->tolerance))
            return false;
    return true;
}

/* The added depth grows as the square of the distance, so that the mesh resolves the wave where it is strongest. */
static double complex added_depth(const frame *f, const wg_layers *layers, double distance, double thickness) {
    return distance > 2 * f->tolerance ? layers->total * layers->turn * (distance / thickness) * (distance / thickness)
                                       : 0;
}

static void offset_at(const frame *f, const wg_layers *layers, const double point[2], double complex offset[2]) {
    double radius = hypot(point[0] - f->centre[0], point[1] - f->centre[1]);
    for (int axis = 0; axis < 2; axis++) {
        const double *inner = f->inner[axis], *outer = f->outer[axis];
        if (f->round)
            offset[axis] = added_depth(f, layers, radius - f->radii[0], f->radii[1] - f->radii[0]) *
                           (point[axis] - f->centre[axis]) / radius;
        else
            offset[axis] = added_depth(f, layers, point[axis] - inner[1], outer[1] - inner[1]) -
                           added_depth(f, layers, inner[0] - point[axis], inner[0] - outer[0]);
    }
    double run = creal(offset[0]), room = layers->x_limits[run > 0] - f->outer[0][run > 0];
    if (run != 0)
        offset[0] *= fmin(1, fabs(room) / (layers->total * creal(layers->turn)));
}

static bool is_outside_ring(const wg_grid *grid, const bool *absorbs, frame *f) {
    for (int corner = 0; corner < 3 * grid->root_count; corner++) {
        const wg_root *root = &grid->roots[corner / 3];
        double radius = hypot(root->corners[corner % 3][0] - f->centre[0], root->corners[corner % 3][1] - f->centre[1]);
        if (!absorbs[root->patch] && radius > f->radii[0] + f->tolerance)
            return false;
        f->radii[1] = fmax(f->radii[1], radius);
    }
    return true;
}

wgmode_status wg_deepen_frame(wg_grid *grid, const bool *absorbs, const wg_layers *layers, wg_pool *pool,
                              wgmode_error *error) {
    frame f = {0};
    double(*border)[2];
    if (!WG_TAKE(pool, border, 6 * (size_t)grid->cell_count) ||
        !WG_COPY(pool, grid->roots, grid->roots, grid->root_count))
        return WG_NO_MEMORY(error);
    measure_boxes(grid, absorbs, &f);
    int count = list_border(grid, absorbs, border);
    f.round = !lies_on_box(&f, border, count);
    if (count == 0 || (f.round && !(lies_on_circle(&f, border, count) && is_outside_ring(grid, absorbs, &f))))
        return WG_FAIL(
            error, WGMODE_BAD_INPUT,
            "the --pml regions must lie outside the rest, and meet it along a circle or along whole sides of a "
            "rectangle. Name every region of the layer, or draw none and use --walls open");
    for (int index = 0; index < grid->root_count; index++) {
        wg_root *root = &grid->roots[index];
        if (absorbs[root->patch] && !WG_TAKE(pool, root->offsets, 3))
            return WG_NO_MEMORY(error);
        for (int k = 0; k < 3 && root->offsets; k++)
            offset_at(&f, layers, root->corners[k], root->offsets[k]);
    }
    return WGMODE_OK;
}
