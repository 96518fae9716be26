/* Which mode of one point is which of a neighbouring point. Exchanging the points gives the same pairs. */
#ifndef WG_SWEEP_MATCH_H
#define WG_SWEEP_MATCH_H

#include "sweep/signature.h"

typedef struct {
    wg_signature signature;
    const wgmode_mode *modes; /* only kind, neff and neff_error are read */
} wg_mode_set;

typedef struct {
    int *partner;      /* for each mode of the second set: its index in the first, or -1 */
    bool stepped_over; /* an anticrossing lies between the points */
} wg_matching;

bool wg_match_modes(const wg_mode_set *a, const wg_mode_set *b, wg_pool *pool, wg_matching *matching);

#endif
