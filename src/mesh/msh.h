/* The MSH format, versions 2.2 and 4.1, as the Gmsh reference manual defines it under "Gmsh file formats". */
#ifndef WG_MESH_MSH_H
#define WG_MESH_MSH_H

#include "mesh/raw.h"

/* Fills `raw`, which the caller releases even after a failure. `bytes` needs no terminator. `source` is for messages.
 * The thread's locale must be "C". */
wgmode_status wg_msh_parse(const char *bytes, size_t size, const char *source, wg_raw_mesh *raw, wgmode_error *error);

#endif
