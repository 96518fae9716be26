/* The outline, the interfaces and the physical curves of a mesh, strung into chains that turn as little as they can. */
#ifndef WG_MESH_CHAINS_H
#define WG_MESH_CHAINS_H

#include "mesh/builder.h"

enum { WG_NO_CURVE = -1, WG_OWN_CURVE = -2 };

/* A turn that looks like part of a curve, and one that may still be the tip of a coarse ellipse. */
static const double WG_GENTLE_TURN = 0.7, WG_SHARPEST_TURN = 1.5;

typedef struct {
    int side;      /* the one that leads */
    bool reversed; /* the chain runs against it */
    int curve;     /* Gmsh's tag, WG_NO_CURVE where the file has none, or WG_OWN_CURVE if the link is a whole curve */
    bool certain;  /* the nodes name the curve; the tag of a line element may stand for several */
    const double *from, *to;
    const wg_bulge *drawn; /* null if straight */
    int arc;               /* the recovered arc that it is on, or -1 */
} wg_link;

typedef struct {
    wg_link *links;
    int count;
    bool closed;
} wg_chain;

typedef struct {
    wg_chain *at;
    int count, link_count;
} wg_chains;

/* In the builder's scratch pool. False if memory runs out. */
bool wg_find_chains(wg_mesh_builder *builder, wg_chains *chains);

/* Link k, counted round and round a closed chain; null beyond the ends of an open one. */
static inline wg_link *wg_link_at(const wg_chain *chain, int k) {
    if (chain->closed)
        return &chain->links[(k + chain->count) % chain->count];
    return k >= 0 && k < chain->count ? &chain->links[k] : NULL;
}

static inline double wg_link_length(const wg_link *link) {
    return sqrt(wg_squared_distance(link->from, link->to));
}

/* The angle by which the chords turn left where link k starts; 0 at an end, or if it is lost in rounding. */
double wg_chain_turn(const wg_mesh_builder *builder, const wg_chain *chain, int k);
/* Whether the chain turns where link k starts, by no more than `sharpest`, between links of similar length. */
bool wg_chain_is_smooth(const wg_mesh_builder *builder, const wg_chain *chain, int k, double sharpest);
/* Where the Gmsh curve ends that link `first` is on. A link on no curve stands alone. */
int wg_chain_curve_end(const wg_chain *chain, int first);
/* Whether the file itself shows that links first .. end - 1, of one curve, are no straight line. */
bool wg_chain_is_bent(const wg_mesh_builder *builder, const wg_chain *chain, int first, int end);

/* Tells of the curves that stay approximate, with or without the recovered arcs. */
void wg_remark_on_curves(const wg_mesh_builder *builder, const wg_chains *chains, bool recovered);

#endif
