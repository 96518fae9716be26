/* Carries the shifts of some nodes of a mesh over to the rest. */
#ifndef WG_MESH_GEO_EXTENSION_H
#define WG_MESH_GEO_EXTENSION_H

#include "mesh/mesh.h"

/* Fills shifts[node], which must be zero, where not held[node]. They are linear in the held ones. False if memory runs
 * out. */
bool wg_extend_shifts(const wgmode_mesh *mesh, const bool *held, double (*shifts)[2]);

#endif
