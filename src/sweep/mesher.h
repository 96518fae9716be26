/* The meshes of one input for changing parameters. Nearby shapes share their triangles, so that curves through them are
 * smooth and a solve can start from the last. */
#ifndef WG_SWEEP_MESHER_H
#define WG_SWEEP_MESHER_H

#include "base/pool.h"
#include "wgmode.h"

/* Zero-initialise it. */
typedef struct {
    wg_pool pool;
    wgmode_mesh *fresh; /* the last one that was read or meshed, for `parameters` */
    wgmode_mesh *moved;
    wgmode_parameter *parameters;
    bool *moves_nodes; /* what is known of each */
    int count;
} wg_mesher;

/* The mesh is the mesher's, until the next call. */
wgmode_status wg_mesher_provide(wg_mesher *mesher, const char *input, double unit_um,
                                const wgmode_parameter *parameters, int count, const wgmode_mesh **mesh,
                                wgmode_error *error);
void wg_mesher_release(wg_mesher *mesher);

#endif
