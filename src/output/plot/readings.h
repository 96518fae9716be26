/* One quantity of the modes of a saved sweep, ready to be drawn. */
#ifndef WG_OUTPUT_PLOT_READINGS_H
#define WG_OUTPUT_PLOT_READINGS_H

#include "output/plot/scale.h"
#include "sweep/points.h"

typedef struct {
    int point, track;
    double value, te_fraction;
    char label[16];
    bool is_bound;    /* a loss below its own error, whose value is an upper bound */
    bool is_doubtful; /* not converged */
    bool is_of_box;
} wg_reading;

typedef struct {
    const wg_points *points;
    size_t count;
    wg_reading *at;   /* by point; those that the scale can show, of the tracks that were asked for */
    bool *has_failed; /* [points->count]: it has no modes */
    wg_scale scale;   /* from the least to the greatest, which may be equal */
    double wavelength_um, bend_radius_um; /* 0 if swept */
} wg_readings;

wgmode_status wg_readings_take(wg_canvas *canvas, const wgmode_saved *saved, const wgmode_plot_options *options,
                               wg_readings *readings, wgmode_error *error);

#endif
