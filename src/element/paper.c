/* The sixteen matrices of E. Cojocaru, "Elemental matrices for the finite element method in electromagnetics with
 * quadratic triangular elements". Equation numbers are the paper's.
 *
 * Its equations come in families that differ only in whether b (for x) or c (for y) stands in a place, so each
 * function below is one family. Row i of eqs. 16 to 27 has the factor of eq. 7, u_i or v_i, throughout. */
#include "base/error.h"
#include "element/paper_triangle.h"

static void scale_into(double matrix[6][6], double factor, const double table[6][6]) {
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++)
            matrix[i][j] = factor * table[i][j];
}

/* Eq. 10. */
static void node_node(double matrix[6][6], double area) {
    // clang-format off
    static const double table[6][6] = {
        { 6, -1, -1,  0, -4,  0},
        {-1,  6, -1,  0,  0, -4},
        {-1, -1,  6, -4,  0,  0},
        { 0,  0, -4, 32, 16, 16},
        {-4,  0,  0, 16, 32, 16},
        { 0, -4,  0, 16, 16, 32}};
    // clang-format on
    scale_into(matrix, area / 180, table);
}

/* Eq. 13. With b in place of c it is eq. 11, and with c in place of b eq. 12, both by eq. 9. */
static void slope_slope(double matrix[6][6], double area, const double c[3], const double b[3]) {
    const double b1 = b[0], b2 = b[1], b3 = b[2], c1 = c[0], c2 = c[1], c3 = c[2];
    const double sum = b1 * c1 + b2 * c2 + b3 * c3;
    // clang-format off
    const double table[6][6] = {
        {3*b1*c1/4, -b2*c1/4,  -b3*c1/4,  b2*c1,         0,             b3*c1},
        {-b1*c2/4,  3*b2*c2/4, -b3*c2/4,  b1*c2,         b3*c2,         0},
        {-b1*c3/4,  -b2*c3/4,  3*b3*c3/4, 0,             b2*c3,         b1*c3},
        {b1*c2,     b2*c1,     0,         sum,           b3*c1 + b1*c3, b3*c2 + b2*c3},
        {0,         b2*c3,     b3*c2,     b1*c3 + b3*c1, sum,           b1*c2 + b2*c1},
        {b1*c3,     0,         b3*c1,     b2*c3 + b3*c2, b2*c1 + b1*c2, sum}};
    // clang-format on
    scale_into(matrix, 1 / (3 * area), table);
}

/* Eq. 14; with c in place of b, eq. 15. */
static void node_slope(double matrix[6][6], const double b[3]) {
    const double b1 = b[0], b2 = b[1], b3 = b[2];
    // clang-format off
    const double table[6][6] = {
        {2*b1, -b2,  -b3,  -b1 + 2*b2,    -b2 - b3,      -b1 + 2*b3},
        {-b1,  2*b2, -b3,  -b2 + 2*b1,    -b2 + 2*b3,    -b1 - b3},
        {-b1,  -b2,  2*b3, -b1 - b2,      -b3 + 2*b2,    -b3 + 2*b1},
        {3*b1, 3*b2, -b3,  8*(b1 + b2),   4*(b2 + 2*b3), 4*(b1 + 2*b3)},
        {-b1,  3*b2, 3*b3, 4*(b2 + 2*b1), 8*(b2 + b3),   4*(b3 + 2*b1)},
        {3*b1, -b2,  3*b3, 4*(b1 + 2*b2), 4*(b3 + 2*b2), 8*(b1 + b3)}};
    // clang-format on
    scale_into(matrix, 1.0 / 30, table);
}

/* Eq. 16; with v in place of u, c in place of b, or both, eqs. 17 to 19. Row k of the table is 6 int L_k dN/dx. */
static void edge_slope(double matrix[6][6], const double u[6], const double b[3]) {
    const double b1 = b[0], b2 = b[1], b3 = b[2];
    // clang-format off
    const double table[3][6] = {
        {b1, 0,  0,  b1 + 2*b2, b2 + b3,   b1 + 2*b3},
        {0,  b2, 0,  b2 + 2*b1, b2 + 2*b3, b1 + b3},
        {0,  0,  b3, b1 + b2,   b3 + 2*b2, b3 + 2*b1}};
    // clang-format on
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++)
            matrix[i][j] = u[i] / 6 * table[wg_paper_corner[i]][j];
}

