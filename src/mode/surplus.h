/* What one more order would add to each neff, cell by cell and edge by edge.
 *
 * With the residuals r = Q x and s = Q^T y of a mode on the new functions, and their matrix K, beta moves by
 * s . K^-1 r / y . Q' x. K is inverted exactly inside each cell, and then on each edge with its two cells condensed. */
#ifndef WG_MODE_SURPLUS_H
#define WG_MODE_SURPLUS_H

#include "mode/fields.h"

/* The terms of s . K^-1 r. An edge's term is with the lower of its two sides; the other side has 0. */
typedef struct {
    double complex *in_cells; /* [cell][mode] */
    double complex *on_sides; /* [side][mode] */
} wg_surplus;

bool wg_surplus_compute(const wg_fields *fields, wg_pool *pool, wg_surplus *surplus);

#endif
