/* A result's window, mirror images included, as straight triangles that each lie in one cell. */
#ifndef WG_OVERLAP_PIECES_H
#define WG_OVERLAP_PIECES_H

#include "mode/solution.h"

typedef struct {
    double corners[3][2]; /* counter-clockwise */
    double in_cell[3][3]; /* their area coordinates */
    int cell, image;
    bool exact; /* its fields are polynomials */
} wg_piece;

typedef struct {
    wg_piece *at;
    int count;
    int *first; /* [cell_count + 1]; within a cell the images take turns */
} wg_pieces;

/* A curved side becomes a chain of chords, twice as many at each level. False if memory runs out. */
bool wg_pieces_cut(const wgmode_result *result, int level, wg_pool *pool, wg_pieces *pieces);
/* The area coordinates in its cell of a place in a piece. */
void wg_piece_locate(const wgmode_result *result, const wg_piece *piece, const double place[2], double point[3]);

/* The point with these weights among three points of a cell. */
static inline void wg_blend(const double corners[3][3], const double weights[3], double point[3]) {
    for (int i = 0; i < 3; i++)
        point[i] = weights[0] * corners[0][i] + weights[1] * corners[1][i] + weights[2] * corners[2][i];
}

/* One of the four triangles that the middles of its sides cut a triangle into. */
void wg_quarter(const double whole[3][3], int which, double part[3][3]);

#endif
