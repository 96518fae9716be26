/* Looking over graded media, which a solve sees only at its own points. */
#ifndef WG_ASSEMBLE_GRADING_H
#define WG_ASSEMBLE_GRADING_H

#include "assemble/physics.h"

/* Samples each graded cell of an unrefined grid, and adds what it finds to the flags and bounds of the physics.
 * Fails where a material is not finite or has no inverse. */
wgmode_status wg_grading_survey(wg_physics *physics, const wg_grid *grid, wg_pool *pool, wg_remarks *notes,
                                wgmode_error *error);
/* Fails if such a point has been met since. */
wgmode_status wg_grading_verdict(const wg_physics *physics, wgmode_error *error);

#endif
