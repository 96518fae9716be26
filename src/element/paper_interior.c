#include "element/paper_interior.h"

#include "element/paper_triangle.h"

/* One component of F1 or F2, as the coefficients of the three products P_k = L_l L_m (k, l, m cyclic). */
typedef struct {
    double of_product[3];
} component;

/* F_k = L_m (L_k grad L_l - L_l grad L_k) = P_l grad L_l - P_k grad L_k. Takes b for x, c for y. */
static component interior_component(int k, const double b[3], double area) {
    int l = (k + 1) % 3;
    component f = {{0}};
    f.of_product[k] = -b[k] / (2 * area);
    f.of_product[l] = b[l] / (2 * area);
    return f;
}

static double coefficient_sum(component f) {
    return f.of_product[0] + f.of_product[1] + f.of_product[2];
}

/* int f L_k. By eq. 8, int P_j L_k is A/60 for j = k and 2A/60 otherwise. */
static double moment(component f, int k, double area) {
    return area / 60 * (2 * coefficient_sum(f) - f.of_product[k]);
}

/* By eq. 8, int P_j P_k is 2A/180 for j = k and A/180 otherwise. */
static double product(component f, component g, double area) {
    double sum = coefficient_sum(f) * coefficient_sum(g);
    for (int k = 0; k < 3; k++)
        sum += f.of_product[k] * g.of_product[k];
    return area / 180 * sum;
}

/* f against one component of all eight vector functions: `u` of eq. 7, then `interior`. */
static void against_vectors(double row[8], component f, const double u[6], const component interior[2], double area) {
    for (int j = 0; j < 6; j++)
        row[j] = u[j] * moment(f, wg_paper_corner[j], area);
    for (int j = 0; j < 2; j++)
        row[6 + j] = product(f, interior[j], area);
}

/* By eq. 3, 2A dN_k/dx = (4 L_k - 1) b_k and 2A dN_(k+3)/dx = 4 (L_k b_l + L_l b_k). */
static void against_slopes(double row[6], component f, const double b[3], double area) {
    const double moments[3] = {moment(f, 0, area), moment(f, 1, area), moment(f, 2, area)};
    const double integral = moments[0] + moments[1] + moments[2];
    for (int k = 0; k < 3; k++) {
        int l = (k + 1) % 3;
        row[k] = (4 * moments[k] - integral) * b[k] / (2 * area);
        row[k + 3] = 4 * (moments[k] * b[l] + moments[l] * b[k]) / (2 * area);
    }
}

void wg_paper_interior_compute(const double corners[3][2], wg_paper_interior *interior) {
    static const int positive[3] = {1, 1, 1};
    const wg_paper_triangle t = wg_paper_triangle_of(corners, positive);
    const component x[2] = {interior_component(0, t.b, t.area), interior_component(1, t.b, t.area)};
    const component y[2] = {interior_component(0, t.c, t.area), interior_component(1, t.c, t.area)};
    for (int i = 0; i < 2; i++) {
        against_vectors(interior->UU[i], x[i], t.u, x, t.area);
        against_vectors(interior->UV[i], x[i], t.v, y, t.area);
        against_vectors(interior->VU[i], y[i], t.u, x, t.area);
        against_vectors(interior->VV[i], y[i], t.v, y, t.area);
        against_slopes(interior->UNx[i], x[i], t.b, t.area);
        against_slopes(interior->UNy[i], x[i], t.c, t.area);
        against_slopes(interior->VNx[i], y[i], t.b, t.area);
        against_slopes(interior->VNy[i], y[i], t.c, t.area);
        /* curl F_k = (3 L_m - 1) / 2A has no mean, and the edge functions' curls are constant. */
        for (int j = 0; j < 6; j++)
            interior->curl_curl[i][j] = 0;
        interior->curl_curl[i][6 + i] = 1 / (8 * t.area);
        interior->curl_curl[i][7 - i] = -1 / (16 * t.area);
    }
}
