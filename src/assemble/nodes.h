/* The pattern of the matrix of the shared unknowns, whose nodes are the vertices and edges of the grid. */
#ifndef WG_ASSEMBLE_NODES_H
#define WG_ASSEMBLE_NODES_H

#include "assemble/space.h"
#include "eigen/sparse.h"

/* A matrix of zeros. False if memory runs out. Release its pool whatever the outcome. */
bool wg_nodes_open_matrix(const wg_space *space, wg_scalar scalar, wg_sparse *matrix);

#endif
