/* From the values of a layer to its colours. */
#ifndef WG_OUTPUT_PLOT_SHADING_H
#define WG_OUTPUT_PLOT_SHADING_H

#include "output/plot/frame.h"
#include "output/plot/raster.h"

/* Draws a layer in the box, and gives the colour bar that explains it. */
wg_colour_bar wg_draw_layer(wg_canvas *canvas, wg_box box, const wg_raster *raster, const wg_layer *layer, bool is_log);

#endif
