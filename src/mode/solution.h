/* The inside of a result. */
#ifndef WG_MODE_SOLUTION_H
#define WG_MODE_SOLUTION_H

#include "mode/result.h"
#include "mode/stage.h"

enum { WG_MAX_RESULT_ARRAYS = 32 };

struct wgmode_result {
    wg_pool pool;
    wgmode_options options;
    wg_tables tables;
    wg_physics physics;
    wg_stage *stage;

    wgmode_summary summary;
    wg_remarks warnings, notes;
    wgmode_region *regions;
    wgmode_mode *modes;
    int *region_tags; /* [patch] */
    int array_count;
    wg_result_array arrays[WG_MAX_RESULT_ARRAYS];
};

/* Lists the arrays of wg_result_array_at. */
bool wg_result_list_arrays(wgmode_result *result);
/* Its part for the materials. A lack of memory shows in the pool. */
void wg_result_list_media(wgmode_result *result);

#endif
