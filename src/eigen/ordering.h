/* An order of elimination that keeps the factors sparse. */
#ifndef WG_EIGEN_ORDERING_H
#define WG_EIGEN_ORDERING_H

#include "eigen/graph.h"

/* Lists the nodes of a graph that is drawn in the plane. Poor positions cost fill, and nothing else.
 * False if memory runs out. */
bool wg_order_graph(const wg_graph *graph, const double (*positions)[2], int *order);

#endif
