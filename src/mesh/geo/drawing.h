/* What Gmsh makes of a .geo file. Gmsh runs in a child process: it keeps global state, even past gmshFinalize, and a
 * script can print, exit or crash it. The child answers through a pipe, in records. */
#ifndef WG_MESH_GEO_DRAWING_H
#define WG_MESH_GEO_DRAWING_H

#include "mesh/geo/script.h"
#include "mesh/mesh.h"
#include "mesh/raw.h"

/* A place of the geometry that a mesh is tied to: a point, or a stretch of a curve. */
typedef struct {
    int dimension, entity;
    int nodes[2];        /* at its two ends; twice the same for a point */
    double fractions[2]; /* of the curve's parameter range */
    int side;            /* the leading one between the nodes, or -1 */
} wg_anchor;

/* Where an anchor lies, in the file's unit. `g` is as in wg_bulge, from nodes[0] to nodes[1]. */
typedef struct {
    wg_anchor anchor;
    double ends[2][2];
    int terms;
    double g[WG_MAX_BULGE_TERMS][2];
    double misfit; /* how far that is from the curve */
} wg_trace;

/* What a mesh remembers of its .geo file. */
typedef struct wg_origin {
    const char *path; /* absolute */
    wg_variable *variables;
    int given_count, value_count, anchor_count;
    wgmode_parameter *given;  /* by the caller */
    wgmode_parameter *values; /* of all parameters */
    wg_anchor *anchors;       /* none if the file brings its own mesh */
    uint64_t topology;        /* a hash of the entities, their boundaries and their groups */
} wg_origin;

typedef struct {
    const char *path; /* as Gmsh is to open it */
    const wg_variable *variables;
    const wgmode_parameter *given;
    int given_count;
    const wg_origin *base; /* null to mesh; else only its anchors are traced */
} wg_drawing_order;

/* Zero-initialise it. */
typedef struct {
    wg_raw_mesh raw; /* its pool holds the rest too */
    struct wg_trace_link {
        struct wg_trace_link *next;
        wg_trace trace;
    } * traces;
    int trace_count;
    double *values; /* of each variable in turn; NaN where it is not known */
    uint64_t topology;
    wg_remarks warnings;
} wg_drawing;

/* Release drawing->raw even after a failure. */
wgmode_status wg_draw(const wg_drawing_order *order, wg_drawing *drawing, wgmode_error *error);

/* Fills all but the anchors of mesh->origin, and passes the warnings on. */
wgmode_status wg_record_origin(wgmode_mesh *mesh, const wg_drawing_order *order, const wg_drawing *drawing,
                               wgmode_error *error);
/* Gives the sides their true shapes, from traces whose anchors are in the mesh's terms, and keeps those anchors. */
wgmode_status wg_apply_traces(wgmode_mesh *mesh, const wg_drawing *drawing, wgmode_error *error);
/* Refuses names that are no parameters or are repeated, and values that are not finite. */
wgmode_status wg_check_parameters(const wg_variable *variables, const char *path, const wgmode_parameter *parameters,
                                  int count, wgmode_error *error);

#endif
