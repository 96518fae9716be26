/* The points of a sweep: a grid whose last axis varies fastest, of which a shard is one unbroken run. */
#ifndef WG_SWEEP_POINTS_H
#define WG_SWEEP_POINTS_H

#include "base/pool.h"
#include "wgmode.h"

typedef struct {
    int axis_count;
    wgmode_axis axes[WGMODE_MAX_AXES];
    int shard, shard_count; /* 1 of 1 for a whole sweep */
    int total;              /* in all shards */
    int first, count;       /* in this one */
} wg_points;

/* Checks the axes, and copies them into the pool. */
wgmode_status wg_points_create(const wgmode_axis *axes, int axis_count, int shard, int shard_count, wg_pool *pool,
                               wg_points *points, wgmode_error *error);
/* How far apart the numbers of two neighbours along an axis are. */
int wg_points_stride(const wg_points *points, int axis);
/* A point's place along an axis, from 0. */
int wg_points_place(const wg_points *points, int point, int axis);
/* parameters[axis_count] */
void wg_points_values(const wg_points *points, int point, wgmode_parameter *parameters);
/* "w=0.5, wavelength=1.31", or null without memory. */
const char *wg_points_describe(const wg_points *points, int point, wg_pool *pool);
/* Empty for a parameter of a .geo file, whose unit is not known. */
const char *wg_axis_units(const char *name);

#endif
