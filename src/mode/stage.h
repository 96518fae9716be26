/* One grid, solved: its modes, checked and in order. */
#ifndef WG_MODE_STAGE_H
#define WG_MODE_STAGE_H

#include "mode/estimate.h"
#include "mode/search.h"

/* A mode with a larger residual has not converged. */
static const double wg_residual_limit = 1e-6;

typedef struct {
    wg_pool pool;
    wg_space space;
    wg_fields fields;     /* by falling Re neff^2, ties by Im neff */
    wg_balance *balances; /* [mode] */
    wg_estimate estimate;
    bool *listed;                /* [mode]: false for one below the floor, or there only as the twin of another */
    wg_whereabouts *whereabouts; /* [mode]; zero in a straight guide without PML */
    int dropped;
    bool proven, exhausted;
    bool skipped_leaky; /* as in wg_findings */
} wg_stage;

/* The stage's space must be there. */
wgmode_status wg_stage_solve(wg_stage *stage, const wg_goal *goal, wg_timings *timings, wgmode_error *error);

/* Leaves it empty. */
void wg_stage_release(wg_stage *stage);
/* For one from malloc. */
void wg_stage_free(wg_stage *stage);

#endif
