/* A hierarchical basis on the reference triangle: first-kind Nedelec functions for the transverse field, then nodal
 * functions for the axial one. Each block rises by level, so that a lower order is the start of a higher one.
 * Gradients are functions of their own, with a curl of exactly zero.
 *
 * A function has three values: (phi_x, phi_y, curl) in the transverse block, (psi_x, psi_y, psi) in the axial one. */
#ifndef WG_ELEMENT_BASIS_H
#define WG_ELEMENT_BASIS_H

#include <stdbool.h>

enum {
    WG_MAX_ORDER = 10,
    WG_TOP_LEVEL = WG_MAX_ORDER + 1, /* the error estimate looks one level higher */
    WG_MAX_FUNCTIONS = 3 + WG_TOP_LEVEL * (WG_TOP_LEVEL + 2) + (WG_TOP_LEVEL + 1) * (WG_TOP_LEVEL + 2) / 2
};

typedef enum { WG_TRANSVERSE, WG_AXIAL } wg_block;
typedef enum { WG_AT_CORNER, WG_ON_SIDE, WG_INSIDE } wg_support;

typedef struct {
    wg_block block;
    wg_support support;
    int where; /* the corner or side */
    int level; /* a side's function changes sign with the side's direction if this is odd */
    bool has_curl;
    int partner; /* an axial function and its gradient name each other; else -1 */
} wg_function;

/* The transverse block starts with the gradients of the three corner functions. They are sums of its Whitney
 * functions, and stand in for some of those where triangles are tiny. */
static inline int wg_block_size(int order, wg_block block) {
    return block == WG_TRANSVERSE ? 3 + order * (order + 2) : (order + 1) * (order + 2) / 2;
}

static inline int wg_block_start(int order, wg_block block) {
    return block == WG_TRANSVERSE ? 0 : wg_block_size(order, WG_TRANSVERSE);
}

static inline int wg_function_count(int order) {
    return wg_block_size(order, WG_TRANSVERSE) + wg_block_size(order, WG_AXIAL);
}

/* Of the transverse functions that are no gradients. */
static inline int wg_curl_count(int order) {
    return wg_block_size(order, WG_TRANSVERSE) - wg_block_size(order, WG_AXIAL);
}

void wg_basis_describe(int order, wg_function *functions);
/* values[function][3] at the given area coordinates; derivatives are by L1 and L2. */
void wg_basis_evaluate(int order, const double point[3], double (*values)[3]);

#endif
