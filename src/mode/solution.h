/* The inside of a result. One that was loaded from a file has no `drawn` grid. Of its stage it has the fields alone, on
 * a space that has rows and tables, but neither unknowns nor marks. */
#ifndef WG_MODE_SOLUTION_H
#define WG_MODE_SOLUTION_H

#include "mesh/layers.h"
#include "mode/result.h"
#include "mode/stage.h"

enum { WG_MAX_RESULT_ARRAYS = 32 };

struct wgmode_result {
    wg_pool pool;
    wgmode_options options;
    wg_tables tables;
    wg_physics physics;
    wg_stage *stage;
    wg_grid drawn;    /* before any PML or refinement */
    wg_layers layers; /* of the PML; of depth 0 if there is none */
    bool keeps_grid;  /* as in wg_solve_on_same_grid */

    wgmode_summary summary;
    wg_remarks warnings, notes;
    wgmode_region *regions;
    wgmode_mode *modes;
    int *region_tags; /* [patch] */
    int cells_per_image;
    const int *vertex_of;                 /* [image][cell][3], as pictures number them */
    _Atomic(struct wg_locator *) locator; /* made at first use */
    int array_count;
    wg_result_array arrays[WG_MAX_RESULT_ARRAYS];
};

/* In a flipped image corners 1 and 2 change places, so that they stay counter-clockwise. */
static inline int wg_result_flip(const wgmode_result *result, int cell) {
    return cell / result->cells_per_image % 2;
}

/* Prepares the cells of wg_result_cell_at. */
bool wg_result_unfold(wgmode_result *result);
/* Lists the arrays of wg_result_array_at. */
bool wg_result_list_arrays(wgmode_result *result);
/* Its part for the materials. A lack of memory shows in the pool. */
void wg_result_list_media(wgmode_result *result);

#endif
