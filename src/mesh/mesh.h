/* A checked triangle mesh, as the user drew it.
 * Side k of a triangle runs from its corner k to corner k + 1. Side k of triangle t has the number 3 t + k. */
#ifndef WG_MESH_MESH_H
#define WG_MESH_MESH_H

#include "base/pool.h"
#include "base/remarks.h"
#include "mesh/bulge.h"
#include "wgmode.h"

/* A physical surface, or an elementary one where the file has none. */
typedef struct {
    const char *name; /* UTF-8; the tag in decimal where the file gives no name */
    int tag;
} wg_mesh_region;

/* The triangles that share an elementary surface and belong to the same regions. */
typedef struct {
    int surface;      /* the elementary tag */
    int region_count; /* 0 for a surface in no physical group */
    int *regions;
} wg_mesh_patch;

/* A physical curve, with one side or more. An inner edge is listed by one of its two sides. */
typedef struct {
    const char *name;
    int tag;
    int side_count;
    int *sides;
} wg_mesh_curve;

/* The shapes of the sides, and what the user should hear about them. */
typedef struct {
    wg_bulge *bulges; /* [3 triangle_count], set on the sides that lead; null if all are straight */
    wg_remarks warnings, notes;
} wg_geometry;

struct wgmode_mesh {
    wg_pool pool;
    const char *source; /* the path as given, or "" */
    double unit_um;
    int node_count;
    double (*nodes)[2]; /* corners only, all in use, in micrometres */
    int triangle_count;
    int (*triangles)[3]; /* counter-clockwise */
    int *patch_of;       /* [triangle_count] */
    int *across;         /* [3 triangle_count]: the neighbour's side, or -1 on the outline */
    int patch_count, region_count, curve_count;
    wg_mesh_patch *patches;
    wg_mesh_region *regions; /* by rising tag */
    wg_mesh_curve *curves;
    bool has_physical_surfaces;
    wg_geometry drawn, recovered; /* as in the file, and with its circles and ellipses made exact */
    wg_remarks warnings, notes;
    struct wg_origin *origin; /* null unless it comes from a .geo file */
};

/* Twice the area of the triangle a b c, positive if it is counter-clockwise. */
static inline double wg_turn(const double a[2], const double b[2], const double c[2]) {
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

static inline double wg_squared_distance(const double a[2], const double b[2]) {
    return (b[0] - a[0]) * (b[0] - a[0]) + (b[1] - a[1]) * (b[1] - a[1]);
}

/* For step 0 the node where a side starts, for 1 where it ends, for 2 the one opposite. */
static inline int wg_side_node(const wgmode_mesh *mesh, int side, int step) {
    return mesh->triangles[side / 3][(side % 3 + step) % 3];
}

static inline const double *wg_side_position(const wgmode_mesh *mesh, int side, int step) {
    return mesh->nodes[wg_side_node(mesh, side, step)];
}

/* True for one side of each edge. */
static inline bool wg_side_leads(const wgmode_mesh *mesh, int side) {
    return mesh->across[side] < side;
}

/* For each side, whether it is on the outline, between patches or on a physical curve. Null if memory runs out. */
bool *wg_mesh_borders(const wgmode_mesh *mesh, wg_pool *pool);

#endif
