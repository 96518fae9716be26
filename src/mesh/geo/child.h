/* The process in which Gmsh runs. It ends at its first failure, and its memory goes with it. */
#ifndef WG_MESH_GEO_CHILD_H
#define WG_MESH_GEO_CHILD_H

#include "mesh/geo/drawing.h"
#include "mesh/geo/sdk.h"

#include <stdio.h>

typedef enum {
    WG_RECORD_FAILURE,  /* text */
    WG_RECORD_WARNING,  /* text */
    WG_RECORD_VALUES,   /* a double for each variable */
    WG_RECORD_TOPOLOGY, /* uint64_t */
    WG_RECORD_NAME,     /* text, for the group of `dimension` and `tag` */
    WG_RECORD_NODE,     /* wg_raw_node */
    WG_RECORD_ENTITY,   /* the ints of its groups, for `dimension` and `tag` */
    WG_RECORD_ELEMENT,  /* the ints of its nodes, for one of the last entity with `type` and `tag` */
    WG_RECORD_TRACE,    /* wg_trace */
    WG_RECORD_END
} wg_record_kind;

/* `size` bytes follow it. */
typedef struct {
    wg_record_kind kind;
    int dimension, type, tag;
    size_t size;
} wg_record;

typedef struct {
    const wg_gmsh *gmsh;
    const wg_drawing_order *order;
    FILE *pipe;
    int failed;    /* Gmsh's ierr */
    size_t logged; /* the lines of Gmsh's log that have been looked at */
    double scale;  /* Mesh.ScalingFactor */
    wg_pool pool;
    wg_lookup node_of_tag;
    wg_raw_node *nodes;
} wg_child;

/* Calls Gmsh, and ends the child if that fails. */
#define WG_GMSH(child, call, ...)                                                                                      \
    ((child)->gmsh->call(__VA_ARGS__, &(child)->failed), (child)->failed ? wg_child_check(child) : (void)0)

_Noreturn void wg_child_run(const wg_gmsh *gmsh, const wg_drawing_order *order, int pipe);
void wg_child_send(wg_child *child, wg_record record, const void *bytes);
_Noreturn void wg_child_fail(wg_child *child, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Passes on Gmsh's warnings, and fails with its errors. */
void wg_child_check(wg_child *child);
/* Zeroed memory. */
void *wg_child_take(wg_child *child, size_t count, size_t size);

/* The tags of the entities of one dimension. */
typedef struct {
    int *at;
    size_t count;
} wg_tags;
wg_tags wg_child_entities(wg_child *child, int dimension);
bool wg_child_entity_is(wg_child *child, int dimension, int tag, const char *type_prefix);

/* Meshes the model unless the script has, and sends the mesh with its traces. */
void wg_child_send_mesh(wg_child *child);
/* Sends a trace for each point and for each side on a curve. */
void wg_child_trace_mesh(wg_child *child);
void wg_child_trace_anchors(wg_child *child, const wg_anchor *anchors, int count);

#endif
