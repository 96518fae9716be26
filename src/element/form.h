/* The bilinear form at one point. Lengths are multiplied by k0, so beta is neff.
 *
 * With phi = (phi_t, -i psi), d = (grad psi + beta phi_t, curl phi_t) and v = (phi_t, psi), the form is
 *     d' . P d - v' . Q v  =  x' . (A0 + beta A1 + beta^2 A2) x. */
#ifndef WG_ELEMENT_FORM_H
#define WG_ELEMENT_FORM_H

#include "base/tensor.h"
#include "element/table.h"

typedef struct {
    wg_tensor p, q;
} wg_form;

/* The weights of A0, A1 and A2 in a matrix. */
typedef struct {
    double complex of[3];
} wg_powers;

static inline wg_powers wg_powers_at(double complex beta) {
    return (wg_powers){{1, beta, beta * beta}};
}

/* P and Q from the paper's [p] and [q]. */
wg_form wg_form_from_tensors(const wg_tensor *p, const wg_tensor *q);
/* The same form for fields on the reference triangle; jacobian[i][j] is dx_i / dL_(j+1). */
wg_form wg_form_pulled_back(const wg_form *form, const double complex jacobian[2][2]);
/* A bend multiplies entry ij of eps and mu by s_z / (s_i s_j), with s = (1, 1, z_scale). */
void wg_form_bend(wg_form *form, double complex z_scale);
/* Whether P or Q has an xz or yz entry. */
bool wg_form_couples_z(const wg_form *form);
/* couplings[a][b] multiplies component a of the test function and component b of the trial function. */
void wg_form_couplings(const wg_form *form, const wg_powers *powers,
                       double complex couplings[WG_COMPONENTS][WG_COMPONENTS]);

#endif
