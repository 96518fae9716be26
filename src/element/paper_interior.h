/* The two functions that complete the paper's element to second order, in closed form:
 *     F1 = L3 (L1 grad L2 - L2 grad L1),    F2 = L1 (L2 grad L3 - L3 grad L2). */
#ifndef WG_ELEMENT_PAPER_INTERIOR_H
#define WG_ELEMENT_PAPER_INTERIOR_H

/* A row is F1 or F2. Eight columns are the paper's six edge functions, with every l_k positive, then F1 and F2;
 * six columns are its nodal functions. U and V are x and y components: UV is int F_x f_y, VNx is int F_y dN/dx. */
typedef struct {
    double UU[2][8], UV[2][8], VU[2][8], VV[2][8];
    double curl_curl[2][8];
    double UNx[2][6], UNy[2][6], VNx[2][6], VNy[2][6];
} wg_paper_interior;

/* The corners are counter-clockwise. */
void wg_paper_interior_compute(const double corners[3][2], wg_paper_interior *interior);

#endif
