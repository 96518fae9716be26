/* Solves with sparse triangular factors, which are cut into panels of columns with nearly the same pattern. The rows of
 * a panel are dense and share one index each, so a solve is one vectorised pass through memory. */
#ifndef WG_EIGEN_TRIANGULAR_H
#define WG_EIGEN_TRIANGULAR_H

#include "base/dense.h"
#include "base/pool.h"

/* The most that a row of a panel holds. A vector to solve for needs as many finite ones after its end. */
enum { WG_PANEL_DOUBLES = 16 };

typedef struct {
    int count;
    int *first; /* [count + 1]: column */
} wg_panels;

/* Each has rising columns and ends with its diagonal entry, which is not read. */
typedef struct {
    int *starts, *columns;
    double *values;
} wg_rows;

/* Unit lower triangular. */
typedef struct {
    wg_scalar scalar;
    wg_panels panels;
    long *row_starts, *value_starts; /* [panel + 1] */
    int *rows;                       /* those under each panel's own */
    double *values;                  /* of each panel, row by row: the triangle under its diagonal, and then the rest */
} wg_triangular;

/* Fills a factor that has its scalar and panels. Any panels will do. False if memory runs out. */
bool wg_triangular_pack(const wg_rows *rows, wg_pool *pool, wg_triangular *factor);
/* x = L^-1 x */
void wg_triangular_forward(const wg_triangular *factor, double *x);
/* x = L^-T x */
void wg_triangular_backward(const wg_triangular *factor, double *x);

#endif
