/* The part of the cross-section that a picture shows. */
#ifndef WG_OUTPUT_PLOT_VIEW_H
#define WG_OUTPUT_PLOT_VIEW_H

#include "base/pool.h"
#include "mode/result.h"

typedef struct {
    double range[2][2]; /* [axis][end], in micrometres */
} wg_window;

static inline double wg_window_span(const wg_window *window, int axis) {
    return window->range[axis][1] - window->range[axis][0];
}

/* Where the guide and its modes lie. */
typedef struct {
    wg_window whole;
    wg_window *cells; /* [cell]: a box that holds it */
    wg_window *modes; /* [mode]: one that holds the part that can be seen */
} wg_survey;

/* The tails are what only a logarithmic scale shows. False if memory runs out. */
bool wg_survey_take(const wgmode_result *result, bool with_tails, wg_pool *pool, wg_survey *survey);
/* A window of pleasant shape round modes[count], or the whole guide if there are none. */
wg_window wg_window_round(const wg_survey *survey, const int *modes, int count);
bool wg_windows_meet(const wg_window *a, const wg_window *b);
/* A box that holds a triangle, from its corners and then the middles of its sides. */
wg_window wg_window_of_triangle(const wg_sample *samples, int stride);

/* Those six points. */
extern const double wg_six_points[6][3];

/* How many samples wg_result_sample gives for a point. */
static inline int wg_samples_per_point(const wgmode_result *result) {
    const int modes = wgmode_result_summary(result)->mode_count;
    return modes > 0 ? modes : 1;
}

#endif
