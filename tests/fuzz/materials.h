/* What the targets for SPECs, material files and maps do with a material. */
#ifndef WG_FUZZ_MATERIALS_H
#define WG_FUZZ_MATERIALS_H

#include "harness.h"

#include "material/material.h"

#include <math.h>

static inline void fuzz_evaluate(const wg_material *material, double wavelength_um, double x, double y) {
    wg_tensor tensor;
    const char *fault = wg_material_try(material, wavelength_um, (const double[2]){x, y}, &tensor);
    if (fault) {
        fuzz_require_utf8(fault);
        return;
    }
    for (int k = 0; k < 9; k++)
        FUZZ_REQUIRE(isfinite(creal(tensor.at[k / 3][k % 3])) && isfinite(cimag(tensor.at[k / 3][k % 3])));
    wg_has_gain(&tensor);
}

static inline void fuzz_evaluate_map(const wg_material *material, const wg_map *map) {
    for (int axis = 0; axis < 2; axis++)
        for (int k = 0; k < map->counts[axis]; k++)
            FUZZ_REQUIRE(isfinite(map->lines[axis][k]) && (k == 0 || map->lines[axis][k] > map->lines[axis][k - 1]));
    const double *x = map->lines[0], *y = map->lines[1];
    for (int k = 0; k <= 7; k++)
        fuzz_evaluate(material, 1, x[0] * (1 - k / 7.0) + x[map->counts[0] - 1] * (k / 7.0),
                      y[0] * (k / 7.0) + y[map->counts[1] - 1] * (1 - k / 7.0));
}

/* Evaluates a copy, after the material itself is freed. */
static inline void fuzz_use_material(wg_material *material) {
    wg_pool pool = {0};
    const wg_material *copy = wg_material_copy(material, (const double[3]){0.6, 0, 0.8}, &pool);
    FUZZ_REQUIRE(copy);
    wg_material_free(material);
    const double wavelengths[] = {1e-3, 0.5, 1, 1.55, 3e4};
    for (int k = 0; k < 5; k++)
        fuzz_evaluate(copy, wavelengths[k], 0.5 * (k - 2), 0.25 * (k - 2));
    const wg_material_traits *traits = wg_material_traits_of(copy);
    if (traits->map)
        fuzz_evaluate_map(copy, traits->map);
    wg_pool_release(&pool);
}

/* Whether the SPEC was accepted. */
static inline bool fuzz_try_spec(const char *spec) {
    wgmode_error error = {0};
    wg_material *material;
    if (!fuzz_succeeded(wg_material_parse(spec, &material, &error), &error))
        return false;
    fuzz_use_material(material);
    return true;
}

#endif
