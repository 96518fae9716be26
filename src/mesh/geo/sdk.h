/* The Gmsh SDK, loaded by the first run that has a .geo file: loading it takes longer than a small solve. */
#ifndef WG_MESH_GEO_SDK_H
#define WG_MESH_GEO_SDK_H

#include "wgmode.h"

#include <gmshc.h>

// clang-format off
#define WG_GMSH_CALLS(X) \
    X(Initialize) X(Open) X(Merge) X(OptionSetNumber) X(OptionGetNumber) X(OnelabSetNumber) X(OnelabGetNumber) \
    X(LoggerStart) X(LoggerGet) X(LoggerGetLastError) X(ModelGetEntities) X(ModelGetBoundary) X(ModelGetType) \
    X(ModelGetPhysicalGroups) X(ModelGetPhysicalGroupsForEntity) X(ModelGetPhysicalName) X(ModelGetValue) \
    X(ModelGetParametrization) X(ModelGetParametrizationBounds) X(ModelMeshGenerate) X(ModelMeshSetOrder) \
    X(ModelMeshGetNodes) X(ModelMeshGetElements)
// clang-format on

#define WG_GMSH_MEMBER(name) __typeof__(gmsh##name) *(name);
typedef struct {
    WG_GMSH_CALLS(WG_GMSH_MEMBER)
} wg_gmsh;

wgmode_status wg_gmsh_load(const wg_gmsh **gmsh, wgmode_error *error);

#endif
