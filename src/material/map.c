#include "material/map.h"

#include "base/dense.h"
#include "base/error.h"
#include "material/samples.h"
#include "material/spline.h"

#include <stdlib.h>

/* As parts of the map's width: coordinates that differ by less are one line, and so far it reaches past its edge. */
static const double same_line = 1e-9, margin = 1e-5;

static int by_value(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static bool find_lines(const wg_map_samples *samples, int axis, wg_pool *scratch, wg_pool *pool, wg_map *map) {
    double *sorted;
    if (!WG_TAKE(scratch, sorted, samples->count))
        return false;
    for (int k = 0; k < samples->count; k++)
        sorted[k] = samples->rows[k].position[axis];
    qsort(sorted, (size_t)samples->count, sizeof *sorted, by_value);
    double noise = same_line * (sorted[samples->count - 1] - sorted[0]);
    int count = 1;
    for (int k = 1; k < samples->count; k++)
        if (sorted[k] - sorted[count - 1] > noise)
            sorted[count++] = sorted[k];
    map->counts[axis] = count;
    return WG_COPY(pool, map->lines[axis], sorted, count);
}

/* The last of `count` lines that is not above the coordinate, or else the first. */
static int line_below(const double *lines, int count, double coordinate) {
    int low = 0;
    while (count - low > 1) {
        int middle = (low + count) / 2;
        *(lines[middle] <= coordinate ? &low : &count) = middle;
    }
    return low;
}

/* No index is zero, so zero marks a node that is still empty. */
static wgmode_status place_samples(const char *path, const wg_map_samples *samples, wg_map *map, wgmode_error *error) {
    size_t columns = (size_t)map->counts[1];
    map->passive = true;
    for (const wg_map_sample *row = samples->rows; row < samples->rows + samples->count; row++) {
        double complex *node = map->nodes[line_below(map->lines[0], map->counts[0], row->position[0]) * columns +
                                          line_below(map->lines[1], map->counts[1], row->position[1])];
        double complex index = wg_complex(row->index[0], row->index[1]);
        if (*node != 0 && *node != index)
            return WG_FAIL(error, WGMODE_BAD_INPUT,
                           "'%.300s', line %d gives a second, different index at x = %g, y = %g um; keep one", path,
                           row->line, row->position[0], row->position[1]);
        *node = index;
        map->passive &= row->index[1] >= 0;
    }
    for (size_t k = 0; k < map->counts[0] * columns; k++)
        if (map->nodes[k][0] == 0)
            return WG_FAIL(error, WGMODE_BAD_INPUT,
                           "'%.300s' has no row for x = %g, y = %g um; a map needs every point of its grid", path,
                           map->lines[0][k / columns], map->lines[1][k % columns]);
    return WGMODE_OK;
}

/* Fills one member of every node with the derivative of another. */
static void differentiate(wg_map *map, int axis, int from, int to, double *work) {
    const size_t node = 8 /* doubles */, strides[2] = {node * map->counts[1], node};
    for (int line = 0; line < map->counts[!axis]; line++)
        for (size_t part = 0; part < 2; part++) {
            double *first = (double *)map->nodes + line * strides[!axis] + part;
            wg_spline_slopes(map->counts[axis], map->lines[axis], first + 2 * (size_t)from, strides[axis],
                             first + 2 * (size_t)to, work);
        }
}

static wgmode_status build(const char *path, wg_pool *scratch, wg_pool *pool, wg_map *map, wgmode_error *error) {
    wg_map_samples samples;
    WG_TRY(wg_map_samples_read(path, scratch, &samples, error));
    if (!find_lines(&samples, 0, scratch, pool, map) || !find_lines(&samples, 1, scratch, pool, map))
        return WG_NO_MEMORY(error);
    size_t nx = (size_t)map->counts[0], ny = (size_t)map->counts[1];
    if (nx < 2 || ny < 2 || nx * ny > 2 * (size_t)samples.count)
        return WG_FAIL(
            error, WGMODE_BAD_INPUT,
            "'%.300s' is not a grid: its %d rows have %zu values of x and %zu of y. A map needs at least two "
            "of each, and a row for every pair",
            path, samples.count, nx, ny);
    double *work;
    map->outside = wg_pool_print(pool, "does not cover its region (it spans x = %g to %g and y = %g to %g um)",
                                 map->lines[0][0], map->lines[0][nx - 1], map->lines[1][0], map->lines[1][ny - 1]);
    if (!map->outside || !WG_TAKE(pool, map->nodes, nx * ny) || !WG_TAKE(scratch, work, 2 * (nx + ny)))
        return WG_NO_MEMORY(error);
    WG_TRY(place_samples(path, &samples, map, error));
    differentiate(map, 0, 0, 1, work);
    differentiate(map, 1, 0, 2, work);
    differentiate(map, 1, 1, 3, work);
    return WGMODE_OK;
}

wgmode_status wg_map_read(const char *path, wg_pool *pool, const wg_map **map, wgmode_error *error) {
    wg_map *created;
    if (!WG_TAKE(pool, created, 1))
        return WG_NO_MEMORY(error);
    wg_pool scratch = {0};
    wgmode_status status = build(path, &scratch, pool, created, error);
    wg_pool_release(&scratch);
    *map = created;
    return status;
}

const wg_map *wg_map_copy(const wg_map *map, wg_pool *pool) {
    wg_map *copy;
    bool done = WG_COPY(pool, copy, map, 1) && WG_COPY(pool, copy->lines[0], map->lines[0], map->counts[0]) &&
                WG_COPY(pool, copy->lines[1], map->lines[1], map->counts[1]) &&
                WG_COPY(pool, copy->nodes, map->nodes, (size_t)map->counts[0] * map->counts[1]);
    if (done)
        copy->outside = wg_pool_print(pool, "%s", map->outside);
    return done && copy->outside ? copy : NULL;
}

const char *wg_map_evaluate(const wg_map *map, const double position_um[2], double complex *index) {
    size_t first[2];
    double hermite[2][2][2]; /* [axis][end][value or slope] */
    for (int axis = 0; axis < 2; axis++) {
        const double *lines = map->lines[axis];
        int last = map->counts[axis] - 1;
        double at = position_um[axis], slack = margin * (lines[last] - lines[0]);
        if (!(at >= lines[0] - slack && at <= lines[last] + slack))
            return map->outside;
        first[axis] = (size_t)line_below(lines, last, at);
        double width = lines[first[axis] + 1] - lines[first[axis]], t = (at - lines[first[axis]]) / width, s = 1 - t;
        hermite[axis][0][0] = s * s * (1 + 2 * t);
        hermite[axis][1][0] = t * t * (1 + 2 * s);
        hermite[axis][0][1] = width * s * s * t;
        hermite[axis][1][1] = -width * t * t * s;
    }
    double complex sum = 0;
    for (int corner = 0; corner < 4; corner++) {
        const double complex *node = map->nodes[(first[0] + corner / 2) * map->counts[1] + first[1] + corner % 2];
        for (int k = 0; k < 4; k++)
            sum += node[k] * (hermite[0][corner / 2][k % 2] * hermite[1][corner % 2][k / 2]);
    }
    *index = map->passive && cimag(sum) < 0 ? creal(sum) : sum;
    return NULL;
}
