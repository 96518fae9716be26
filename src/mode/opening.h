/* The first solve: settles what to look for, and fits the PML to the modes found. */
#ifndef WG_MODE_OPENING_H
#define WG_MODE_OPENING_H

#include "mode/adapt.h"
#include "mode/solution.h"

typedef struct {
    wgmode_result *result;
    wg_adaptation *adaptation; /* gets the goal, and its empty stage is solved */
    wg_grid drawn;
    const bool *drawn_layers; /* [patch] */

    bool has_frame, absorbs; /* a drawn PML; any PML */
    bool real_media;
    wg_cladding window; /* beyond the unset walls */
    wg_absorber absorber;
} wg_opening;

wgmode_status wg_open(wg_opening *opening, wgmode_error *error);
/* Of a mode that propagates. */
wgmode_kind wg_kind_of(const wg_opening *opening, double complex beta, const wg_whereabouts *whereabouts);
/* Warns of a list that may have a gap, and of guided modes that may belong to the cladding. */
void wg_warn_of_search(const wg_opening *opening, bool list_is_full);

#endif
