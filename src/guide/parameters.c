#include "guide/parameters.h"

#include "base/error.h"
#include "base/number.h"
#include "guide/names.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MAX_WORD = 256, DEFAULT_REGION = -1 };

wg_parameter_kind wg_parameter_kind_of(const char *name) {
    size_t length = strlen(name);
    if (strcmp(name, "wavelength") == 0)
        return WG_BY_WAVELENGTH;
    if (strcmp(name, "bend-radius") == 0)
        return WG_BY_RADIUS;
    return length > 2 && strcmp(name + length - 2, ".n") == 0 ? WG_BY_INDEX : WG_BY_SHAPE;
}

/* Cuts the ".n" off. */
static wgmode_status find_named_region(const wgmode_guide *guide, const char *name, char word[MAX_WORD], int *region,
                                       wgmode_error *error) {
    snprintf(word, MAX_WORD, "%.*s", (int)strlen(name) - 2, name);
    *region = DEFAULT_REGION;
    return wg_same_letters(word, "default") ? WGMODE_OK : wg_guide_find_region(guide, word, region, error);
}

static wgmode_status single_index(const wg_material *material, const char *name, double wavelength_um,
                                  double complex *index, wgmode_error *error) {
    const wg_material_traits *traits = wg_material_traits_of(material);
    bool single = !traits->graded && !traits->uniaxial;
    wg_tensor eps = {0};
    const char *fault = single ? wg_material_try(material, wavelength_um, (const double[2]){0}, &eps) : NULL;
    if (fault)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "at a wavelength of %.9g um, '%.300s' %s", wavelength_um,
                       wg_material_text(material), fault);
    for (int k = 0; k < 9; k++)
        single &= eps.at[k / 3][k % 3] == (k / 3 == k % 3 ? eps.at[0][0] : 0);
    if (!single)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "%.200s needs a region with one index, but '%.300s' is graded or anisotropic. Give the region a "
                       "plain index, or vary its material from a shell loop",
                       name, wg_material_text(material));
    *index = csqrt(eps.at[0][0]);
    return WGMODE_OK;
}

wgmode_status wg_guide_set_index(wgmode_guide *guide, const char *name, double index, double wavelength_um,
                                 wgmode_error *error) {
    char word[MAX_WORD];
    int region;
    WG_TRY(find_named_region(guide, name, word, &region, error));
    const wg_material *own = region == DEFAULT_REGION ? NULL : guide->regions[region].given[WG_EPS];
    const wg_material *former = own ? own : guide->defaults[WG_EPS];
    double complex former_index = 0;
    if (former)
        WG_TRY(single_index(former, name, wavelength_um, &former_index, error));
    if (index < 0)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "%.200s is a refractive index, and cannot be %g", name, index);
    wg_text spec = {0};
    wg_add_shortest(&spec, index);
    if (cimag(former_index) != 0) {
        wg_text_print(&spec, "%c", cimag(former_index) > 0 ? '+' : '-');
        wg_add_shortest(&spec, fabs(cimag(former_index)));
        wg_text_print(&spec, "i");
    }
    wgmode_status status =
        spec.failed ? WG_NO_MEMORY(error) : wgmode_guide_set_material(guide, word, wg_text_string(&spec), error);
    wg_text_release(&spec);
    return status;
}

static bool is_meant(const wgmode_guide *guide, const wg_mesh_patch *patch, int region, const char *word) {
    bool named = false, has_own = false;
    for (int k = 0; k < patch->region_count; k++) {
        named |= region != DEFAULT_REGION && wg_label_is_meant(guide->region_labels, region, patch->regions[k], word);
        has_own |= guide->regions[patch->regions[k]].given[WG_EPS] != NULL;
    }
    return region == DEFAULT_REGION ? !has_own : named;
}

wgmode_status wg_mark_indexed_patches(const wgmode_guide *guide, const wg_layout *layout, const char *name,
                                      double wavelength_um, bool *marked, wgmode_error *error) {
    char word[MAX_WORD];
    int region;
    WG_TRY(find_named_region(guide, name, word, &region, error));
    bool any = false;
    for (int patch = 0; patch < guide->mesh->patch_count; patch++) {
        double complex index;
        marked[patch] = is_meant(guide, &guide->mesh->patches[patch], region, word);
        if (marked[patch])
            WG_TRY(single_index(layout->media[patch].eps, name, wavelength_um, &index, error));
        any |= marked[patch];
    }
    return any ? WGMODE_OK
               : WG_FAIL(error, WGMODE_BAD_INPUT, "%.200s stands for no triangle: name one of the regions", name);
}
