/* Solves with sparse triangular factors. With 32-bit indices, and one factor for a symmetric matrix, they run several
 * times as fast as UMFPACK's own. */
#ifndef WG_EIGEN_TRIANGULAR_H
#define WG_EIGEN_TRIANGULAR_H

#include "base/dense.h"

/* Unit lower triangular, by rows. Each row ends with its diagonal entry, which is not read. */
typedef struct {
    wg_scalar scalar;
    long size;
    long *starts;
    int *columns;
    double *values;
} wg_triangular;

/* x = L^-1 x */
void wg_triangular_forward(const wg_triangular *factor, double *x);
/* x = L^-T x */
void wg_triangular_backward(const wg_triangular *factor, double *x);

#endif
