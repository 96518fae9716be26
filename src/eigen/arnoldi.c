#include "eigen/arnoldi.h"

#include "base/blas.h"
#include "base/costs.h"
#include "base/error.h"
#include "base/memory.h"

#include <arpack.h>
#include <math.h>

/* The work array of 3 ncv^2 + 6 ncv entries has a 32-bit length. */
enum { MAX_BASIS = 26000 };

/* The names are those of ARPACK's manual. */
typedef struct {
    a_int n, nev, ncv, lworkl, ido, info, iparam[11], ipntr[14], *select;
    double tol, *resid, *v, *workd, *workl, *workev, *rwork, *dr, *di;
} arpack_state;

/* False at a vector that is not finite, which ARPACK would hand to LAPACK, and that would print a complaint or stop the
 * program. The next run starts afresh, since its ido is 0. */
static bool iterate(const wg_operator *op, arpack_state *s) {
    for (double *given = s->resid; isfinite(wg_norm(op->scalar * (size_t)op->size, given));) {
        if (op->scalar == WG_REAL)
            dnaupd_c(&s->ido, "I", s->n, "LM", s->nev, s->tol, s->resid, s->ncv, s->v, s->n, s->iparam, s->ipntr,
                     s->workd, s->workl, s->lworkl, &s->info);
        else
            znaupd_c(&s->ido, "I", s->n, "LM", s->nev, s->tol, (double complex *)s->resid, s->ncv,
                     (double complex *)s->v, s->n, s->iparam, s->ipntr, (double complex *)s->workd,
                     (double complex *)s->workl, s->lworkl, s->rwork, &s->info);
        if (s->ido != 1 && s->ido != -1)
            return true;
        given = s->workd + op->scalar * (size_t)(s->ipntr[1] - 1);
        op->apply(op->context, s->workd + op->scalar * (size_t)(s->ipntr[0] - 1), given);
    }
    return false;
}

/* Leaves Schur vectors in the first columns of v. The manual says that z is then unused, but ARPACK writes to it. */
static void extract(wg_scalar scalar, arpack_state *s, double *z, double complex *values) {
    if (scalar == WG_COMPLEX) {
        zneupd_c(1, "P", s->select, values, (double complex *)z, s->n, 0, (double complex *)s->workev, "I", s->n, "LM",
                 s->nev, s->tol, (double complex *)s->resid, s->ncv, (double complex *)s->v, s->n, s->iparam, s->ipntr,
                 (double complex *)s->workd, (double complex *)s->workl, s->lworkl, s->rwork, &s->info);
        return;
    }
    dneupd_c(1, "P", s->select, s->dr, s->di, z, s->n, 0, 0, s->workev, "I", s->n, "LM", s->nev, s->tol, s->resid,
             s->ncv, s->v, s->n, s->iparam, s->ipntr, s->workd, s->workl, s->lworkl, &s->info);
    for (int k = 0; k < s->iparam[4]; k++)
        values[k] = wg_complex(s->dr[k], s->di[k]);
}

wgmode_status wg_arnoldi(const wg_operator *op, const wg_arnoldi_request *request, wg_pool *pool,
                         wg_arnoldi_answer *answer, wgmode_error *error) {
    size_t length = op->scalar * (size_t)op->size, ncv = (size_t)request->basis_size;
    *answer = (wg_arnoldi_answer){0};
    if (ncv > MAX_BASIS)
        return WG_FAIL(error, WGMODE_SOLVER_FAILED, "the search needs over %d vectors: ask for fewer modes", MAX_BASIS);
    WG_TRY(wg_memory_check(wg_vectors_cost(op->scalar, op->size, request->basis_size), op->sharers, error));
    arpack_state s = {.n = op->size,
                      .nev = request->wanted,
                      .ncv = request->basis_size,
                      .lworkl = (a_int)(3 * ncv * ncv + 6 * ncv),
                      .info = 1, /* start from resid */
                      .iparam = {[0] = 1, [2] = request->max_restarts, [3] = 1, [6] = 1},
                      .tol = request->tolerance};
    double *z;
    if (!WG_COPY(pool, s.resid, request->start, length) || !WG_TAKE(pool, s.v, length * ncv) ||
        !WG_TAKE(pool, s.workd, 3 * length) || !WG_TAKE(pool, s.workl, op->scalar * (size_t)s.lworkl) ||
        !WG_TAKE(pool, s.workev, 4 * ncv) || !WG_TAKE(pool, s.rwork, ncv) || !WG_TAKE(pool, s.dr, ncv) ||
        !WG_TAKE(pool, s.di, ncv) || !WG_TAKE(pool, s.select, ncv) || !WG_TAKE(pool, answer->values, ncv) ||
        !WG_TAKE(pool, z, length * ncv))
        return WG_NO_MEMORY(error);

    wg_blas_enter();
    bool finite = iterate(op, &s);
    /* 1: out of restarts, 3: no shift could be applied. Either leaves iparam[4] values that did converge. */
    if (s.info == 1 || s.info == 3)
        s.info = 0;
    if (finite && s.info == 0 && s.iparam[4] > 0)
        extract(op->scalar, &s, z, answer->values);
    wg_blas_leave();

    if (!finite)
        return WG_FAIL(error, WGMODE_SOLVER_FAILED,
                       "the eigensolver met numbers out of range: check the materials and --unit, or try another %s",
                       "--neff-guess");
    /* Bad arguments apart: -8, -9 or 1 from LAPACK's Schur form, -9 for a zero start, -9999 for a basis that cannot
     * grow, and -14 or -15 if the two routines count the converged values differently. */
    if (s.info != 0)
        return WG_FAIL(error, WGMODE_SOLVER_FAILED, "the eigensolver broke down (ARPACK status %d): try another %s",
                       (int)s.info, "--neff-guess");
    answer->count = (int)s.iparam[4];
    answer->basis = s.v;
    return WGMODE_OK;
}
