/* The matrix of a straight, uniform triangle of order 2, from the paper's closed forms. */
#ifndef WG_ELEMENT_QUADRATIC_H
#define WG_ELEMENT_QUADRATIC_H

#include "element/matrix.h"
#include "element/paper_interior.h"
#include "wgmode.h"

typedef struct {
    wgmode_paper_matrices paper;
    wg_paper_interior interior;
    double inverse_lengths[3];
} wg_quadratic;

/* The corners run counter-clockwise. False if the triangle is too flat for the closed forms. */
bool wg_quadratic_prepare(const double corners[3][2], wg_quadratic *triangle);
/* As wg_matrix_uniform, but with couplings in x and y, of a form without xz and yz entries. */
void wg_quadratic_matrix(const wg_quadratic *triangle, const wg_couplings *couplings, double *matrix);

#endif