/* Eq. 22; with u twice, eq. 20, and with v twice, eq. 21. The table is (12 / A) int L_k L_l. */
static void edge_edge(double matrix[6][6], double area, const double u[6], const double v[6]) {
    // clang-format off
    static const double table[6][6] = {
        {2, 1, 1, 1, 1, 2},
        {1, 2, 1, 2, 1, 1},
        {1, 1, 2, 1, 2, 1},
        {1, 2, 1, 2, 1, 1},
        {1, 1, 2, 1, 2, 1},
        {2, 1, 1, 1, 1, 2}};
    // clang-format on
    const double factor = area / 12;
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++)
            matrix[i][j] = factor * table[i][j] * (u[i] * v[j]);
}

/* Eqs. 23 to 27: dU/dy and dV/dx are constant, so each a_ij is a product of two of them.
 * That gives a33 = l3^2 c1^2 b3^2 in eq. 25, where the paper misprints l3^2 b1^2 c3^2. */
static void constant_constant(double matrix[6][6], double area, const double row[6], const double column[6]) {
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++)
            matrix[i][j] = area * (row[i] * column[j]);
}

wgmode_status wgmode_paper_matrices_compute(const double corners[3][2], const int edge_signs[3],
                                            wgmode_paper_matrices *matrices, wgmode_error *error) {
    if (!corners || !edge_signs || !matrices)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the corners, the edge signs and the matrices must not be null");
    for (int k = 0; k < 3; k++)
        if (edge_signs[k] != 1 && edge_signs[k] != -1)
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "edge_signs[%d] is %d: give +1 or -1", k, edge_signs[k]);
    const wg_paper_triangle t = wg_paper_triangle_of(corners, edge_signs);
    if (!isnormal(t.area) || t.area < 0)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "the triangle has no positive area: give three finite corners, counter-clockwise");

    double uy[6], vx[6];
    for (int i = 0; i < 6; i++) {
        uy[i] = t.u[i] * t.c[wg_paper_corner[i]] / (2 * t.area);
        vx[i] = t.v[i] * t.b[wg_paper_corner[i]] / (2 * t.area);
    }
    node_node(matrices->NN, t.area);                   /* eq. 10 */
    slope_slope(matrices->NxNx, t.area, t.b, t.b);     /* eq. 11 */
    slope_slope(matrices->NyNy, t.area, t.c, t.c);     /* eq. 12 */
    slope_slope(matrices->NyNx, t.area, t.c, t.b);     /* eq. 13 */
    node_slope(matrices->NNx, t.b);                    /* eq. 14 */
    node_slope(matrices->NNy, t.c);                    /* eq. 15 */
    edge_slope(matrices->UNx, t.u, t.b);               /* eq. 16 */
    edge_slope(matrices->VNx, t.v, t.b);               /* eq. 17 */
    edge_slope(matrices->UNy, t.u, t.c);               /* eq. 18 */
    edge_slope(matrices->VNy, t.v, t.c);               /* eq. 19 */
    edge_edge(matrices->UU, t.area, t.u, t.u);         /* eq. 20 */
    edge_edge(matrices->VV, t.area, t.v, t.v);         /* eq. 21 */
    edge_edge(matrices->UV, t.area, t.u, t.v);         /* eq. 22 */
    constant_constant(matrices->UyUy, t.area, uy, uy); /* eqs. 23 and 24 */
    constant_constant(matrices->VxVx, t.area, vx, vx); /* eq. 25 */
    constant_constant(matrices->UyVx, t.area, uy, vx); /* eqs. 26 and 27 */
    return WGMODE_OK;
}
