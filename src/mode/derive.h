/* The group index, the dispersion and the derivatives that the options ask for. */
#ifndef WG_MODE_DERIVE_H
#define WG_MODE_DERIVE_H

#include "mode/motion.h"
#include "mode/opening.h"
#include "mode/rates.h"

typedef struct {
    wg_parameter_kind kind;
    bool *patches;    /* [patch], for an index */
    wg_motion motion; /* for a parameter of the .geo file */
} wg_derivative_plan;

/* Before the solve, so that a wrong name fails at once. Gives plans[derivative], and makes the result's options
 * independent of the caller's names. */
wgmode_status wg_plan_derivatives(const wgmode_guide *guide, const wg_layout *layout, wgmode_result *result,
                                  wg_derivative_plan **plans, wgmode_error *error);

/* Fills those numbers of result->modes[k], which is mode chosen[k] of the multiplets. */
wgmode_status wg_derive(const wg_opening *opening, const wg_derivative_plan *plans, const wg_multiplets *multiplets,
                        const int *chosen, int count, wgmode_error *error);

#endif
