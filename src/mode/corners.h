/* Where the field is singular. Round a corner of materials or walls it goes as r^(exponent - 1), and the error of neff
 * as h^(2 exponent) at every order. */
#ifndef WG_MODE_CORNERS_H
#define WG_MODE_CORNERS_H

#include "assemble/physics.h"

/* At a corner between a metal and a dielectric of about opposite permittivity no field of finite energy exists. */
static const double wg_critical_exponent = 0.05;

/* exponents[vertex]; INFINITY where the field is smooth. False if memory runs out. */
bool wg_corner_exponents(const wg_physics *physics, const wg_grid *grid, double *exponents);

#endif
