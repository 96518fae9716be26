/* One panel of a sweep: a line for each track, coloured by its TE fraction. */
#ifndef WG_OUTPUT_PLOT_CURVES_H
#define WG_OUTPUT_PLOT_CURVES_H

#include "output/plot/frame.h"
#include "output/plot/readings.h"

/* The points that differ from `origin` along `axis` alone, where `origin` has the first place. `ranks` gives each place
 * along the axis its position among the sorted values. */
typedef struct {
    int origin, axis;
    const int *ranks;
} wg_cut;

/* The room that the names of the tracks need, to the right of the last point. */
static const double wg_track_name_room = 34;

void wg_draw_curves(wg_canvas *canvas, const wg_frame *frame, const wg_readings *readings, wg_cut cut);

#endif
