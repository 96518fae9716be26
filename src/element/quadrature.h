/* Points in a triangle, as area coordinates. */
#ifndef WG_ELEMENT_QUADRATURE_H
#define WG_ELEMENT_QUADRATURE_H

enum { WG_MAX_GAUSS = 24 };

/* The n-point Gauss-Legendre rule on [0, 1]. */
void wg_gauss_rule(int n, double *points, double *weights);
/* n^2 points, exact to degree 2 n - 2 on the reference triangle, whose area is 1/2. */
void wg_triangle_rule(int n, double (*points)[3], double *weights);

#endif
