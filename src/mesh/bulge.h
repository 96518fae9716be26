/* How a side departs from its chord. With t from -1 at its start to 1 at its end, the side is
 * x(t) = start (1 - t) / 2 + end (1 + t) / 2 + g(t) (1 - t^2) / 4, for a vector polynomial g. */
#ifndef WG_MESH_BULGE_H
#define WG_MESH_BULGE_H

#include "base/pool.h"

enum { WG_MAX_BULGE_TERMS = 22 }; /* a half circle to rounding */

typedef struct {
    int terms;      /* 0 for a straight side */
    double (*g)[2]; /* [terms]: the coefficients of 1, t, t^2 ... */
} wg_bulge;

typedef struct {
    double position[2];
    double tangent[2]; /* dx/ds, for s from 0 at the side's start to 1 at its end */
} wg_side_point;

/* g(t) and g'(t). */
static inline void wg_bulge_at(const wg_bulge *bulge, double t, double value[2], double slope[2]) {
    double x = 0, y = 0, dx = 0, dy = 0;
    for (int n = bulge->terms - 1; n >= 0; n--) {
        dx = dx * t + x;
        dy = dy * t + y;
        x = x * t + bulge->g[n][0];
        y = y * t + bulge->g[n][1];
    }
    value[0] = x, value[1] = y, slope[0] = dx, slope[1] = dy;
}

/* The point at s = (1 + t) / 2. */
wg_side_point wg_bulge_point(const wg_bulge *bulge, const double start[2], const double end[2], double s);

/* Each of the following returns false if memory runs out. */

/* A copy with at least `terms` terms; if `reversed`, for the same curve run backwards. */
bool wg_bulge_copy(const wg_bulge *bulge, bool reversed, int terms, wg_pool *pool, wg_bulge *copy);
/* The side through points[0 .. order], which it meets at equal steps of t. */
bool wg_bulge_through(const double (*points)[2], int order, wg_pool *pool, wg_bulge *bulge);
/* The arc x(t) = centre + u cos(h t) + v sin(h t), for |h| up to pi / 2. */
bool wg_bulge_of_arc(const double u[2], const double v[2], double h, wg_pool *pool, wg_bulge *bulge);

#endif
