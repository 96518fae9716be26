/* From a raw mesh to a checked one. */
#ifndef WG_MESH_BUILD_H
#define WG_MESH_BUILD_H

#include "mesh/mesh.h"
#include "mesh/raw.h"

/* `source` is the file's name, or "". The mesh keeps nothing of `raw`. */
wgmode_status wg_mesh_build(const wg_raw_mesh *raw, const char *source, double unit_um, wgmode_mesh **mesh,
                            wgmode_error *error);

/* wgmode_mesh_read for a file that is already in memory. */
wgmode_status wg_mesh_parse(const char *bytes, size_t size, const char *source, double unit_um, wgmode_mesh **mesh,
                            wgmode_error *error);

#endif
