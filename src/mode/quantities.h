/* What users want to know of a mode. */
#ifndef WG_MODE_QUANTITIES_H
#define WG_MODE_QUANTITIES_H

#include "mode/fields.h"

static const double wg_vacuum_impedance = 376.730313668; /* ohms, CODATA 2018 */

/* Scales each mode to 1 W, and fills in its neff, loss, TE fraction, area and power fractions.
 * The last go into `pool`. */
bool wg_measure_modes(wg_fields *fields, const wgmode_mesh *mesh, wg_pool *pool, wgmode_mode *modes);

#endif
