/* Modes on a grid of pixels. Each pixel takes its value from the one cell that it lies in, so jumps stay sharp. */
#ifndef WG_OUTPUT_PLOT_RASTER_H
#define WG_OUTPUT_PLOT_RASTER_H

#include "output/plot/component.h"
#include "output/plot/view.h"

/* One mode. The caller sets the first two. */
typedef struct {
    int mode;
    wg_component component;
    float complex *values;      /* [row][column], from the top */
    float complex (*probes)[2]; /* [row][column] of probes: the transverse H if the component is of H, else E */
} wg_layer;

/* The caller sets all but the last two. */
typedef struct {
    wg_window window;
    int size[2];       /* columns and rows */
    int probe_spacing; /* in pixels */
    int layer_count;
    wg_layer *layers;
    int probe_count[2];
    unsigned char *cover; /* [row][column]: 0 outside the guide */
} wg_raster;

/* False if memory runs out. */
bool wg_raster_fill(const wgmode_result *result, const wg_survey *survey, wg_pool *pool, wg_raster *raster);

/* The column or row of a probe. The probes are centred on the window. */
static inline int wg_probe_pixel(const wg_raster *raster, int axis, int probe) {
    return (raster->size[axis] - 1 - (raster->probe_count[axis] - 1) * raster->probe_spacing) / 2 +
           probe * raster->probe_spacing;
}

#endif
