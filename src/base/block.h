/* Algebra on the matrix of one cell, for which a call of BLAS costs as much as the work. A block is column-major, and
 * its columns, like the vectors that go with it, are padded with zeros to whole vector registers. */
#ifndef WG_BASE_BLOCK_H
#define WG_BASE_BLOCK_H

#include "base/dense.h"

/* The doubles in a column. */
static inline size_t wg_block_height(wg_scalar scalar, int rows) {
    return (scalar * (size_t)rows + 3) / 4 * 4;
}

/* y = A x */
void wg_block_multiply(wg_scalar scalar, int rows, int columns, const double *a, const double *x, double *y);
/* y = A^T x, where x is 0 before `first_row`. */
void wg_block_multiply_transposed(wg_scalar scalar, int first_row, int rows, int columns, const double *a,
                                  const double *x, double *y);

/* Gauss-Jordan elimination of the first `pivots` unknowns, with at most WG_MAX_BLOCK rows:
 *     [D C]      [   D^-1        D^-1 C    ]
 *     [B A]  ->  [-B D^-1    A - B D^-1 C  ]
 * Without `inverts` the left part is left undefined, which saves up to half of the work. False if D is singular. */
bool wg_block_eliminate(wg_scalar scalar, int rows, int columns, int pivots, bool inverts, double *a);
/* The lower triangle of A - B D^-1 B^T alone, for a symmetric block whose size is a multiple of 4, in a third of the
 * work. It uses nothing above the diagonal, and exchanges no rows, so it may lose digits. False at a pivot of 0. */
bool wg_block_complement(wg_scalar scalar, int size, int pivots, double *a);

#endif
