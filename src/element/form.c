#include "element/form.h"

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

bool wg_form_couples_z(const wg_form *form) {
    for (int k = 0; k < 2; k++)
        if (form->p.at[k][2] != 0 || form->p.at[2][k] != 0 || form->q.at[k][2] != 0 || form->q.at[2][k] != 0)
            return true;
    return false;
}

WG_VECTORISED void wg_forms_gather(const wg_form *const *each, int count, wg_forms *forms) {
    forms->couples_z = false;
    for (int lane = 0; lane < count; lane++)
        forms->couples_z |= wg_form_couples_z(each[lane]);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            forms->p[i][j] = wg_spread(each[0]->p.at[i][j]);
            forms->q[i][j] = wg_spread(each[0]->q.at[i][j]);
        }
    for (int lane = 1; lane < count; lane++)
        for (int k = 0; k < 9; k++) {
            wg_set_lane(&forms->p[k / 3][k % 3], lane, each[lane]->p.at[k / 3][k % 3]);
            wg_set_lane(&forms->q[k / 3][k % 3], lane, each[lane]->q.at[k / 3][k % 3]);
        }
}

/* Transverse vectors map by J^-T = C / det J, with the cofactors C, and area by det J. by_z[m] is what remains of
 * det J for an entry with m indices along z. */
WG_SPECIALISED void transform(wg_pack tensor[3][3], bool couples_z, const wg_pack columns[2][2],
                              const wg_pack by_z[3]) {
    wg_pack half[2][2];
    for (int j = 0; j < 2; j++)
        for (int i = 0; i < 2; i++)
            half[j][i] = wg_dot(2, tensor[i], columns[j]);
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            tensor[i][j] = wg_times(by_z[0], wg_dot(2, columns[i], half[j]));
    tensor[2][2] = wg_times(by_z[2], tensor[2][2]);
    if (!couples_z)
        return;
    const wg_pack row[2] = {tensor[2][0], tensor[2][1]}, column[2] = {tensor[0][2], tensor[1][2]};
    for (int i = 0; i < 2; i++) {
        tensor[2][i] = wg_times(by_z[1], wg_dot(2, columns[i], row));
        tensor[i][2] = wg_times(by_z[1], wg_dot(2, columns[i], column));
    }
}

/* The curl maps by 1 / det J. */
WG_VECTORISED void wg_forms_pull_back(wg_forms *forms, const wg_pack (*jacobian)[2]) {
    wg_pack det = wg_determinant(jacobian[0][0], jacobian[0][1], jacobian[1][0], jacobian[1][1]);
    const wg_pack inverse = wg_reciprocal(det), columns[2][2] = {{jacobian[1][1], wg_scaled(-1, jacobian[0][1])},
                                                                 {wg_scaled(-1, jacobian[1][0]), jacobian[0][0]}};
    transform(forms->p, forms->couples_z, columns, (const wg_pack[]){inverse, inverse, inverse});
    transform(forms->q, forms->couples_z, columns, (const wg_pack[]){inverse, wg_spread(1), det});
}

WG_VECTORISED void wg_forms_bend(wg_forms *forms, const wg_pack *z_scale) {
    wg_pack inverse = wg_reciprocal(*z_scale);
    for (int k = 0; k < 4; k++) {
        forms->q[k / 2][k % 2] = wg_times(forms->q[k / 2][k % 2], *z_scale);
        forms->p[k / 2][k % 2] = wg_times(forms->p[k / 2][k % 2], inverse);
    }
    forms->q[2][2] = wg_times(forms->q[2][2], inverse);
    forms->p[2][2] = wg_times(forms->p[2][2], *z_scale);
}

wg_forms wg_forms_transposed(const wg_forms *forms) {
    wg_forms result;
    result.couples_z = forms->couples_z;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            result.p[i][j] = forms->p[j][i];
            result.q[i][j] = forms->q[j][i];
        }
    return result;
}
