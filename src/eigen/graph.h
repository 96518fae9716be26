/* The graph of a mesh, or of a matrix. */
#ifndef WG_EIGEN_GRAPH_H
#define WG_EIGEN_GRAPH_H

#include "base/pool.h"

/* The neighbours of a node rise, and it is one of them. */
typedef struct {
    int count;
    int *starts; /* [count + 1] */
    int *neighbours;
} wg_graph;

/* Sets of nodes that are all joined to each other. */
typedef struct {
    int count, width;
    const int *members; /* [count][width]: a node may come twice, and -1 is none */
} wg_cliques;

/* False if memory runs out. */
bool wg_graph_create(int count, const wg_cliques *cliques, wg_pool *pool, wg_graph *graph);

#endif
