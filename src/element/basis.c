#include "element/basis.h"

/* A value with its gradient. */
typedef struct {
    double value, dx, dy;
} jet;

static jet combine(double a, jet f, double b, jet g) {
    return (jet){a * f.value + b * g.value, a * f.dx + b * g.dx, a * f.dy + b * g.dy};
}

static jet product(jet f, jet g) {
    return (jet){f.value * g.value, f.dx * g.value + f.value * g.dx, f.dy * g.value + f.value * g.dy};
}

/* out[n] = t^n P_n^(a,b)(x / t) for n <= degree, by the three-term recurrence of the Jacobi polynomials. */
static void scaled_jacobi(int degree, double a, double b, jet x, jet t, jet *out) {
    out[0] = (jet){1, 0, 0};
    out[1] = combine((a + b + 2) / 2, x, (a - b) / 2, t);
    jet t2 = product(t, t);
    for (int n = 2; n <= degree; n++) {
        double s = 2 * n + a + b, divisor = 2 * n * (n + a + b) * (s - 2);
        jet linear = combine((s - 1) * s * (s - 2), x, (s - 1) * (a * a - b * b), t);
        out[n] = combine(1 / divisor, product(linear, out[n - 1]), -2 * (n + a - 1) * (n + b - 1) * s / divisor,
                         product(t2, out[n - 2]));
    }
}

/* f (a grad b - b grad a), and its curl. */
static void put_whitney(double *out, jet f, jet a, jet b) {
    double x = a.value * b.dx - b.value * a.dx, y = a.value * b.dy - b.value * a.dy;
    out[0] = f.value * x;
    out[1] = f.value * y;
    out[2] = f.dx * y - f.dy * x + 2 * f.value * (a.dx * b.dy - a.dy * b.dx);
}

static void put_scalar_and_gradient(double *axial, double *transverse, jet f) {
    axial[0] = transverse[0] = f.dx;
    axial[1] = transverse[1] = f.dy;
    axial[2] = f.value;
    transverse[2] = 0;
}

void wg_basis_describe(int order, wg_function *functions) {
    int transverse = 0, axial = wg_block_start(order, WG_AXIAL);
    for (int level = 1; level <= order; level++) {
        for (int k = 0; k <= (level == 1 ? 2 : level); k++, transverse++, axial++) {
            wg_support support = level == 1 ? WG_AT_CORNER : k < 3 ? WG_ON_SIDE : WG_INSIDE;
            functions[transverse] = (wg_function){WG_TRANSVERSE, support, k, level, false, axial};
            functions[axial] = (wg_function){WG_AXIAL, support, k, level, false, transverse};
        }
        for (int k = 0; k < (level == 1 ? 3 : level); k++)
            functions[transverse++] =
                (wg_function){WG_TRANSVERSE, level == 1 ? WG_ON_SIDE : WG_INSIDE, k, level, true, -1};
    }
}

/* With W_ab = La grad Lb - Lb grad La, and J_i^(a,b) scaled to side 0, level n >= 2 holds
 *   on side ab:  La Lb J_(n-2)^(1,1)
 *   inside:      L0 L1 L2 J_i^(1,1) P_j^(2i+3,1)(2 L2 - 1),  i + j = n - 3
 *   their gradients
 *   with a curl: L2 W_01 J_i^(0,0) P_j^(2i+3,1)(2 L2 - 1),  i + j = n - 2,  and  L0 W_12 J_(n-2)^(0,0). */
void wg_basis_evaluate(int order, const double point[3], double (*values)[3]) {
    const jet one = {1, 0, 0}, L[3] = {{point[0], -1, -1}, {point[1], 1, 0}, {point[2], 0, 1}};
    jet on_side[3][WG_TOP_LEVEL], along[WG_TOP_LEVEL], upwards[WG_TOP_LEVEL][WG_TOP_LEVEL];
    for (int k = 0; k < 3; k++) {
        jet a = L[k], b = L[(k + 1) % 3];
        scaled_jacobi(order - 2, 1, 1, combine(1, b, -1, a), combine(1, a, 1, b), on_side[k]);
        for (int i = 0; i <= order - 2; i++)
            on_side[k][i] = product(product(a, b), on_side[k][i]);
    }
    scaled_jacobi(order - 2, 0, 0, combine(1, L[1], -1, L[0]), combine(1, L[0], 1, L[1]), along);
    for (int i = 0; i <= order - 2; i++) {
        scaled_jacobi(order - 2 - i, 2 * i + 3, 1, combine(2, L[2], -1, one), one, upwards[i]);
        for (int j = 0; i + j <= order - 2; j++)
            upwards[i][j] = product(L[2], upwards[i][j]);
    }

    double(*transverse)[3] = values, (*axial)[3] = values + wg_block_start(order, WG_AXIAL);
    for (int k = 0; k < 3; k++)
        put_scalar_and_gradient(*axial++, *transverse++, L[k]);
    for (int k = 0; k < 3; k++)
        put_whitney(*transverse++, one, L[k], L[(k + 1) % 3]);
    for (int degree = 0; degree <= order - 2; degree++) {
        for (int k = 0; k < 3; k++)
            put_scalar_and_gradient(*axial++, *transverse++, on_side[k][degree]);
        for (int i = 0; i < degree; i++)
            put_scalar_and_gradient(*axial++, *transverse++, product(on_side[0][i], upwards[i][degree - 1 - i]));
        for (int i = 0; i <= degree; i++)
            put_whitney(*transverse++, product(along[i], upwards[i][degree - i]), L[0], L[1]);
        put_whitney(*transverse++, product(L[0], along[degree]), L[1], L[2]);
    }
}
