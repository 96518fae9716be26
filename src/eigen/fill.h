/* What the factor L of a matrix will look like if all pivots lie on the diagonal. */
#ifndef WG_EIGEN_FILL_H
#define WG_EIGEN_FILL_H

#include "eigen/sparse.h"
#include "eigen/triangular.h"

typedef struct {
    double entries; /* with the diagonal */
    int tallest;    /* the most entries in a column */
    wg_panels panels;
} wg_fill;

/* False if memory runs out. */
bool wg_fill_predict(const wg_sparse *matrix, wg_pool *pool, wg_fill *fill);

#endif
