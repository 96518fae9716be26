/* Degenerate modes. Both functions expect the modes by falling Re neff^2. */
#ifndef WG_MODE_PAIRS_H
#define WG_MODE_PAIRS_H

#include "mode/fields.h"

/* Modes closer than the eigensolver can tell come mixed. This solves the small problem in their span. */
wgmode_status wg_separate_clusters(wg_fields *fields, wgmode_error *error);
/* Turns each pair that only the mesh splits to x and y polarisation, in that order. It is such a pair if its split is
 * within errors[mode], if all mixtures of it have about the same axial field, and if they differ in polarisation.
 * Sets turned[mode] for the first of each. */
wgmode_status wg_polarise_pairs(wg_fields *fields, const double *errors, bool *turned, wgmode_error *error);

#endif
