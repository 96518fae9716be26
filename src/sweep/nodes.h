/* Polynomial interpolation through a few nodes, by the barycentric formula. */
#ifndef WG_SWEEP_NODES_H
#define WG_SWEEP_NODES_H

#include <stdbool.h>

enum { WG_MOST_NODES = 20 };

/* Zero-initialise it. */
typedef struct {
    int count;
    double x[WG_MOST_NODES];
    double products[WG_MOST_NODES]; /* of x[k] - x[j] over all other j, in units of x[1] - x[0] */
} wg_nodes;

/* The node must differ from the others, and there must be room. */
void wg_nodes_add(wg_nodes *nodes, double x);
/* weights[count]: the Lagrange polynomials at x. */
void wg_nodes_weigh(const wg_nodes *nodes, double x, double *weights);
/* The modulus of the polynomial that vanishes at all nodes, to which the error at x is proportional. */
double wg_nodes_doubt(const wg_nodes *nodes, double x);
/* The place of the greatest doubt, from `first` to `last`. Nodes that are added so are Leja points: they crowd towards
 * the ends as Chebyshev's do, and each is the hardest test of the polynomial through those before it. */
int wg_nodes_weakest(const wg_nodes *nodes, const double *x, int first, int last);

#endif
