/* A relative permittivity or permeability, at a place and a wavelength. */
#ifndef WG_MATERIAL_MATERIAL_H
#define WG_MATERIAL_MATERIAL_H

#include "base/tensor.h"

typedef struct wg_material wg_material;

/* Finite and invertible. */
wg_tensor wg_material_at(const wg_material *material, double wavelength_um, const double position_um[2]);

#endif
