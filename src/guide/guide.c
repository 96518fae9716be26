/* Creating a guide and giving its regions their materials. */
#include "guide/guide.h"

#include "base/error.h"
#include "guide/names.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void measure_box(const wgmode_mesh *mesh, double box[WG_BOX_SIDE_COUNT]) {
    box[WG_LEFT] = box[WG_BOTTOM] = INFINITY;
    box[WG_RIGHT] = box[WG_TOP] = -INFINITY;
    for (int node = 0; node < mesh->node_count; node++) {
        box[WG_LEFT] = fmin(box[WG_LEFT], mesh->nodes[node][0]);
        box[WG_RIGHT] = fmax(box[WG_RIGHT], mesh->nodes[node][0]);
        box[WG_BOTTOM] = fmin(box[WG_BOTTOM], mesh->nodes[node][1]);
        box[WG_TOP] = fmax(box[WG_TOP], mesh->nodes[node][1]);
    }
}

double wg_guide_extent(const wgmode_guide *guide) {
    return fmax(guide->box[WG_RIGHT] - guide->box[WG_LEFT], guide->box[WG_TOP] - guide->box[WG_BOTTOM]);
}

/* A region is named REGION, SPEC or REGION=SPEC. A faulty SPEC is no error yet, since a flag may replace it. */
static wgmode_status read_region_name(wgmode_guide *guide, int index, wgmode_error *error) {
    const wg_mesh_region *drawn = &guide->mesh->regions[index];
    wg_guide_region *region = &guide->regions[index];
    guide->region_labels[index] = (wg_label){drawn->name, drawn->tag};
    const char *spec = drawn->name, *equals = strchr(drawn->name, '=');
    if (equals) {
        int length = (int)(equals - drawn->name);
        while (length > 0 && drawn->name[length - 1] == ' ')
            length--;
        if (length > 0)
            guide->region_labels[index].name = wg_pool_print(&guide->pool, "%.*s", length, drawn->name);
        spec = equals + 1;
    } else if (wg_is_tag(spec, drawn->tag) || !wg_is_material_spec(spec)) {
        return WGMODE_OK;
    }
    wgmode_status status = wg_material_parse(spec, &region->given[WG_EPS], NULL);
    if (status == WGMODE_NO_MEMORY || guide->pool.failed)
        return WG_NO_MEMORY(error);
    region->faulty_spec = status == WGMODE_OK ? NULL : spec;
    region->named_by_integer = !equals && !spec[strspn(spec, "0123456789")];
    return WGMODE_OK;
}

static wgmode_status fill(wgmode_guide *guide, wgmode_error *error) {
    const wgmode_mesh *mesh = guide->mesh;
    if (!WG_TAKE(&guide->pool, guide->regions, mesh->region_count) ||
        !WG_TAKE(&guide->pool, guide->region_labels, mesh->region_count) ||
        !WG_TAKE(&guide->pool, guide->curve_labels, mesh->curve_count) ||
        !WG_TAKE(&guide->pool, guide->curve_walls, mesh->curve_count))
        return WG_NO_MEMORY(error);
    measure_box(mesh, guide->box);
    for (int k = 0; k < mesh->curve_count; k++)
        guide->curve_labels[k] = (wg_label){mesh->curves[k].name, mesh->curves[k].tag};
    for (int k = 0; k < mesh->region_count; k++)
        WG_TRY(read_region_name(guide, k, error));
    return WGMODE_OK;
}

wgmode_status wgmode_guide_create(const wgmode_mesh *mesh, wgmode_guide **guide, wgmode_error *error) {
    if (guide)
        *guide = NULL;
    if (!mesh || !guide)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_guide_create needs a mesh and a place for the guide");
    wgmode_guide *created = calloc(1, sizeof *created);
    if (!created)
        return WG_NO_MEMORY(error);
    created->mesh = mesh;
    wgmode_status status = fill(created, error);
    if (status == WGMODE_OK)
        *guide = created;
    else
        wgmode_guide_free(created);
    return status;
}

