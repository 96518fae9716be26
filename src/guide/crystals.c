/* Giving each patch its own materials, with the optic axis of a uniaxial one. */
#include "base/error.h"
#include "base/number.h"
#include "guide/guide.h"

#include <math.h>

wgmode_status wg_axis_parse(const char *text, wg_axis *axis, wgmode_error *error) {
    double complex values[3] = {0};
    bool real = wg_read_list(text, 3, values) == 3 && !cimag(values[0]) && !cimag(values[1]) && !cimag(values[2]);
    double length = hypot(hypot(creal(values[0]), creal(values[1])), creal(values[2]));
    if (!real || !isnormal(length)) {
        wg_explain_number(error, text, "a direction X,Y,Z: three real numbers, not all zero, such as 1,0,1");
        return WGMODE_BAD_ARGUMENT;
    }
    axis->is_set = true;
    /* The 6e-17 of a script's cos(pi / 2) would cost the slower, quadratic form. */
    for (int k = 0; k < 3; k++)
        axis->along[k] = fabs(creal(values[k])) < 1e-15 * length ? 0 : creal(values[k]) / length;
    return WGMODE_OK;
}

static bool are_parallel(const double a[3], const double b[3]) {
    return hypot(hypot(a[0] * b[1] - a[1] * b[0], a[1] * b[2] - a[2] * b[1]), a[2] * b[0] - a[0] * b[2]) < 1e-15;
}

static bool is_uniaxial(const wg_medium *medium) {
    return wg_material_traits_of(medium->eps)->uniaxial;
}

static wgmode_status find_axis(const wgmode_guide *guide, const wg_mesh_patch *patch, const wg_medium *medium,
                               const wg_axis **axis, wgmode_error *error) {
    *axis = &guide->default_axis;
    for (int k = 0; k < patch->region_count; k++) {
        const wg_axis *own = &guide->regions[patch->regions[k]].axis;
        if (!own->is_set)
            continue;
        if (*axis != &guide->default_axis && !are_parallel((*axis)->along, own->along))
            return WG_FAIL(error, WGMODE_BAD_INPUT,
                           "region '%.100s' shares triangles with one that has another --axis; give it to one only",
                           guide->region_labels[patch->regions[k]].name);
        *axis = own;
    }
    if (!(*axis)->is_set)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "'%.200s' needs its optic axis: add --axis %.100s=X,Y,Z. Light travels along z, so 0,1,0 is "
                       "upright and 1,0,0 lies across the guide",
                       wg_material_text(medium->eps),
                       medium->region < 0 ? "default" : guide->region_labels[medium->region].name);
    return WGMODE_OK;
}

static wgmode_status refuse_idle_axes(const wgmode_guide *guide, const wg_layout *layout, wg_pool *pool,
                                      wgmode_error *error) {
    const wgmode_mesh *mesh = guide->mesh;
    bool *has_crystal, any = false;
    if (!WG_TAKE(pool, has_crystal, mesh->region_count))
        return WG_NO_MEMORY(error);
    for (int patch = 0; patch < mesh->patch_count; patch++) {
        any |= is_uniaxial(&layout->media[patch]);
        for (int k = 0; k < mesh->patches[patch].region_count; k++)
            has_crystal[mesh->patches[patch].regions[k]] |= is_uniaxial(&layout->media[patch]);
    }
    const char *idle = guide->default_axis.is_set && !any ? "default" : NULL;
    for (int region = 0; region < mesh->region_count; region++)
        if (guide->regions[region].axis.is_set && !has_crystal[region])
            idle = guide->region_labels[region].name;
    if (idle)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "'%.100s' has an --axis but no uniaxial material; give it uniaxial:NO,NE, or drop the axis",
                       idle);
    return WGMODE_OK;
}

typedef struct {
    const wg_material *original, *copy;
    const wg_axis *axis;
} copied;

/* Patches with the same material and axis share one copy. */
static const wg_material *copy_once(copied *list, const wg_material *original, const wg_axis *axis, wg_pool *pool) {
    if (original == wg_material_vacuum())
        return original;
    while (list->original && (list->original != original || list->axis != axis))
        list++;
    if (!list->original)
        *list = (copied){original, wg_material_copy(original, axis ? axis->along : NULL, pool), axis};
    return list->copy;
}

wgmode_status wg_orient_media(const wgmode_guide *guide, wg_pool *pool, wg_layout *layout, wgmode_error *error) {
    const wgmode_mesh *mesh = guide->mesh;
    WG_TRY(refuse_idle_axes(guide, layout, pool, error));
    copied *list;
    if (!WG_TAKE(pool, list, 2 * (size_t)mesh->patch_count))
        return WG_NO_MEMORY(error);
    for (int patch = 0; patch < mesh->patch_count; patch++) {
        wg_medium *medium = &layout->media[patch];
        const wg_axis *axis = NULL;
        if (is_uniaxial(medium))
            WG_TRY(find_axis(guide, &mesh->patches[patch], medium, &axis, error));
        medium->eps = copy_once(list, medium->eps, axis, pool);
        medium->mu = copy_once(list, medium->mu, NULL, pool);
        if (!medium->eps || !medium->mu)
            return WG_NO_MEMORY(error);
    }
    return WGMODE_OK;
}
