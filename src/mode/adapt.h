/* Solves on one grid after another, until each mode is within the tolerance or cannot get there. */
#ifndef WG_MODE_ADAPT_H
#define WG_MODE_ADAPT_H

#include "mode/stage.h"

typedef enum {
    WG_REACHED,
    WG_TOO_MANY_UNKNOWNS,
    WG_ROUNDING,
    WG_CRITICAL_CORNER,
    WG_STALLED,
    WG_MODES_LOST,
    WG_OUT_OF_MEMORY
} wg_outcome;

typedef struct {
    const wgmode_options *options;
    wg_tables *tables;
    const wg_grid *inherited; /* the cells of a nearby problem, to try as the first step; or null */
    bool insists;             /* on that step, even if the first grid meets the tolerance */
    wg_goal goal;
    wg_timings timings;
    wg_stage *stage; /* solved; each step replaces it */
    double promised; /* the excess that the last step aimed at; 0 once a step has missed widely */
    wg_outcome outcome;
    double corner[2];     /* for WG_CRITICAL_CORNER */
    wgmode_error failure; /* for WG_OUT_OF_MEMORY */
} wg_adaptation;

/* For a search on another grid: it starts among the modes of this stage, and covers all that their errors could bring
 * in. */
wg_goal wg_goal_after(const wg_stage *stage, wg_goal goal);
void wg_adapt(wg_adaptation *adaptation);
wg_error_bar wg_allowed_error(double complex beta, double tolerance);
/* A mode's error over what the tolerance allows it. */
double wg_excess(const wg_stage *stage, int mode, double tolerance);

#endif
