/* Lines along the sides of cells, with their true curvature. */
#ifndef WG_OUTPUT_PLOT_OUTLINES_H
#define WG_OUTPUT_PLOT_OUTLINES_H

#include "output/plot/frame.h"
#include "output/plot/view.h"

typedef struct {
    const wgmode_result *result;
    const wg_survey *survey;
    wg_sample *samples;
    bool *is_outline; /* [3 cell + k]: a wall, or one side of an interface between materials */
} wg_outlines;

/* False if memory runs out. */
bool wg_outlines_find(const wgmode_result *result, const wg_survey *survey, wg_pool *pool, wg_outlines *outlines);
void wg_draw_outlines(wg_canvas *canvas, const wg_frame *frame, const wg_outlines *outlines, bool on_dark);
/* A whole panel: the cells, coloured by their orders, with a key. */
void wg_draw_mesh(wg_canvas *canvas, const wg_frame *frame, const wg_outlines *outlines);

#endif
