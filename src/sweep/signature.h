/* A small picture of each mode that owes nothing to the mesh, so that any two points of a sweep can be compared.
 * It is the transverse H, which does not jump at dielectric interfaces, taken as constant in each box of a rectangular
 * grid. Each mode has its own grid, with the lines closest where that mode is strong. */
#ifndef WG_SWEEP_SIGNATURE_H
#define WG_SWEEP_SIGNATURE_H

#include "base/pool.h"
#include "wgmode.h"

enum { WG_MAX_BOXES = 64, WG_BOX_VALUES = 4 };

typedef struct {
    int mode_count;
    int boxes;     /* along each axis */
    double *lines; /* [mode][x or y][boxes + 1], rising, in micrometres */
    float *field;  /* [mode][box along x][box along y][Re Hx, Im Hx, Re Hy, Im Hy], with the integral of |H|^2 at 1 */
} wg_signature;

bool wg_signature_take(const wgmode_result *result, wg_pool *pool, wg_signature *signature);
/* |integral of conj(H_a) . H_b|^2, from 0 to 1. */
double wg_signature_overlap(const wg_signature *a, int mode_a, const wg_signature *b, int mode_b);

#endif
