/* Circles and ellipses through points. */
#ifndef WG_MESH_CONIC_H
#define WG_MESH_CONIC_H

#include "mesh/bulge.h"

/* centre + radii[0] cos(phase) axis + radii[1] sin(phase) axis', where axis' is a quarter turn on from axis. */
typedef struct {
    double centre[2], axis[2], radii[2];
    bool is_circle;
} wg_conic;

/* The least-squares circle, or ellipse. False if there is none. */
bool wg_conic_fit(const double (*points)[2], int count, bool circle, wg_conic *conic);
/* The distance of a point that is close to the conic. */
double wg_conic_distance(const wg_conic *conic, const double point[2]);
/* The change of phase the short way round. */
double wg_conic_step(const wg_conic *conic, const double from[2], const double to[2]);
/* The short arc between two points on the conic. False if memory runs out. */
bool wg_conic_bulge(const wg_conic *conic, const double from[2], const double to[2], wg_pool *pool, wg_bulge *bulge);

#endif
