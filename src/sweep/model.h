/* The one place where a named parameter takes effect. */
#ifndef WG_SWEEP_MODEL_H
#define WG_SWEEP_MODEL_H

#include "wgmode.h"

/* What wgmode_model_solve hands to wgmode_solve. */
typedef struct {
    const wgmode_guide *guide; /* the model's, until it is posed again or freed */
    wgmode_options options;    /* with the wavelength and the bend radius of the parameters */
} wg_posed;

wgmode_status wg_model_pose(wgmode_model *model, const wgmode_options *options, const wgmode_parameter *parameters,
                            int count, wg_posed *posed, wgmode_error *error);

#endif
