/* A refractive index that is sampled on a rectangular grid, and bicubic in between. */
#ifndef WG_MATERIAL_MAP_H
#define WG_MATERIAL_MAP_H

#include "base/pool.h"
#include "wgmode.h"

#include <complex.h>

typedef struct {
    int counts[2];
    double *lines[2];           /* x and y, rising, in micrometres */
    double complex (*nodes)[4]; /* [counts[0]][counts[1]]: n + ik, and its derivatives by x, by y and by both */
    bool passive;               /* no sample has a negative k, so none is interpolated */
    const char *outside;        /* the fault at a point that it does not cover */
} wg_map;

wgmode_status wg_map_read(const char *path, wg_pool *pool, const wg_map **map, wgmode_error *error);
/* Null if memory runs out. */
const wg_map *wg_map_copy(const wg_map *map, wg_pool *pool);
/* Returns null, or what is wrong. */
const char *wg_map_evaluate(const wg_map *map, const double position_um[2], double complex *index);

#endif
