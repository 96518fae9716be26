/* Polarisation: the path that the tip of the transverse field follows in one period. */
#ifndef WG_OUTPUT_PLOT_ARROWS_H
#define WG_OUTPUT_PLOT_ARROWS_H

#include "output/plot/raster.h"

/* A linear field gets an arrow, all at the same instant. Any other gets its ellipse, with the sense of rotation. */
void wg_draw_arrows(wg_canvas *canvas, wg_box box, const wg_raster *raster, const wg_layer *layer);

#endif
