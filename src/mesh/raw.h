/* A mesh in Gmsh's own terms, unchecked: what a file or a caller hands over, and what wg_mesh_build starts from. */
#ifndef WG_MESH_RAW_H
#define WG_MESH_RAW_H

#include "base/pool.h"
#include "mesh/lookup.h"
#include "wgmode.h"

enum {
    WG_MAX_NODES = 200000000,
    WG_MAX_ELEMENTS = 50000000,
    WG_MAX_ENTITY_GROUPS = 1000,
    WG_MAX_GROUPS = 100000, /* regions, and physical curves */
    WG_MAX_NAME_BYTES = 4096,
    WG_MAX_ELEMENT_NODES = 121 /* a quadrangle of order 10 */
};

/* A point, line, triangle or quadrangle. Its nodes come in Gmsh's order: the corners, then order - 1 along each side,
 * then the inner ones, which an incomplete element lacks. */
typedef struct {
    int dimension, corners, order, node_count;
} wg_element_shape;

/* The shape of a Gmsh element type; null for a volume element or an unknown type. */
const wg_element_shape *wg_element_shape_of(int type);
bool wg_element_is_volume(int type);

typedef struct {
    uint64_t tag;
    double at[3];          /* in the mesh's own unit */
    int dimension, entity; /* the elementary point, curve or surface that it lies on; dimension -1 where unrecorded */
} wg_raw_node;

/* An elementary entity with the physical groups that its elements are in. Several may have one tag: the parts of a
 * partitioned entity, or the copies that MSH 2.2 makes for each group. */
typedef struct {
    int dimension, tag;
    int group_count;
    const int *groups; /* physical tags */
} wg_raw_entity;

typedef struct {
    uint64_t tag;
    const wg_element_shape *shape;
    int entity;     /* an index into entities */
    int first_node; /* an index into element_nodes */
} wg_raw_element;

typedef struct {
    int dimension, tag;
    const char *text; /* UTF-8 */
} wg_raw_name;

#define WG_RAW_LIST(type)                                                                                              \
    struct {                                                                                                           \
        type *at;                                                                                                      \
        int count, capacity;                                                                                           \
    }

/* Zero-initialise it, and fill it through the functions below. */
typedef struct {
    wg_pool pool;
    bool from_arrays;            /* not from Gmsh, so advice about Gmsh is no help */
    bool may_be_partial;         /* all of it is in one partition, of an unknown number */
    bool hides_unsaved_surfaces; /* the format does not list what was drawn */
    WG_RAW_LIST(wg_raw_node) nodes;
    WG_RAW_LIST(wg_raw_element) elements;
    WG_RAW_LIST(int) element_nodes; /* indices into nodes */
    WG_RAW_LIST(wg_raw_entity) entities;
    WG_RAW_LIST(wg_raw_name) names;
    wg_lookup node_of_tag;
} wg_raw_mesh;

/* Each appends one item, and copies what it points to. False means a lack of memory. */
bool wg_raw_add_node(wg_raw_mesh *raw, wg_raw_node node);
bool wg_raw_add_entity(wg_raw_mesh *raw, wg_raw_entity entity);
bool wg_raw_add_element(wg_raw_mesh *raw, uint64_t tag, const wg_element_shape *shape, int entity, const int *nodes);
/* Text that is not UTF-8 is taken as Windows-1252. */
bool wg_raw_add_name(wg_raw_mesh *raw, int dimension, int tag, const char *text, size_t length);
void wg_raw_release(wg_raw_mesh *raw);

/* A mesh keeps the corners of surface elements, in the order of the raw nodes. This puts their numbers in node_of[raw
 * nodes], which must be zero, and -1 for other nodes. Returns how many corners there are. */
int wg_raw_number_corners(const wg_raw_mesh *raw, int *node_of);

static inline const int *wg_raw_nodes_of(const wg_raw_mesh *raw, const wg_raw_element *element) {
    return raw->element_nodes.at + element->first_node;
}

#endif
