/* What the steps of wg_mesh_build share. */
#ifndef WG_MESH_BUILDER_H
#define WG_MESH_BUILDER_H

#include "base/error.h"
#include "mesh/mesh.h"
#include "mesh/raw.h"

#include <math.h>

typedef struct {
    const wg_raw_mesh *raw;
    wgmode_mesh *mesh;
    wgmode_error *error;
    wg_pool scratch;
    int *node_of;      /* [raw nodes]: the mesh's node, or -1 for one that is no corner */
    int *element_of;   /* [triangle_count]: the raw element that it is, or is half of */
    int *next_copy;    /* [raw elements]: a repeat of the same element, as MSH 2.2 has for each further group; or -1 */
    wg_lookup side_of; /* from the pair (start node, end node) */
    double rounding;   /* how far the coordinates may be off, in micrometres */
} wg_mesh_builder;

/* Fills patches, patch_of, regions and curves. */
wgmode_status wg_build_groups(wg_mesh_builder *builder);
/* Refuses triangles that overlap, or that touch other than at shared nodes. */
wgmode_status wg_check_contacts(wg_mesh_builder *builder);
/* Fills `rounding` and the drawn geometry. */
wgmode_status wg_build_curved_sides(wg_mesh_builder *builder);
/* Fills the recovered geometry, and the remarks of both. */
wgmode_status wg_recover_arcs(wg_mesh_builder *builder);

/* The distance from a line or an arc of this size that rounding can explain. */
static inline double wg_mesh_builder_noise(const wg_mesh_builder *builder, double size) {
    return fmin(2 * builder->rounding, 1e-3 * size) + 1e-10 * size;
}

/* Explains bad input, after the file's name. */
void wg_mesh_builder_explain(const wg_mesh_builder *builder, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
#define WG_REFUSE(builder, ...) (wg_mesh_builder_explain(builder, __VA_ARGS__), WGMODE_BAD_INPUT)

/* A short text for a message, returned by value. */
typedef struct {
    char text[160];
} wg_phrase;

/* "(x, y)" in the unit that the mesh was drawn in. */
wg_phrase wg_mesh_builder_place(const wg_mesh_builder *builder, const double point[2]);
/* "element 7 of surface 2 (core)", or "triangle 7" for arrays. */
wg_phrase wg_mesh_builder_element(const wg_mesh_builder *builder, int element);
/* The advice that fits where the mesh came from. */
const char *wg_mesh_builder_cure_for_joins(const wg_mesh_builder *builder);

#endif
