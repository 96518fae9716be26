/* Every closed-form matrix against quadrature of the shape functions, which are written out again here. */
#include "element/paper_interior.h"
#include "wgmode.h"

#include <complex.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

enum { TRIANGLES = 200, POINTS = 9 };
typedef enum { N, Nx, Ny, U, V, Uy, Vx, CURL, FACTORS } factor;

typedef struct {
    double corners[3][2];
    int signs[3];
    double weights[POINTS];
    double values[FACTORS][POINTS][8];
} triangle;

static double uniform(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(*seed >> 11U) * 0x1p-53;
}

static double twice_area(const triangle *t) {
    const double(*p)[2] = t->corners;
    return (p[1][0] - p[0][0]) * (p[2][1] - p[0][1]) - (p[2][0] - p[0][0]) * (p[1][1] - p[0][1]);
}

/* N, U and V at area coordinates L. They are complex so that a complex step gives exact derivatives. */
static void shapes(const triangle *t, const double complex L[3], double gradient[3][2], double complex out[3][8]) {
    for (int k = 0; k < 3; k++) {
        int l = (k + 1) % 3, m = (k + 2) % 3;
        double length = t->signs[k] * hypot(t->corners[l][0] - t->corners[k][0], t->corners[l][1] - t->corners[k][1]);
        out[0][k] = L[k] * (2 * L[k] - 1);
        out[0][k + 3] = 4 * L[k] * L[l];
        for (int axis = 0; axis < 2; axis++) {
            out[1 + axis][k] = length * L[k] * gradient[l][axis];
            out[1 + axis][k + 3] = -length * L[l] * gradient[k][axis];
            if (k < 2)
                out[1 + axis][k + 6] = L[m] * (L[k] * gradient[l][axis] - L[l] * gradient[k][axis]);
        }
    }
}

static void sample(triangle *t, int point, const double L[3]) {
    const double step = 1e-100;
    double gradient[3][2];
    double complex stepped[2][3], along[2][3][8] = {{{0}}};
    for (int k = 0; k < 3; k++) {
        const double *from = t->corners[(k + 1) % 3], *to = t->corners[(k + 2) % 3];
        gradient[k][0] = (from[1] - to[1]) / twice_area(t);
        gradient[k][1] = (to[0] - from[0]) / twice_area(t);
        for (int axis = 0; axis < 2; axis++)
            stepped[axis][k] = L[k] + I * step * gradient[k][axis];
    }
    shapes(t, stepped[0], gradient, along[0]);
    shapes(t, stepped[1], gradient, along[1]);
    for (int i = 0; i < 8; i++) {
        t->values[N][point][i] = creal(along[0][0][i]);
        t->values[U][point][i] = creal(along[0][1][i]);
        t->values[V][point][i] = creal(along[0][2][i]);
        t->values[Nx][point][i] = cimag(along[0][0][i]) / step;
        t->values[Ny][point][i] = cimag(along[1][0][i]) / step;
        t->values[Uy][point][i] = cimag(along[1][1][i]) / step;
        t->values[Vx][point][i] = cimag(along[0][2][i]) / step;
        t->values[CURL][point][i] = t->values[Vx][point][i] - t->values[Uy][point][i];
    }
}

/* Sizes from 1e-4 to 1e4. The 3 x 3 Gauss rule, collapsed onto the triangle, is exact to degree 4. */
static triangle random_triangle(uint64_t *seed, bool random_signs) {
    triangle t = {0};
    double size = pow(10, 8 * uniform(seed) - 4);
    while (twice_area(&t) < 0.01 * size * size)
        for (int k = 0; k < 3; k++) {
            t.corners[k][0] = size * (uniform(seed) + 3);
            t.corners[k][1] = size * (uniform(seed) - 2);
            t.signs[k] = random_signs && uniform(seed) < 0.5 ? -1 : 1;
        }
    const double nodes[3] = {0.5 - sqrt(0.15), 0.5, 0.5 + sqrt(0.15)}, weights[3] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
    for (int point = 0; point < POINTS; point++) {
        double a = nodes[point / 3], b = nodes[point % 3];
        t.weights[point] = twice_area(&t) * weights[point / 3] * weights[point % 3] * (1 - a);
        sample(&t, point, (const double[3]){a, (1 - a) * b, (1 - a) * (1 - b)});
    }
    return t;
}

