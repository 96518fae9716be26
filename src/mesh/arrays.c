/* Meshes from a caller's arrays. Region or curve i becomes an entity and a physical group, both with the tag i + 1. */
#include "base/error.h"
#include "base/sized.h"
#include "mesh/build.h"

#include <string.h>

enum { GMSH_LINE = 1, GMSH_TRIANGLE = 2 };

/* The triangles with their regions, or the segments with their curves. */
typedef struct {
    const char *element_word, *group_word;
    const wg_element_shape *shape;
    int count;
    const int *nodes, *groups;
    int group_count;
    const char *const *names;
} element_arrays;

static wgmode_status add_groups(wg_raw_mesh *raw, const element_arrays *given, wgmode_error *error) {
    if (given->group_count < 0 || (given->group_count > 0 && !given->names))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the %s names are missing, or their count is negative",
                       given->group_word);
    for (int i = 0; i < given->group_count; i++) {
        const char *name = given->names[i];
        int dimension = given->shape->dimension, tag = i + 1;
        if (!name)
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the name of %s %d is null", given->group_word, i);
        if (!wg_raw_add_name(raw, dimension, tag, name, strlen(name)) ||
            !wg_raw_add_entity(raw, (wg_raw_entity){dimension, tag, 1, &tag}))
            return WG_NO_MEMORY(error);
    }
    return WGMODE_OK;
}

static wgmode_status add_elements(wg_raw_mesh *raw, const element_arrays *given, wgmode_error *error) {
    const char *word = given->element_word;
    if (given->count < 0 || given->count > WG_MAX_ELEMENTS)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the %s count must be from 0 to %d", word, WG_MAX_ELEMENTS);
    if (given->count > 0 && (!given->nodes || !given->groups))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the %ss or their %ss are null", word, given->group_word);
    int first_entity = raw->entities.count;
    WG_TRY(add_groups(raw, given, error));
    for (int i = 0; i < given->count; i++) {
        const int *nodes = given->nodes + (size_t)i * (size_t)given->shape->node_count;
        for (int k = 0; k < given->shape->node_count; k++)
            if (nodes[k] < 0 || nodes[k] >= raw->nodes.count)
                return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "%s %d uses node %d, but the nodes run from 0 to %d", word,
                               i, nodes[k], raw->nodes.count - 1);
        if (given->groups[i] < 0 || given->groups[i] >= given->group_count)
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "%s %d is in %s %d, but there are %d names, counted from 0",
                           word, i, given->group_word, given->groups[i], given->group_count);
        if (!wg_raw_add_element(raw, (uint64_t)i, given->shape, first_entity + given->groups[i], nodes))
            return WG_NO_MEMORY(error);
    }
    return WGMODE_OK;
}

static wgmode_status copy_arrays(wg_raw_mesh *raw, const wgmode_mesh_arrays *a, wgmode_error *error) {
    if (!a->nodes || a->node_count < 3 || a->node_count > WG_MAX_NODES || a->triangle_count < 1)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "a mesh needs a triangle, and from 3 to %d nodes", WG_MAX_NODES);
    for (size_t n = 0; n < (size_t)a->node_count; n++)
        if (!wg_raw_add_node(raw, (wg_raw_node){n, {a->nodes[2 * n], a->nodes[2 * n + 1], 0}, -1, 0}))
            return WG_NO_MEMORY(error);
    element_arrays triangles = {"triangle",        "region",       wg_element_shape_of(GMSH_TRIANGLE),
                                a->triangle_count, a->triangles,   a->triangle_regions,
                                a->region_count,   a->region_names};
    element_arrays segments = {"segment",        "curve",       wg_element_shape_of(GMSH_LINE),
                               a->segment_count, a->segments,   a->segment_curves,
                               a->curve_count,   a->curve_names};
    WG_TRY(add_elements(raw, &triangles, error));
    return add_elements(raw, &segments, error);
}

wgmode_status wgmode_mesh_create(const wgmode_mesh_arrays *arrays, wgmode_mesh **mesh, wgmode_error *error) {
    if (mesh)
        *mesh = NULL;
    if (!arrays || !mesh)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_mesh_create needs arrays and a place for the mesh");
    wgmode_mesh_arrays whole = WGMODE_MESH_ARRAYS_INIT;
    WG_TRY(
        wg_read_sized(arrays, offsetof(wgmode_mesh_arrays, segment_count), "WGMODE_MESH_ARRAYS_INIT", &whole, error));
    wg_raw_mesh raw = {.from_arrays = true};
    wgmode_status status = copy_arrays(&raw, &whole, error);
    if (status == WGMODE_OK)
        status = wg_mesh_build(&raw, "", 1, mesh, error);
    wg_raw_release(&raw);
    return status;
}
