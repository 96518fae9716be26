/* The bilinear form at one point. Lengths are multiplied by k0, so beta is neff.
 *
 * With phi = (phi_t, -i psi), d = (grad psi + beta phi_t, curl phi_t) and v = (phi_t, psi), the form is
 *     d' . P d - v' . Q v  =  x' . (A0 + beta A1 + beta^2 A2) x. */
#ifndef WG_ELEMENT_FORM_H
#define WG_ELEMENT_FORM_H

#include "base/pack.h"
#include "base/tensor.h"

typedef struct {
    wg_tensor p, q;
} wg_form;

/* The forms at a pack of points. */
typedef struct {
    wg_pack p[3][3], q[3][3];
    bool couples_z; /* else the xz and yz entries are 0 */
} wg_forms;

/* The weights of A0, A1 and A2 in a matrix. */
typedef struct {
    double complex of[3];
} wg_powers;

static inline wg_powers wg_powers_at(double complex beta) {
    return (wg_powers){{1, beta, beta * beta}};
}

/* P and Q from the paper's [p] and [q]. */
wg_form wg_form_from_tensors(const wg_tensor *p, const wg_tensor *q);
/* Whether P or Q has an xz or yz entry. */
bool wg_form_couples_z(const wg_form *form);

/* The lanes from `count` on repeat the first form. */
void wg_forms_gather(const wg_form *const *each, int count, wg_forms *forms);
/* To the forms for fields on the reference triangle; jacobian[i][j] is dx_i / dL_(j+1). */
void wg_forms_pull_back(wg_forms *forms, const wg_pack (*jacobian)[2]);
/* A bend multiplies entry ij of eps and mu by s_z / (s_i s_j), with s = (1, 1, z_scale). */
void wg_forms_bend(wg_forms *forms, const wg_pack *z_scale);
wg_forms wg_forms_transposed(const wg_forms *forms);

WG_SPECIALISED wg_form wg_form_in_lane(const wg_forms *forms, int lane) {
    wg_form form;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            form.p.at[i][j] = wg_lane(&forms->p[i][j], lane);
            form.q.at[i][j] = wg_lane(&forms->q[i][j], lane);
        }
    return form;
}

#endif