void wgmode_guide_free(wgmode_guide *guide) {
    if (!guide)
        return;
    for (int property = 0; property < WG_PROPERTY_COUNT; property++) {
        for (int k = 0; guide->regions && k < guide->mesh->region_count; k++)
            wg_material_free(guide->regions[k].given[property]);
        wg_material_free(guide->defaults[property]);
    }
    wg_pool_release(&guide->pool);
    free(guide);
}

/* Leaves the old material in place on failure. */
static wgmode_status replace(wg_material **materials, wg_property property, const char *text, wgmode_error *error) {
    wg_material *material;
    WG_TRY(property == WG_EPS ? wg_material_parse(text, &material, error)
                              : wg_material_parse_mu(text, &material, error));
    wg_material_free(materials[property]);
    materials[property] = material;
    return WGMODE_OK;
}

static int find_region(const wgmode_guide *guide, const char *word) {
    int found = wg_find_label(guide->region_labels, guide->mesh->region_count, word);
    for (int k = 0; found == WG_NAME_UNKNOWN && k < guide->mesh->region_count; k++)
        if (strcmp(guide->mesh->regions[k].name, word) == 0)
            found = k;
    return found;
}

wgmode_status wg_guide_find_region(const wgmode_guide *guide, const char *word, int *region, wgmode_error *error) {
    *region = find_region(guide, word);
    return *region < 0 ? wg_refuse_region(guide, word, *region, error) : WGMODE_OK;
}

static wgmode_status set_property(wgmode_guide *guide, const char *word, wg_property property, const char *text,
                                  wgmode_error *error) {
    if (!guide || !word || !text)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "a material needs a guide, a region and a value; one is null");
    int found = find_region(guide, word);
    if (wg_same_letters(word, "default"))
        WG_TRY(replace(guide->defaults, property, text, error));
    else if (found < 0)
        return wg_refuse_region(guide, word, found, error);
    for (int k = 0; found >= 0 && k < guide->mesh->region_count; k++) {
        if (!wg_label_is_meant(guide->region_labels, found, k, word))
            continue;
        wg_guide_region *region = &guide->regions[k];
        WG_TRY(replace(region->given, property, text, error));
        if (property == WG_EPS) {
            region->faulty_spec = NULL;
            region->named_by_integer = false;
        }
    }
    return WGMODE_OK;
}

wgmode_status wgmode_guide_set_material(wgmode_guide *guide, const char *region, const char *spec,
                                        wgmode_error *error) {
    return set_property(guide, region, WG_EPS, spec, error);
}

wgmode_status wgmode_guide_set_mu(wgmode_guide *guide, const char *region, const char *values, wgmode_error *error) {
    return set_property(guide, region, WG_MU, values, error);
}

wgmode_status wgmode_guide_set_axis(wgmode_guide *guide, const char *region, const char *direction,
                                    wgmode_error *error) {
    if (!guide || !region || !direction)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "an axis needs a guide, a region and a direction; one is null");
    wg_axis axis;
    WG_TRY(wg_axis_parse(direction, &axis, error));
    int found = find_region(guide, region);
    if (wg_same_letters(region, "default"))
        guide->default_axis = axis;
    else if (found < 0)
        return wg_refuse_region(guide, region, found, error);
    for (int k = 0; found >= 0 && k < guide->mesh->region_count; k++)
        if (wg_label_is_meant(guide->region_labels, found, k, region))
            guide->regions[k].axis = axis;
    return WGMODE_OK;
}

wgmode_status wgmode_guide_set_pml(wgmode_guide *guide, const char *region, wgmode_error *error) {
    if (!guide || !region)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "a PML needs a guide and a region; one is null");
    int found;
    WG_TRY(wg_guide_find_region(guide, region, &found, error));
    for (int k = 0; k < guide->mesh->region_count; k++)
        guide->regions[k].absorbs |= wg_label_is_meant(guide->region_labels, found, k, region);
    return WGMODE_OK;
}
