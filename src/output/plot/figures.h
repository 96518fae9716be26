/* The two kinds of picture. Each begins the canvas and draws on it. The options are whole, and checked in themselves.
 */
#ifndef WG_OUTPUT_PLOT_FIGURES_H
#define WG_OUTPUT_PLOT_FIGURES_H

#include "output/plot/canvas.h"

/* How many panels are drawn unasked, and at most. */
enum { WG_USUAL_PANELS = 24, WG_MAX_PANELS = 100 };

/* `where` names the point of a sweep, or is "". */
wgmode_status wg_draw_modes(wg_canvas *canvas, const wgmode_result *result, const wgmode_plot_options *options,
                            const char *where, wgmode_error *error);
wgmode_status wg_draw_sweep(wg_canvas *canvas, const wgmode_saved *saved, const wgmode_plot_options *options,
                            wgmode_error *error);

#endif
