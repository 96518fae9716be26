/* A range of values along an axis or a colour bar, and its ticks. */
#ifndef WG_OUTPUT_PLOT_SCALE_H
#define WG_OUTPUT_PLOT_SCALE_H

#include "output/plot/lettering.h"

typedef struct {
    double low, high; /* low < high */
    bool is_log;
    const char *name, *unit; /* the unit is "" for none */
} wg_scale;

enum { WG_MAX_TICKS = 100 };

typedef struct {
    int count;
    double values[WG_MAX_TICKS];
    const char *labels[WG_MAX_TICKS]; /* null for a minor tick */
    const char *title;                /* the name, with the unit and any common power of ten */
    double widest;                    /* about how wide the widest label is */
} wg_ticks;

static const double wg_tick_font = 7, wg_title_font = 8;

/* 0 at the low end, and 1 at the high one. */
double wg_scale_fraction(const wg_scale *scale, double value);
/* For an axis of that length in points. Labels that stand side by side need more room than those above each other. */
wg_ticks wg_scale_ticks(wg_canvas *canvas, const wg_scale *scale, double length, bool side_by_side);

#endif
