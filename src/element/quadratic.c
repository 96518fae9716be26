#include "element/quadratic.h"

#include <math.h>

/* The paper's order: six edge functions, then the two interior ones, then six nodal ones. */
enum { INTERIOR = 6, NODAL = 8, PAPER_SIZE = 14 };
/* The hierarchical order. */
enum { CORNER_GRADIENT = 0, WHITNEY = 3, SIDE_GRADIENT = 6, BUBBLE = 9, CORNER = 11, SIDE = 14, SIZE = 17 };

bool wg_quadratic_prepare(const double corners[3][2], wg_quadratic *triangle) {
    if (wgmode_paper_matrices_compute(corners, (const int[]){1, 1, 1}, &triangle->paper, NULL) != WGMODE_OK)
        return false;
    wg_paper_interior_compute(corners, &triangle->interior);
    for (int k = 0; k < 3; k++) {
        double dx = corners[(k + 1) % 3][0] - corners[k][0], dy = corners[(k + 1) % 3][1] - corners[k][1];
        triangle->inverse_lengths[k] = 1 / sqrt(dx * dx + dy * dy);
    }
    return true;
}

/* All terms but curl times curl, as out[trial][test]. Components 0, 1, 3, 4 and 5 are U, V, Nx, Ny and N. */
static void sum_closed_forms(const wg_quadratic *triangle, const double w[WG_COMPONENTS][WG_COMPONENTS],
                             double out[PAPER_SIZE][PAPER_SIZE]) {
    const wgmode_paper_matrices *m = &triangle->paper;
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++) {
            out[j][i] = w[0][0] * m->UU[i][j] + w[0][1] * m->UV[i][j] + w[1][0] * m->UV[j][i] + w[1][1] * m->VV[i][j];
            out[NODAL + j][i] =
                w[0][3] * m->UNx[i][j] + w[0][4] * m->UNy[i][j] + w[1][3] * m->VNx[i][j] + w[1][4] * m->VNy[i][j];
            out[i][NODAL + j] =
                w[3][0] * m->UNx[i][j] + w[4][0] * m->UNy[i][j] + w[3][1] * m->VNx[i][j] + w[4][1] * m->VNy[i][j];
            out[NODAL + j][NODAL + i] = w[3][3] * m->NxNx[i][j] + w[3][4] * m->NyNx[j][i] + w[4][3] * m->NyNx[i][j] +
                                        w[4][4] * m->NyNy[i][j] + w[5][5] * m->NN[i][j];
        }
    const wg_paper_interior *f = &triangle->interior;
    for (int i = 0; i < 2; i++) {
        for (int j = 0; j < NODAL; j++) {
            double diagonal = w[0][0] * f->UU[i][j] + w[1][1] * f->VV[i][j];
            out[j][INTERIOR + i] = diagonal + w[0][1] * f->UV[i][j] + w[1][0] * f->VU[i][j];
            out[INTERIOR + i][j] = diagonal + w[1][0] * f->UV[i][j] + w[0][1] * f->VU[i][j];
        }
        for (int j = 0; j < 6; j++) {
            out[NODAL + j][INTERIOR + i] =
                w[0][3] * f->UNx[i][j] + w[0][4] * f->UNy[i][j] + w[1][3] * f->VNx[i][j] + w[1][4] * f->VNy[i][j];
            out[INTERIOR + i][NODAL + j] =
                w[3][0] * f->UNx[i][j] + w[4][0] * f->UNy[i][j] + w[3][1] * f->VNx[i][j] + w[4][1] * f->VNy[i][j];
        }
    }
}

/* Turns moments against the paper's functions f and N into moments against the hierarchical ones:
 *   W_k = (f_k + f_(k+3)) / l_k      grad(L_k L_(k+1)) = (f_k - f_(k+3)) / l_k      grad L_k = W_(k-1) - W_k
 *   L_k L_(k+1) = N_(k+3) / 4        L_k = N_k + (N_(k+3) + N_(k-1+3)) / 2 */
static inline void change_basis(const double inverse_lengths[3], const double *in, double *out, size_t stride) {
    double whitney[3];
    for (size_t k = 0; k < 3; k++)
        whitney[k] = (in[k] + in[k + 3]) * inverse_lengths[k];
    for (size_t k = 0; k < 3; k++) {
        size_t before = (k + 2) % 3;
        out[stride * (CORNER_GRADIENT + k)] = whitney[before] - whitney[k];
        out[stride * (WHITNEY + k)] = whitney[k];
        out[stride * (SIDE_GRADIENT + k)] = (in[k] - in[k + 3]) * inverse_lengths[k];
        out[stride * (CORNER + k)] = in[NODAL + k] + (in[NODAL + 3 + k] + in[NODAL + 3 + before]) / 2;
        out[stride * (SIDE + k)] = in[NODAL + 3 + k] / 4;
    }
    out[stride * BUBBLE] = in[INTERIOR];
    out[stride * (BUBBLE + 1)] = in[INTERIOR + 1];
}

/* VxVx + UyUy - UyVx - VxUy, for the five functions with a curl alone: on gradients it would leave rounding. */
static void add_curls(const wg_quadratic *triangle, double factor, double matrix[SIZE][SIZE]) {
    const wgmode_paper_matrices *m = &triangle->paper;
    const double *inverse = triangle->inverse_lengths;
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++)
            matrix[WHITNEY + j % 3][WHITNEY + i % 3] += factor * inverse[i % 3] * inverse[j % 3] *
                                                        (m->VxVx[i][j] + m->UyUy[i][j] - m->UyVx[i][j] - m->UyVx[j][i]);
    for (int i = 0; i < 2; i++) {
        const double *curls = triangle->interior.curl_curl[i];
        for (int k = 0; k < 3; k++) {
            double entry = factor * inverse[k] * (curls[k] + curls[k + 3]);
            matrix[WHITNEY + k][BUBBLE + i] += entry;
            matrix[BUBBLE + i][WHITNEY + k] += entry;
        }
        for (int j = 0; j < 2; j++)
            matrix[BUBBLE + j][BUBBLE + i] += factor * curls[INTERIOR + j];
    }
}

void wg_quadratic_matrix(const wg_quadratic *triangle, const wg_couplings *couplings, double *matrix) {
    double paper[PAPER_SIZE][PAPER_SIZE], half[SIZE * PAPER_SIZE];
    sum_closed_forms(triangle, couplings->at, paper);
    for (size_t trial = 0; trial < PAPER_SIZE; trial++)
        change_basis(triangle->inverse_lengths, paper[trial], half + trial, PAPER_SIZE);
    for (size_t test = 0; test < SIZE; test++)
        change_basis(triangle->inverse_lengths, half + PAPER_SIZE * test, matrix + test, SIZE);
    if (couplings->at[2][2] != 0)
        add_curls(triangle, couplings->at[2][2], (double(*)[SIZE])matrix);
}
