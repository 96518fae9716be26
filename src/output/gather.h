/* Makes the file of a sweep from files that each hold some of its points: single points, or shards. */
#ifndef WG_OUTPUT_GATHER_H
#define WG_OUTPUT_GATHER_H

#include "sweep/points.h"

typedef struct {
    const char *path; /* null without memory */
    int row;          /* of the point, in that file's tables */
} wg_point_place;

typedef struct {
    const wg_points *points;
    const char *identity, *input, *command;
    wg_point_place (*locate)(const void *context, int point, wg_pool *pool);
    const void *context;
    const char *workshop; /* as in wg_replace_through */
} wg_gathering;

/* Also opens it. */
wgmode_status wg_gather(const wg_gathering *gathering, const char *output, wgmode_saved **saved, wgmode_error *error);

#endif
