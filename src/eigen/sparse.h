/* A sparse matrix that is a sum of small dense ones. Its unknowns come in nodes, such as all those of one edge, which
 * have the same pattern and are numbered in the order of their elimination. */
#ifndef WG_EIGEN_SPARSE_H
#define WG_EIGEN_SPARSE_H

#include "base/dense.h"
#include "eigen/graph.h"

/* Large factors need 64-bit indices, and huge ones leave no room for a copy. */
typedef enum { WG_SMALL, WG_LARGE, WG_HUGE } wg_size_class;

typedef struct {
    wg_pool pool;
    wg_scalar scalar;
    bool symmetric;            /* in its values, as it always is in its pattern */
    wg_size_class least_class; /* it is treated as if it were at least so large */
    int sharers;               /* as for wg_memory_check */
    int size;
    wg_graph graph; /* of the nodes */
    int *node_of;   /* [unknown] */
    int *column_of; /* [unknown]: and its row */
    int *first;     /* [node + 1]: its first column */
    long *starts;   /* [column + 1]: in `values`. A column has the rows of its node's neighbours. */
    double *values;
    int *offsets; /* [node]: work space */
} wg_sparse;

/* Lays out a matrix of zeros, given all fields up to node_of. No node may be empty. False if memory runs out. */
bool wg_sparse_open(wg_sparse *matrix);
/* Adds a dense matrix of up to WG_MAX_BLOCK unknowns, whose nodes are neighbours. Its columns are `height` doubles
 * apart. */
void wg_sparse_add(wg_sparse *matrix, int count, const int *unknowns, const double *block, size_t height);
/* Makes it S A S with a diagonal of modulus 1, so that a small pivot means the same in every row. Gives S for each
 * unknown. False if memory runs out. */
bool wg_sparse_equilibrate(wg_sparse *matrix, double *scales);

static inline int wg_node_width(const wg_sparse *matrix, int node) {
    return matrix->first[node + 1] - matrix->first[node];
}

#endif
