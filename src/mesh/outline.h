/* The open parts of a grid's outline, with the direction in which each point of them is to be continued. */
#ifndef WG_MESH_OUTLINE_H
#define WG_MESH_OUTLINE_H

#include "mesh/grid.h"

/* Index 0 is its start and 1 its end, counter-clockwise round the grid. */
typedef struct {
    int side; /* -1 for a sector of the fan at a corner, which has no length */
    int patch;
    double feet[2][2];
    double angles[2];  /* of the outward directions */
    int neighbours[2]; /* or -1 where a wall follows */
    int walls[2];      /* that wall's side */
} wg_strip;

typedef struct {
    int count;
    wg_strip *strips;
} wg_outline;

/* Fails where the open sides are not convex. */
wgmode_status wg_outline_trace(const wg_grid *grid, unsigned char open, wg_pool *pool, wg_outline *outline,
                               wg_remarks *warnings, wgmode_error *error);

#endif
