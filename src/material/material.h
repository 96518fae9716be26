/* A relative permittivity or permeability, at a place and a wavelength. */
#ifndef WG_MATERIAL_MATERIAL_H
#define WG_MATERIAL_MATERIAL_H

#include "base/tensor.h"
#include "material/map.h"
#include "material/substance.h"
#include "wgmode.h"

typedef struct wg_material wg_material;

typedef struct {
    bool graded;     /* it depends on the position */
    bool dispersive; /* on the wavelength */
    bool may_jump;   /* it is graded by a comparison or by rounding */
    bool uniaxial;
    double axis[3];                /* of a uniaxial one: a unit vector */
    const wg_map *map;             /* or null */
    const wg_substance *substance; /* from the library or a file; else null */
} wg_material_traits;

/* A permittivity from a SPEC: "1.444", "eps:-129+3.3i", "n:1.5+0.01*x", "map:index.csv", "Si", "BK7.yml". */
wgmode_status wg_material_parse(const char *spec, wg_material **material, wgmode_error *error);
/* A permeability from 1, 3 or 9 values or expressions. */
wgmode_status wg_material_parse_mu(const char *values, wg_material **material, wgmode_error *error);
void wg_material_free(wg_material *material);
/* A copy that lives as long as the pool. A uniaxial material needs `axis`, a unit vector. Null if memory runs out. */
const wg_material *wg_material_copy(const wg_material *material, const double *axis, wg_pool *pool);

/* What a result file keeps of a material. */
typedef struct {
    const char *text;
    bool is_mu;
    const wg_tensor *tensor; /* at the one wavelength; null if the map, or else the expression in the text, gives it */
    const wg_map *map;
    const double *axis; /* of a uniaxial material; else null */
} wg_material_record;

/* Opens no file. The material lives as long as the pool, as the record's text and map must. */
wgmode_status wg_material_restore(const wg_material_record *record, wg_pool *pool, const wg_material **material,
                                  wgmode_error *error);

/* Whether a region's name is meant as a SPEC, even a faulty one: "1.444" and "eps:x" are, "2nd layer" is not. */
bool wg_is_material_spec(const char *text);

/* The unit tensor. It is never freed. */
const wg_material *wg_material_vacuum(void);

/* As it was given. */
const char *wg_material_text(const wg_material *material);
const wg_material_traits *wg_material_traits_of(const wg_material *material);
bool wg_material_equal(const wg_material *a, const wg_material *b);

/* Returns null if the tensor is finite and invertible. Else it is NaN, and the text says why: "is not a number". */
const char *wg_material_try(const wg_material *material, double wavelength_um, const double position_um[2],
                            wg_tensor *tensor);
/* The same, without the reason. */
wg_tensor wg_material_at(const wg_material *material, double wavelength_um, const double position_um[2]);
/* The tensor that holds at every position; NaN for a graded material. */
wg_tensor wg_material_throughout(const wg_material *material, double wavelength_um);

/* Whether some polarisation is amplified. */
bool wg_has_gain(const wg_tensor *tensor);

#endif
