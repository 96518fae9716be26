/* The triangles that the solver works on. Each cell is a part of a root triangle, which alone knows the geometry.
 * Cells are joined only through their sides, numbered as in mesh.h, so a cut makes a sheet and doubles its vertices. */
#ifndef WG_MESH_GRID_H
#define WG_MESH_GRID_H

#include "base/pack.h"
#include "mesh/mesh.h"

/* x = the sum of L_k corners[k], plus L_a L_b g(L_b - L_a) for each side from corner a to corner b. */
typedef struct {
    double corners[3][2];
    wg_bulge *bulges; /* [3], or null for a straight triangle; copies of a root share them */
    /* [3]: in a PML, the complex shift of each corner, interpolated linearly; else null. */
    double complex (*offsets)[2];
    int patch;
} wg_root;

typedef struct {
    int root;
    int order;
    double corners[3][3]; /* counter-clockwise, in area coordinates of the root */
} wg_cell;

typedef struct {
    int root_count, cell_count, vertex_count;
    int added_roots; /* the last ones, which are not of the user's mesh; their cells come last too */
    wg_root *roots;
    wg_cell *cells;
    int *across;          /* [3 cell_count]: the neighbour's side, or -1 */
    unsigned char *marks; /* [3 cell_count]: what the caller says of a side without a neighbour; else 0 */
    int *vertex_of;       /* [3 cell_count]: the vertex where each side starts */
} wg_grid;

typedef struct {
    double position[2];            /* without the offsets */
    double complex x;              /* with them, as is the Jacobian */
    double complex jacobian[2][2]; /* [i][j] is dx_i / dL_(j+1), for the cell's own area coordinates */
} wg_place;

/* The same for a pack of points. */
typedef struct {
    wg_lanes drawn_x; /* without the offsets */
    wg_pack x, jacobian[2][2];
} wg_places;

static inline int wg_next_side(int side) {
    return side % 3 == 2 ? side - 2 : side + 1;
}

/* The lower of the two sides of an edge. */
static inline int wg_leading_side(const wg_grid *grid, int side) {
    return grid->across[side] >= 0 && grid->across[side] < side ? grid->across[side] : side;
}

static inline const wg_root *wg_root_of(const wg_grid *grid, int cell) {
    return &grid->roots[grid->cells[cell].root];
}

/* One cell for each triangle, cut apart wherever marks[side] is not 0. False if memory runs out. */
bool wg_grid_from_mesh(const wgmode_mesh *mesh, const unsigned char *marks, int order, wg_pool *pool, wg_grid *grid);
/* The copy shares the roots. */
bool wg_grid_copy(const wg_grid *grid, wg_pool *pool, wg_grid *copy);
/* Numbers the vertices from `across`. */
bool wg_grid_find_vertices(wg_grid *grid, wg_pool *pool);
wg_place wg_grid_place(const wg_grid *grid, int cell, const double point[3]);
void wg_grid_places(const wg_grid *grid, int cell, const double points[WG_LANES][3], wg_places *places);
/* The point at s, from 0 to 1, along side k of a root. */
wg_side_point wg_root_side_point(const wg_root *root, int k, double s);
/* How many cells lie in the user's mesh. */
int wg_grid_drawn_cells(const wg_grid *grid);
void wg_grid_corners(const wg_grid *grid, int cell, double corners[3][2]);
double wg_grid_side_length(const wg_grid *grid, int side);

#endif
