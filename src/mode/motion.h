/* The root triangles of a solve, at values of a .geo parameter just below and above its own. */
#ifndef WG_MODE_MOTION_H
#define WG_MODE_MOTION_H

#include "mode/opening.h"

typedef struct {
    const char *name;
    double step;
    int root_count;    /* 0 if the mesh cannot follow the parameter */
    wg_root *roots[2]; /* of the drawn grid; they bulge only on walls and interfaces */
} wg_motion;

/* Fails for a name that is no parameter. Where the shape has no derivative, the result gets a warning instead. */
wgmode_status wg_motion_plan(const wg_layout *layout, const char *name, wgmode_result *result, wg_motion *motion,
                             wgmode_error *error);
/* The roots of the solved grid, with its PML. After a warning, roots[0] is null. */
wgmode_status wg_motion_roots(const wg_motion *motion, const wg_opening *opening, wg_pool *pool, wg_root *roots[2],
                              wgmode_error *error);

#endif
