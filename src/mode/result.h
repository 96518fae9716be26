/* What writers may know of a result, beyond the public header. A cell is a triangle of the solver's own grid, or a
 * mirror image of one: the grid's cells come first, then the same again for each image. Periodic sides are apart. */
#ifndef WG_MODE_RESULT_H
#define WG_MODE_RESULT_H

#include "base/pool.h"
#include "wgmode.h"

#include <complex.h>

typedef struct {
    int vertices[3]; /* counter-clockwise; cells that are joined at a corner have the same number there */
    int patch;       /* E and H may jump between cells of different patches */
    int region_tag;  /* 0 where there is none */
    int order;
} wg_result_cell;

typedef struct {
    double position[2];        /* micrometres */
    double complex index;      /* sqrt of the mean of the diagonal of eps, times that of mu */
    double complex E[3], H[3]; /* V/m and A/m */
} wg_sample;

const wgmode_options *wg_result_options(const wgmode_result *result);
int wg_result_cell_count(const wgmode_result *result);
wg_result_cell wg_result_cell_at(const wgmode_result *result, int cell);
/* The order of the cell's polynomials, which that of wg_result_cell_at exceeds on a curved cell of order 1. */
int wg_result_element_order(const wgmode_result *result, int cell);

/* samples[point * mode_count + mode], at points given by their area coordinates in the cell.
 * A result without modes gives one sample per point, with zero fields. */
void wg_result_sample(const wgmode_result *result, int cell, int point_count, const double (*points)[3],
                      wg_sample *samples);
/* The same for `mode_count` modes from `first_mode`; it may be 0. */
void wg_result_sample_modes(const wgmode_result *result, int first_mode, int mode_count, int cell, int point_count,
                            const double (*points)[3], wg_sample *samples);
/* Fails, with the range, unless the result has this mode. */
wgmode_status wg_result_check_mode(const wgmode_result *result, int mode, wgmode_error *error);
/* As for wgmode_result_region, or -1. */
int wg_result_region_of(const wgmode_result *result, int cell);

/* Belongs to the pool; null if memory runs out. */
typedef struct wg_node_sampler wg_node_sampler;
wg_node_sampler *wg_node_sampler_create(const wgmode_result *result, wg_pool *pool);
/* As wg_result_sample, but faster, at all the equally spaced nodes of the order that wg_result_cell_at gives, listed in
 * any sequence. Only the last node is sure to have its own `index`. */
void wg_sample_nodes(wg_node_sampler *sampler, int cell, const double (*nodes)[3], wg_sample *samples);

/* The arrays from which each mode can be evaluated again exactly. A writer stores them as they are. */
typedef struct {
    const char *name, *units, *description;
    enum { WG_ARRAY_INT, WG_ARRAY_DOUBLE, WG_ARRAY_COMPLEX, WG_ARRAY_TEXT } type;
    int rank;
    size_t shape[4];
    const void *data;
} wg_result_array;

int wg_result_array_count(const wgmode_result *result);
const wg_result_array *wg_result_array_at(const wgmode_result *result, int index);

#endif
