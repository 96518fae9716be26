/* Three ways to fill the sums of an overlap. Each estimates the error of the projections, and returns false if memory
 * runs out. The second side is moved by `offset`. */
#ifndef WG_OVERLAP_INTEGRALS_H
#define WG_OVERLAP_INTEGRALS_H

#include "overlap/traces.h"

/* Whether two results have the same cells, PML and mirror planes. */
bool wg_share_grid(const wgmode_result *a, const wgmode_result *b);
/* Over that grid, PML included, by the rule for which the modes are orthogonal. */
bool wg_integrate_shared(wg_party sides[2], wg_pool *pool, wg_cross_sums *sums, double *error);

/* Over the common part of two windows, cut so that no piece straddles a side of either grid. */
bool wg_integrate_clipped(wg_party sides[2], const double offset[2], wg_pool *pool, wg_cross_sums *sums, double *error);

/* A side with one field for each polarisation of the beam. */
bool wg_party_open_beam(wg_party *party, const wgmode_beam *beam, wg_pool *pool);
/* Over the first side's window. */
bool wg_integrate_beam(wg_party sides[2], const wgmode_beam *beam, const double offset[2], wg_pool *pool,
                       wg_cross_sums *sums, double *error);

#endif
