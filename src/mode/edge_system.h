/* Evaluates s . K^-1 r for the surplus functions of the edges, two to each. K is taken edge by edge, except across a
 * thin cell: there a function of one long edge alone is stiff, and only that of all its long edges together is not. */
#ifndef WG_MODE_EDGE_SYSTEM_H
#define WG_MODE_EDGE_SYSTEM_H

#include "base/pool.h"

#include <complex.h>

enum { WG_EDGE_RIGHT, WG_EDGE_LEFT };

typedef struct {
    double complex at[2][2];
} wg_edge_block;

typedef struct {
    wg_edge_block diagonal;
    struct wg_edge_row *row; /* its links to other edges, or null */
    int cluster_size;        /* on the first edge of a cluster */
    bool eliminated;
} wg_edge;

typedef struct {
    wg_pool *pool;
    int edge_count, mode_count;
    wg_edge *edges;
    double complex (*residuals)[2][2]; /* [edge][mode][r or s][function] */
    int *clusters;                     /* [edge]: disjoint sets of linked edges */
} wg_edge_system;

bool wg_edge_system_open(wg_edge_system *system, int edge_count, int mode_count, wg_pool *pool);
/* Adds K_ab and K_ba, for two different edges. A lack of memory shows in pool->failed. */
void wg_edge_system_link(wg_edge_system *system, int a, int b, const wg_edge_block blocks[2]);
/* Fills the zeroed terms[edge * stride + mode]. The edges of a cluster share its sum equally. Uses the system up. */
void wg_edge_system_solve(wg_edge_system *system, double complex *terms, size_t stride);

#endif
