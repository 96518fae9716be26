/* Keeps tiny triangles from breaking the arithmetic. On them the curl term exceeds the rest by 1 / (k0 h)^2, and its
 * rounding swamps any gradient that is a sum of Whitney functions. So the Whitney functions on a spanning forest of the
 * tiny edges give way to the gradients of corner functions, which span the same space and have no curl term at all. */
#ifndef WG_ASSEMBLE_GAUGE_H
#define WG_ASSEMBLE_GAUGE_H

#include "assemble/space.h"

typedef struct {
    bool *in_forest;   /* [side] */
    int *potential_of; /* [vertex]: the vertex that owns its gradient, one for a whole conductor; -1 if it has none */
} wg_gauge;

bool wg_gauge_create(const wg_space *space, wg_pool *pool, wg_gauge *gauge);

#endif
