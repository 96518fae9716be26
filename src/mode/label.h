/* A mode's phase and name, both read from its strongest transverse component of E. */
#ifndef WG_MODE_LABEL_H
#define WG_MODE_LABEL_H

#include "mode/fields.h"

/* Makes that component real and positive at its peak, and names the mode by the component's changes of sign along x
 * through the peak, then along y if there are any: TE0, TM1, TE0_1. Needs te_fraction. */
bool wg_label_modes(wg_fields *fields, wgmode_mode *modes);
/* The component that names a mode: 0 for x, 1 for y, or -1 for a hybrid. */
int wg_polarisation_of(double te_fraction);

#endif
