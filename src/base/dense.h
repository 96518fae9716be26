/* Dense algebra on column-major arrays of doubles, written once for real and for interleaved complex entries. */
#ifndef WG_BASE_DENSE_H
#define WG_BASE_DENSE_H

#include "wgmode.h"

#include <complex.h>

/* The value is the number of doubles in an entry. */
typedef enum { WG_REAL = 1, WG_COMPLEX = 2 } wg_scalar;
typedef enum { WG_PLAIN, WG_TRANSPOSED, WG_ADJOINT } wg_transposition;

static inline double complex wg_complex(double re, double im) {
    union {
        double parts[2];
        double complex value;
    } number = {{re, im}};
    return number.value;
}

static inline double wg_abs2(double complex z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

static inline double complex wg_get(wg_scalar scalar, const double *array, size_t index) {
    return scalar == WG_REAL ? array[index] : wg_complex(array[2 * index], array[2 * index + 1]);
}

/* A real array takes the real part. */
static inline void wg_put(wg_scalar scalar, double *array, size_t index, double complex value) {
    array[scalar * index] = creal(value);
    if (scalar == WG_COMPLEX)
        array[2 * index + 1] = cimag(value);
}

/* C[m][n] = alpha op(A) op(B) + beta C, with inner dimension k. */
void wg_gemm(wg_scalar scalar, wg_transposition of_a, wg_transposition of_b, int m, int n, int k, double alpha,
             const double *a, int lda, const double *b, int ldb, double beta, double *c, int ldc);
/* y = alpha op(A) x + beta y, for a packed A[m][n] with m, n > 0. */
void wg_gemv(wg_scalar scalar, wg_transposition of_a, int m, int n, double alpha, const double *a, const double *x,
             double beta, double *y);
double wg_norm(size_t count, const double *x);

enum { WG_MAX_BLOCK = 256 };
/* B[n][count] = A^-1 B, destroying A. False if A is singular, or n is over WG_MAX_BLOCK. */
bool wg_solve_block(wg_scalar scalar, int n, double *a, int lda, int count, double *b, int ldb);

/* Eigenvalues and right eigenvectors[n][n] of A. A real eigenvalue of a real A has a real vector. */
wgmode_status wg_eigenpairs(wg_scalar scalar, int n, const double *a, int lda, double complex *values,
                            double complex *vectors, wgmode_error *error);

#endif
