/* A result's fields on Lagrange triangles, each of its cell's own order, which hold the polynomials exactly. */
#ifndef WG_OUTPUT_LAGRANGE_GRID_H
#define WG_OUTPUT_LAGRANGE_GRID_H

#include "base/pool.h"
#include "wgmode.h"

#include <stdint.h>

/* The parts of one mode's field at a point. Single precision is ample for a picture. */
enum { WG_E_RE, WG_E_IM, WG_H_RE, WG_H_IM, WG_FIELD_PARTS };
typedef struct {
    float parts[WG_FIELD_PARTS][3];
} wg_point_field;

typedef struct {
    size_t cell_count, point_count;
    int mode_count;
    int64_t *offsets;       /* [cell_count + 1], into connectivity */
    int64_t *connectivity;  /* each cell's points, in the order of wg_lagrange_nodes */
    int *region_tags;       /* [cell_count] */
    double *indices;        /* [cell_count]: the real part of the refractive index, at the cell's last node */
    double (*positions)[3]; /* [point_count], in micrometres */
    wg_point_field *fields; /* [point_count][mode_count] */
} wg_lagrange_grid;

/* Area coordinates of the (order + 1)(order + 2) / 2 nodes, in VTK's order. Returns that count. */
int wg_lagrange_nodes(int order, double (*nodes)[3]);

/* The arrays belong to `pool`. */
wgmode_status wg_lagrange_grid_sample(const wgmode_result *result, wg_pool *pool, wg_lagrange_grid *grid,
                                      wgmode_error *error);

#endif
