/* The bytes that each step of a solve adds to what the process holds. They decide refusals, so each is a lower bound:
 * change them with the arrays that they count. tests/program/test_memory.py holds them against real runs. */
#ifndef WG_BASE_COSTS_H
#define WG_BASE_COSTS_H

#include "base/dense.h"

/* A wg_sparse. */
static inline double wg_matrix_cost(wg_scalar scalar, double entries) {
    return entries * 8.0 * scalar;
}

/* Of a matrix with `entries`, which is held already, and whose L has `factor_entries`. UMFPACK's own L and U have a
 * value for each, and their patterns are small. The matrix is then released, and `copies` triangles are copied out, one
 * at a time with an index for each value. */
static inline double wg_factors_cost(wg_scalar scalar, int copies, double entries, double factor_entries) {
    double value = 8.0 * scalar, inside = 2 * factor_entries * value;
    double beyond_matrix =
        factor_entries * (copies * value + (copies ? sizeof(int) : 0)) - wg_matrix_cost(scalar, entries);
    return inside + (beyond_matrix > 0 ? beyond_matrix : 0);
}

/* A wg_pencil, whose cells keep `kept` entries and have `complements` in their Schur complements. Those overlap in the
 * matrix: most of all at order 1, where a vertex of six cells has 28 entries for their 72. The factors have no fewer
 * entries than the matrix. */
static inline double wg_pencil_cost(wg_scalar scalar, double kept, double complements) {
    double entries = complements / 3;
    return 8.0 * scalar * kept + wg_matrix_cost(scalar, entries) + wg_factors_cost(scalar, 0, entries, entries / 2);
}

/* Vectors of the eigensolver. */
static inline double wg_vectors_cost(wg_scalar scalar, double size, double count) {
    return 8.0 * scalar * size * count;
}

/* Each mode is a complex vector of the unknowns, and then also one of the cells' rows. */
static inline double wg_modes_cost(double unknowns, double rows, double count) {
    return wg_vectors_cost(WG_COMPLEX, unknowns + rows, count);
}

#endif
