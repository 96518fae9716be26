#include "assemble/filling.h"

#include <math.h>

const wg_material *wg_filling_of(const wg_medium *medium, wgmode_field field, double wavelength_um,
                                 const double position_um[2], wg_filling *filling) {
    *filling =
        (wg_filling){.graded = wg_material_traits_of(medium->eps)->graded || wg_material_traits_of(medium->mu)->graded};
    if (wg_material_try(medium->eps, wavelength_um, position_um, &filling->eps))
        return medium->eps;
    if (wg_material_try(medium->mu, wavelength_um, position_um, &filling->mu))
        return medium->mu;
    bool electric = field == WGMODE_FIELD_E;
    wg_tensor p = wg_tensor_inverse(electric ? &filling->mu : &filling->eps);
    filling->form = wg_form_from_tensors(&p, electric ? &filling->eps : &filling->mu);
    return NULL;
}

/* Gershgorin's bound on the transverse block, widened by what the xz and yz entries can add. */
static double complex largest_transverse(const wg_tensor *tensor) {
    double complex largest = -INFINITY;
    for (int i = 0; i < 2; i++) {
        double complex row = tensor->at[i][i] + cabs(tensor->at[i][1 - i]) + cabs(tensor->at[i][2]);
        if (tensor->at[i][2] != 0 && creal(tensor->at[2][2]) > creal(tensor->at[i][i]))
            row += creal(tensor->at[2][2] - tensor->at[i][i]);
        if (creal(row) > creal(largest))
            largest = row;
    }
    return largest;
}

double wg_filling_top(const wg_filling *filling) {
    return creal(largest_transverse(&filling->eps) * largest_transverse(&filling->mu));
}

bool wg_filling_is_metal(const wg_filling *filling) {
    for (int k = 0; k < 3; k++)
        if (creal(filling->eps.at[k][k]) < fabs(cimag(filling->eps.at[k][k])) || creal(filling->mu.at[k][k]) < 0)
            return true;
    return false;
}
