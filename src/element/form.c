#include "element/form.h"

#include <string.h>

/* curl phi = C d and phi = D v, with C = [0 -i 0; i 0 0; 0 0 1] and D = diag(1, 1, -i): P = C^H p C, Q = D^H q D. */
wg_form wg_form_from_tensors(const wg_tensor *p, const wg_tensor *q) {
    static const int source[3] = {1, 0, 2};
    const double complex c[3] = {I, -I, 1}, d[3] = {1, 1, -I};
    wg_form form;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            form.p.at[i][j] = conj(c[i]) * c[j] * p->at[source[i]][source[j]];
            form.q.at[i][j] = conj(d[i]) * d[j] * q->at[i][j];
        }
    return form;
}

/* factor T^T tensor T, for T = diag(map, last). */
static wg_tensor congruent(const wg_tensor *tensor, const double complex map[2][2], double complex last,
                           double complex factor) {
    wg_tensor half, whole;
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 2; j++)
            half.at[i][j] = factor * (tensor->at[i][0] * map[0][j] + tensor->at[i][1] * map[1][j]);
        half.at[i][2] = factor * last * tensor->at[i][2];
    }
    for (int j = 0; j < 3; j++) {
        for (int i = 0; i < 2; i++)
            whole.at[i][j] = map[0][i] * half.at[0][j] + map[1][i] * half.at[1][j];
        whole.at[2][j] = last * half.at[2][j];
    }
    return whole;
}

/* Transverse vectors map by J^-T, the curl by 1 / det J, and area by det J. */
wg_form wg_form_pulled_back(const wg_form *form, const double complex jacobian[2][2]) {
    double complex det = jacobian[0][0] * jacobian[1][1] - jacobian[0][1] * jacobian[1][0], inverse = 1 / det;
    const double complex map[2][2] = {{inverse * jacobian[1][1], -inverse * jacobian[1][0]},
                                      {-inverse * jacobian[0][1], inverse * jacobian[0][0]}};
    return (wg_form){congruent(&form->p, map, inverse, det), congruent(&form->q, map, 1, det)};
}

void wg_form_bend(wg_form *form, double complex z_scale) {
    double complex inverse = 1 / z_scale;
    for (int k = 0; k < 4; k++) {
        form->q.at[k / 2][k % 2] *= z_scale;
        form->p.at[k / 2][k % 2] *= inverse;
    }
    form->q.at[2][2] *= inverse;
    form->p.at[2][2] *= z_scale;
}

bool wg_form_couples_z(const wg_form *form) {
    for (int k = 0; k < 2; k++)
        if (form->p.at[k][2] != 0 || form->p.at[2][k] != 0 || form->q.at[k][2] != 0 || form->q.at[2][k] != 0)
            return true;
    return false;
}

void wg_form_couplings(const wg_form *form, const wg_powers *powers,
                       double complex couplings[WG_COMPONENTS][WG_COMPONENTS]) {
    static const int row_of_d[5] = {0, 1, 2, 0, 1}, power_in_d[5] = {1, 1, 0, 0, 0}, component_of_v[3] = {0, 1, 5};
    memset(couplings, 0, WG_COMPONENTS * sizeof *couplings);
    for (int a = 0; a < 5; a++)
        for (int b = 0; b < 5; b++)
            couplings[a][b] = powers->of[power_in_d[a] + power_in_d[b]] * form->p.at[row_of_d[a]][row_of_d[b]];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            couplings[component_of_v[i]][component_of_v[j]] -= powers->of[0] * form->q.at[i][j];
}