static double integral(const triangle *t, factor left, int i, factor right, int j) {
    double sum = 0;
    for (int point = 0; point < POINTS; point++)
        sum += t->weights[point] * t->values[left][point][i] * t->values[right][point][j];
    return sum;
}

/* The tolerance is relative to the Cauchy-Schwarz bound on the entry. */
static void check_row(const triangle *t, const char *name, const double *row, int columns, factor left, int i,
                      factor right) {
    for (int j = 0; j < columns; j++) {
        double expected = integral(t, left, i, right, j);
        double bound = sqrt(integral(t, left, i, left, i) * integral(t, right, j, right, j));
        if (!(fabs(row[j] - expected) <= 1e-12 * bound))
            fail_msg("%s, function %d against %d: %.17g, but quadrature gives %.17g", name, i, j, row[j], expected);
    }
}

static void the_sixteen_matrices_match_quadrature(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < TRIANGLES; trial++) {
        const triangle t = random_triangle(&seed, true);
        wgmode_paper_matrices m;
        assert_int_equal(wgmode_paper_matrices_compute(t.corners, t.signs, &m, NULL), WGMODE_OK);
        for (int i = 0; i < 6; i++) {
#define CHECK(left, right) check_row(&t, #left #right, m.left##right[i], 6, left, i, right)
            CHECK(N, N), CHECK(Nx, Nx), CHECK(Ny, Ny), CHECK(Ny, Nx), CHECK(N, Nx), CHECK(N, Ny);
            CHECK(U, Nx), CHECK(V, Nx), CHECK(U, Ny), CHECK(V, Ny);
            CHECK(U, U), CHECK(V, V), CHECK(U, V);
            CHECK(Uy, Uy), CHECK(Vx, Vx), CHECK(Uy, Vx);
#undef CHECK
        }
    }
}

static void the_interior_matrices_match_quadrature(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < TRIANGLES; trial++) {
        const triangle t = random_triangle(&seed, false);
        wg_paper_interior m;
        wg_paper_interior_compute(t.corners, &m);
        for (int i = 0; i < 2; i++) {
#define CHECK(left, right, columns) check_row(&t, #left #right, m.left##right[i], columns, left, 6 + i, right)
            CHECK(U, U, 8), CHECK(U, V, 8), CHECK(V, U, 8), CHECK(V, V, 8);
            CHECK(U, Nx, 6), CHECK(U, Ny, 6), CHECK(V, Nx, 6), CHECK(V, Ny, 6);
#undef CHECK
            check_row(&t, "curl_curl", m.curl_curl[i], 8, CURL, 6 + i, CURL);
        }
    }
}

static void bad_triangles_and_signs_are_refused(void **state) {
    (void)state;
    const double good[3][2] = {{0, 0}, {1, 0}, {0, 1}};
    const double bad[3][3][2] = {{{0, 0}, {0, 1}, {1, 0}}, {{0, 0}, {1, 1}, {2, 2}}, {{0, 0}, {NAN, 0}, {0, 1}}};
    const int signs[3] = {1, -1, 1}, bad_signs[3] = {1, 0, 1};
    wgmode_paper_matrices m;
    wgmode_error error;
    for (int i = 0; i < 3; i++) {
        assert_int_equal(wgmode_paper_matrices_compute(bad[i], signs, &m, &error), WGMODE_BAD_ARGUMENT);
        assert_non_null(strstr(error.message, "counter-clockwise"));
    }
    assert_int_equal(wgmode_paper_matrices_compute(good, bad_signs, &m, &error), WGMODE_BAD_ARGUMENT);
    assert_non_null(strstr(error.message, "edge_signs[1]"));
    assert_int_equal(wgmode_paper_matrices_compute(good, signs, NULL, NULL), WGMODE_BAD_ARGUMENT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sixteen_matrices_match_quadrature),
        cmocka_unit_test(the_interior_matrices_match_quadrature),
        cmocka_unit_test(bad_triangles_and_signs_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
