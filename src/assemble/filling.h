/* What fills a guide at one point. */
#ifndef WG_ASSEMBLE_FILLING_H
#define WG_ASSEMBLE_FILLING_H

#include "element/form.h"
#include "guide/layout.h"

typedef struct {
    wg_tensor eps, mu;
    wg_form form;
    bool graded; /* other points of the patch differ */
} wg_filling;

/* Returns null, or the material that has no usable value there. */
const wg_material *wg_filling_of(const wg_medium *medium, wgmode_field field, double wavelength_um,
                                 const double position_um[2], wg_filling *filling);
/* An upper bound on Re neff^2 of the plane waves along z. */
double wg_filling_top(const wg_filling *filling);
bool wg_filling_is_metal(const wg_filling *filling);

#endif
