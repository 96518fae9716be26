/* The rows of a map's file. */
#ifndef WG_MATERIAL_SAMPLES_H
#define WG_MATERIAL_SAMPLES_H

#include "base/pool.h"
#include "wgmode.h"

typedef struct {
    double position[2]; /* micrometres */
    double index[2];    /* n and k */
    int line;
} wg_map_sample;

typedef struct {
    int count;
    wg_map_sample *rows;
} wg_map_samples;

wgmode_status wg_map_samples_read(const char *path, wg_pool *pool, wg_map_samples *samples, wgmode_error *error);

#endif
