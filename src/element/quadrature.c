#include "element/quadrature.h"

#include <math.h>

/* Newton's method on the Legendre polynomial, from the asymptotic place of each root. */
void wg_gauss_rule(int n, double *points, double *weights) {
    for (int root = 0; root < n; root++) {
        double x = -cos(M_PI * (root + 0.75) / (n + 0.5)), slope = 1;
        for (int step = 0; step < 6; step++) {
            double value = 1, previous = 0;
            for (int k = 1; k <= n; k++) {
                double next = ((2 * k - 1) * x * value - (k - 1) * previous) / k;
                previous = value;
                value = next;
            }
            slope = n * (x * value - previous) / (x * x - 1);
            x -= value / slope;
        }
        points[root] = (1 + x) / 2;
        weights[root] = 1 / ((1 - x * x) * slope * slope);
    }
}

/* Duffy's map of the square: L2 = v, L1 = u (1 - v). */
void wg_triangle_rule(int n, double (*points)[3], double *weights) {
    double x[WG_MAX_GAUSS], w[WG_MAX_GAUSS];
    wg_gauss_rule(n, x, w);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            double *point = points[n * i + j];
            point[0] = (1 - x[j]) * (1 - x[i]);
            point[1] = x[j] * (1 - x[i]);
            point[2] = x[i];
            weights[n * i + j] = w[i] * w[j] * (1 - x[i]);
        }
}
