/* A relative permittivity or permeability, at a place and a wavelength. */
#ifndef WG_MATERIAL_MATERIAL_H
#define WG_MATERIAL_MATERIAL_H

#include "base/tensor.h"
#include "wgmode.h"

typedef struct wg_material wg_material;

/* A permittivity from a SPEC: "1.444", "n:2.1,2.2,2.2", "eps:-129+3.3i". */
wgmode_status wg_material_parse(const char *spec, wg_material **material, wgmode_error *error);
/* A permeability from 1, 3 or 9 values. */
wgmode_status wg_material_parse_mu(const char *values, wg_material **material, wgmode_error *error);
void wg_material_free(wg_material *material);

/* Whether a region's name is meant as a SPEC, even a faulty one: "1.444" and "eps:x" are, "2nd layer" is not. */
bool wg_is_material_spec(const char *text);

/* The unit tensor. It is never freed. */
const wg_material *wg_material_vacuum(void);

/* As it was given. */
const char *wg_material_text(const wg_material *material);
bool wg_material_equal(const wg_material *a, const wg_material *b);

/* Finite and invertible. */
wg_tensor wg_material_at(const wg_material *material, double wavelength_um, const double position_um[2]);

/* Whether some polarisation is amplified. */
bool wg_has_gain(const wg_tensor *tensor);

#endif
