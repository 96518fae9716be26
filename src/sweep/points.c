#include "sweep/points.h"

#include "base/error.h"
#include "guide/parameters.h"

#include <math.h>
#include <string.h>

static wgmode_status check_axis(const wgmode_axis *axes, int index, wgmode_error *error) {
    const wgmode_axis *axis = &axes[index];
    if (!axis->name || !axis->name[0] || axis->count < 1 || !axis->values)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "each axis of a sweep needs a name and at least one value");
    for (int k = 0; k < axis->count; k++)
        if (!isfinite(axis->values[k]))
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the values of %s must be finite", axis->name);
    for (int earlier = 0; earlier < index; earlier++)
        if (strcmp(axes[earlier].name, axis->name) == 0)
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "%s is swept twice; list all its values in one --sweep",
                           axis->name);
    return WGMODE_OK;
}

wgmode_status wg_points_create(const wgmode_axis *axes, int axis_count, int shard, int shard_count, wg_pool *pool,
                               wg_points *points, wgmode_error *error) {
    if (!axes || axis_count < 1 || axis_count > WGMODE_MAX_AXES)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "a sweep has from 1 to %d axes", WGMODE_MAX_AXES);
    if (shard < 1 || shard > shard_count)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "there is no shard %d of %d; they count from 1", shard, shard_count);
    *points = (wg_points){.axis_count = axis_count, .shard = shard, .shard_count = shard_count, .total = 1};
    for (int k = 0; k < axis_count; k++) {
        WG_TRY(check_axis(axes, k, error));
        if (axes[k].count > WGMODE_MAX_POINTS / points->total)
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "a sweep has at most %d points; take fewer values",
                           WGMODE_MAX_POINTS);
        points->total *= axes[k].count;
        points->axes[k] = (wgmode_axis){wg_pool_print(pool, "%s", axes[k].name), axes[k].count,
                                        wg_pool_copy(pool, axes[k].values, (size_t)axes[k].count, sizeof(double))};
    }
    if (shard_count > points->total)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "%d points cannot fill %d shards; take at most %d", points->total,
                       shard_count, points->total);
    points->first = (int)((long long)points->total * (shard - 1) / shard_count);
    points->count = (int)((long long)points->total * shard / shard_count) - points->first;
    return pool->failed ? WG_NO_MEMORY(error) : WGMODE_OK;
}

int wg_points_stride(const wg_points *points, int axis) {
    int stride = 1;
    for (int later = axis + 1; later < points->axis_count; later++)
        stride *= points->axes[later].count;
    return stride;
}

int wg_points_place(const wg_points *points, int point, int axis) {
    return point / wg_points_stride(points, axis) % points->axes[axis].count;
}

void wg_points_values(const wg_points *points, int point, wgmode_parameter *parameters) {
    for (int k = 0; k < points->axis_count; k++)
        parameters[k] =
            (wgmode_parameter){points->axes[k].name, points->axes[k].values[wg_points_place(points, point, k)]};
}

const char *wg_points_describe(const wg_points *points, int point, wg_pool *pool) {
    wgmode_parameter parameters[WGMODE_MAX_AXES];
    wg_points_values(points, point, parameters);
    const char *text = "";
    for (int k = 0; text && k < points->axis_count; k++)
        text = wg_pool_print(pool, "%s%s%s=%.9g", text, k ? ", " : "", parameters[k].name, parameters[k].value);
    return text;
}

const char *wg_axis_units(const char *name) {
    wg_parameter_kind kind = wg_parameter_kind_of(name);
    return kind == WG_BY_WAVELENGTH || kind == WG_BY_RADIUS ? "um" : kind == WG_BY_INDEX ? "1" : "";
}
