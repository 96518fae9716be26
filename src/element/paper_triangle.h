/* The notation of Cojocaru's paper (see paper.c), shared by the closed-form matrices. Corners count from 0. */
#ifndef WG_ELEMENT_PAPER_TRIANGLE_H
#define WG_ELEMENT_PAPER_TRIANGLE_H

#include <math.h>

typedef struct {
    double area;       /* eq. 5; negative for clockwise corners */
    double b[3], c[3]; /* eq. 6: grad L_k = (b_k, c_k) / 2A */
    double u[6], v[6]; /* eq. 7: (U_i, V_i) = (u_i, v_i) L_k, with k = wg_paper_corner[i] */
} wg_paper_triangle;

static const int wg_paper_corner[6] = {0, 1, 2, 1, 2, 0};

/* Function k is l_k L_k grad L_l and function k + 3 is -l_k L_l grad L_k, where k, l, m are cyclic. */
static inline wg_paper_triangle wg_paper_triangle_of(const double corners[3][2], const int edge_signs[3]) {
    wg_paper_triangle t;
    for (int k = 0; k < 3; k++) {
        int l = (k + 1) % 3, m = (k + 2) % 3;
        t.b[k] = corners[l][1] - corners[m][1];
        t.c[k] = corners[m][0] - corners[l][0];
    }
    t.area = (t.b[0] * t.c[1] - t.b[1] * t.c[0]) / 2;
    for (int k = 0; k < 3; k++) {
        int l = (k + 1) % 3, m = (k + 2) % 3;
        double scale = edge_signs[k] * sqrt(t.b[m] * t.b[m] + t.c[m] * t.c[m]) / (2 * t.area);
        t.u[k] = scale * t.b[l];
        t.v[k] = scale * t.c[l];
        t.u[k + 3] = -scale * t.b[k];
        t.v[k + 3] = -scale * t.c[k];
    }
    return t;
}

#endif
