/* Perfectly matched layers, as triangles with complex corners. A field is analytic beyond the guide, so any continuous
 * complex deformation there leaves the modes as they are, and the right one makes outgoing waves decay. */
#ifndef WG_MESH_LAYERS_H
#define WG_MESH_LAYERS_H

#include "mesh/grid.h"

typedef struct {
    double first, total; /* the modulus of the first layer's depth, and of all */
    double complex turn; /* the direction of the depth in the complex plane */
    double x_limits[2];  /* the real part of x stays between these */
    unsigned char open;  /* the mark of the sides to continue */
    unsigned char unset; /* beside a wall with this mark the layers end in `wall`; beside another, in that one */
    unsigned char wall;  /* also for their far end */
} wg_layers;

/* Adds layers of growing depth outside the open sides. Each material goes on along the interfaces that meet them. */
wgmode_status wg_add_layers(wg_grid *grid, const wg_layers *layers, wg_pool *pool, wg_remarks *warnings,
                            wgmode_error *error);
/* Deepens a drawn frame or ring, made of the patches with absorbs[patch], to about layers->total. */
wgmode_status wg_deepen_frame(wg_grid *grid, const bool *absorbs, const wg_layers *layers, wg_pool *pool,
                              wgmode_error *error);

#endif
