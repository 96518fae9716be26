/* UMFPACK's four interfaces as one. */
#ifndef WG_EIGEN_LU_H
#define WG_EIGEN_LU_H

#include "eigen/fill.h"

typedef enum { WG_LU_DONE, WG_LU_SINGULAR, WG_LU_NO_MEMORY, WG_LU_FAILED } wg_lu_outcome;

/* P A Q = L D U^T, with L and U unit lower triangular. Give the first three fields. */
typedef struct {
    wg_scalar scalar;
    bool careful; /* it pivots for stability rather than for speed */
    bool wide;    /* it has 64-bit indices, which are slower by half */
    int status;   /* UMFPACK's last */
    int size;
    long entries[2]; /* of L and of U, with the diagonal */
    void *numeric;
} wg_lu;

bool wg_lu_needs_wide(const wg_sparse *matrix, const wg_fill *fill, bool careful);
/* Keeps the order of the columns. Takes from the matrix's pool. Free it whatever the outcome. */
wg_lu_outcome wg_lu_factorise(wg_lu *lu, wg_sparse *matrix, const wg_fill *fill);
void wg_lu_free(wg_lu *lu);

/* The row and the column of each pivot, and D. */
wg_lu_outcome wg_lu_pivots(wg_lu *lu, wg_pool *pool, int *orders[2], double *pivots);
/* L if `which` is 0, and else U D. */
wg_lu_outcome wg_lu_triangle(wg_lu *lu, int which, wg_pool *pool, wg_rows *rows);

/* If it is wide: x = A^-1 b, or with the plain transpose. The work space is `size` longs, and `size` doubles or,
 * if it is complex, four times as many. */
void wg_lu_solve(const wg_lu *lu, bool transposed, const double *b, double *x, long *indices, double *work);

#endif
