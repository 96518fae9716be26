/* The shift-invert operator of Q(beta) = A0 + beta A1 + beta^2 A2, on one factorisation of Q(beta0).
 *
 * Without xz and yz entries, psi = beta chi makes the problem linear in beta^2, and the operator is
 *     u -> the transverse rows of (A2 + A1 / beta0) Q(beta0)^-1 u,      theta = 1 / (beta0^2 - beta^2).
 * Dropping the axial rows moves the false solutions at beta = 0 to theta = 0, where no search finds them.
 * With such entries it is the companion form
 *     (f, g) -> (Q'(beta0) z - s g, A2 z / s),  z = Q(beta0)^-1 f,      theta = 1 / (beta0 - beta),
 * where s only balances the two halves. Either way the mode is the solution z of the eigenvector. */
#ifndef WG_ASSEMBLE_PENCIL_H
#define WG_ASSEMBLE_PENCIL_H

#include "assemble/condensed.h"
#include "assemble/space.h"
#include "eigen/arnoldi.h"

typedef struct {
    double assembly, factorisation, eigensolver, estimate;
} wg_timings;

/* What multiplies z on one cell. Its matrices are padded blocks. */
typedef struct {
    int count;          /* of the transverse functions that are in use, or whose axial partners are */
    int (*unknowns)[2]; /* [count][block]: of each and of its partner; the space's size where there is none */
    double *mass;  /* A2. Its product with phi_t + grad psi / beta0 gives the transverse rows of A2 + A1 / beta0. */
    double *slope; /* Q'(beta0), in the order of the condensed cell; only for the companion form */
} wg_pencil_cell;

typedef struct {
    wg_pool pool;
    const wg_space *space;
    double complex beta0;
    bool transposed; /* the caller sets it to look for left eigenvectors */
    wg_condensed inverse;
    wg_pencil_cell *cells;
    double *solution; /* [space size]: z of the last application; a 0 follows it */
} wg_pencil;

/* If Q(beta0) is singular, inverse.factors stays null. Close the pencil whatever the outcome. */
wgmode_status wg_pencil_open(wg_pencil *pencil, const wg_space *space, double complex beta0, bool careful,
                             wg_timings *timings, wgmode_error *error);
void wg_pencil_close(wg_pencil *pencil);
wg_operator wg_pencil_operator(wg_pencil *pencil);

/* Of the two roots in the linear case, the one with Re beta + Im beta > 0. */
double complex wg_pencil_beta(const wg_pencil *pencil, double complex theta);
/* Turns a solution z into the mode (phi_t, psi) of this beta. */
void wg_pencil_finish_mode(const wg_pencil *pencil, double complex beta, double complex *vector);
/* 1 / |theta| of a forward mode with this beta^2. */
double wg_pencil_distance(const wg_pencil *pencil, double complex square);
/* The lowest Re beta^2 within a distance. */
double wg_pencil_lowest_within(const wg_pencil *pencil, double distance);

static inline double complex wg_forward_root(double complex square) {
    double complex root = csqrt(square);
    return creal(root) + cimag(root) < 0 ? -root : root;
}

#endif
