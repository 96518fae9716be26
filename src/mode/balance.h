/* Checks each mode against the equation itself, by quadrature, without the factorisation that produced it. */
#ifndef WG_MODE_BALANCE_H
#define WG_MODE_BALANCE_H

#include "mode/fields.h"

typedef struct {
    double complex defect; /* y . Q(beta) x */
    double complex slope;  /* y . Q'(beta) x */
    double residual;       /* of Q(beta) x, each row scaled by its size, relative to the field */
    double power;          /* along +z, as a share of the integral of the modulus of its density */
} wg_balance;

/* Whether a mode carries power, or decays, towards +z. */
bool wg_goes_forward(double complex beta, const wg_balance *balance);
/* Whether it has a phase velocity and carries power. */
bool wg_propagates(double complex beta, double power_share);
/* Fills balances[mode], improves each beta by the Rayleigh quotient and turns backward modes round. */
bool wg_polish_modes(wg_fields *fields, wg_balance *balances);

#endif
