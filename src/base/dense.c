#include "base/dense.h"

#include "base/blas.h"
#include "base/error.h"
#include "base/pool.h"

#include <cblas.h>
#include <lapack.h>
#include <math.h>
#include <string.h>

static const enum CBLAS_TRANSPOSE blas_transposition[] = {CblasNoTrans, CblasTrans, CblasConjTrans};

/* BLAS prints a complaint at a leading dimension of 0, even that of an empty matrix. */
static int leading(int dimension) {
    return dimension > 1 ? dimension : 1;
}

void wg_gemm(wg_scalar scalar, wg_transposition of_a, wg_transposition of_b, int m, int n, int k, double alpha,
             const double *a, int lda, const double *b, int ldb, double beta, double *c, int ldc) {
    if (m == 0 || n == 0)
        return;
    enum CBLAS_TRANSPOSE ta = blas_transposition[of_a], tb = blas_transposition[of_b];
    lda = leading(lda);
    ldb = leading(ldb);
    wg_blas_enter();
    if (scalar == WG_REAL)
        cblas_dgemm(CblasColMajor, ta, tb, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
    else
        cblas_zgemm(CblasColMajor, ta, tb, m, n, k, (double[]){alpha, 0}, a, lda, b, ldb, (double[]){beta, 0}, c, ldc);
    wg_blas_leave();
}

void wg_gemv(wg_scalar scalar, wg_transposition of_a, int m, int n, double alpha, const double *a, const double *x,
             double beta, double *y) {
    enum CBLAS_TRANSPOSE ta = blas_transposition[of_a];
    wg_blas_enter();
    if (scalar == WG_REAL)
        cblas_dgemv(CblasColMajor, ta, m, n, alpha, a, leading(m), x, 1, beta, y, 1);
    else
        cblas_zgemv(CblasColMajor, ta, m, n, (double[]){alpha, 0}, a, leading(m), x, 1, (double[]){beta, 0}, y, 1);
    wg_blas_leave();
}

double wg_norm(size_t count, const double *x) {
    wg_blas_enter();
    double square = cblas_ddot((int)count, x, 1, x, 1);
    wg_blas_leave();
    return sqrt(square);
}

static void scale_rows(wg_scalar scalar, int rows, int columns, const double *factors, double *a, int lda) {
    for (size_t j = 0; j < (size_t)columns; j++)
        for (size_t i = 0; i < (size_t)rows; i++)
            for (size_t part = 0; part < scalar; part++)
                a[scalar * (i + j * lda) + part] *= factors[i];
}

bool wg_solve_block(wg_scalar scalar, int n, double *a, int lda, int count, double *b, int ldb) {
    if (n == 0 || n > WG_MAX_BLOCK)
        return n == 0;
    /* Rows of a tiny triangle differ by many orders of magnitude, which would mislead partial pivoting. */
    double factors[WG_MAX_BLOCK];
    for (size_t i = 0; i < (size_t)n; i++) {
        double size = wg_abs2(wg_get(scalar, a, i + i * lda));
        factors[i] = size > 0 ? 1 / sqrt(sqrt(size)) : 1;
    }
    scale_rows(scalar, n, n, factors, a, lda);
    scale_rows(scalar, n, count, factors, b, ldb);
    lapack_int pivots[WG_MAX_BLOCK], info = 0;
    wg_blas_enter();
    if (scalar == WG_REAL)
        LAPACK_dgesv(&n, &count, a, &lda, pivots, b, &ldb, &info);
    else
        LAPACK_zgesv(&n, &count, (double complex *)a, &lda, pivots, (double complex *)b, &ldb, &info);
    wg_blas_leave();
    return info == 0;
}

/* LAPACK gives a conjugate pair of a real matrix as two columns: the real and the imaginary part. */
static void unpack_real_pairs(size_t n, const double *re, const double *im, const double *packed,
                              double complex *values, double complex *vectors) {
    for (size_t j = 0; j < n; j++) {
        values[j] = wg_complex(re[j], im[j]);
        const double *column = packed + n * (im[j] < 0 ? j - 1 : j);
        for (size_t i = 0; i < n; i++)
            vectors[i + n * j] = wg_complex(column[i], im[j] == 0 ? 0 : copysign(1, im[j]) * column[i + n]);
    }
}

wgmode_status wg_eigenpairs(wg_scalar scalar, int n, const double *a, int lda, double complex *values,
                            double complex *vectors, wgmode_error *error) {
    if (n == 0)
        return WGMODE_OK;
    wg_pool pool = {0};
    size_t size = (size_t)n;
    lapack_int work_size = 40 * n, one = 1, info = 0;
    double *copy, *work, *parts, *packed;
    if (!WG_TAKE(&pool, copy, scalar * size * size) || !WG_TAKE(&pool, work, 2 * (size_t)work_size) ||
        !WG_TAKE(&pool, parts, 2 * size) || !WG_TAKE(&pool, packed, size * size)) {
        wg_pool_release(&pool);
        return WG_NO_MEMORY(error);
    }
    for (size_t j = 0; j < size; j++)
        memcpy(copy + scalar * size * j, a + scalar * j * lda, scalar * size * sizeof *a);
    wg_blas_enter();
    /* At a NaN, LAPACK would print a complaint or stop the program. */
    if (!isfinite(wg_norm(scalar * size * size, copy))) {
        info = 1;
    } else if (scalar == WG_REAL) {
        LAPACK_dgeev("N", "V", &n, copy, &n, parts, parts + n, NULL, &one, packed, &n, work, &work_size, &info);
        if (info == 0)
            unpack_real_pairs(size, parts, parts + n, packed, values, vectors);
    } else {
        LAPACK_zgeev("N", "V", &n, (double complex *)copy, &n, values, NULL, &one, vectors, &n, (double complex *)work,
                     &work_size, parts, &info);
    }
    wg_blas_leave();
    wg_pool_release(&pool);
    if (info != 0)
        return WG_FAIL(error, WGMODE_SOLVER_FAILED, "a small eigenproblem did not converge: try another --neff-guess");
    return WGMODE_OK;
}
