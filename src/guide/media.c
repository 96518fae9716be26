/* From the materials of regions to the medium of each patch. */
#include "base/dense.h"
#include "base/error.h"
#include "guide/guide.h"
#include "guide/names.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_FLAGS_SHOWN = 6 };

static const char *const flags[WG_PROPERTY_COUNT] = {"-m", "--mu"};

static wgmode_status check_names(const wgmode_guide *guide, wgmode_error *error) {
    for (int k = 0; k < guide->mesh->region_count; k++) {
        if (!guide->regions[k].faulty_spec)
            continue;
        wg_material *material = NULL;
        wgmode_error cause = {0};
        wg_material_parse(guide->regions[k].faulty_spec, &material, &cause);
        wg_material_free(material);
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "in the name of region '%.100s', %.600s. Rename it, or override it with -m %d=INDEX",
                       guide->mesh->regions[k].name, cause.message, guide->mesh->regions[k].tag);
    }
    return WGMODE_OK;
}

/* The first of the patch's regions that has the property, or -1. */
static wgmode_status find_giver(const wgmode_guide *guide, const wg_mesh_patch *patch, wg_property property, int *giver,
                                wgmode_error *error) {
    *giver = -1;
    const wg_material *chosen = NULL;
    for (int k = 0; k < patch->region_count; k++) {
        int region = patch->regions[k];
        const wg_material *material = guide->regions[region].given[property];
        if (material && !chosen) {
            *giver = region;
            chosen = material;
        } else if (material && !wg_material_equal(chosen, material)) {
            return WG_FAIL(error, WGMODE_BAD_INPUT,
                           "regions '%.100s' and '%.100s' share triangles but have different %s, %.200s and %.200s. "
                           "Give it to one of them only; %s default=... covers all triangles that have none",
                           guide->region_labels[*giver].name, guide->region_labels[region].name,
                           property == WG_EPS ? "materials" : "permeabilities", wg_material_text(chosen),
                           wg_material_text(material), flags[property]);
        }
    }
    return WGMODE_OK;
}

static const wg_material *default_of(const wgmode_guide *guide, wg_property property) {
    return property == WG_MU && !guide->defaults[property] ? wg_material_vacuum() : guide->defaults[property];
}

static wgmode_status choose_medium(const wgmode_guide *guide, const wg_mesh_patch *patch, wg_medium *medium,
                                   wgmode_error *error) {
    int eps, mu;
    WG_TRY(find_giver(guide, patch, WG_EPS, &eps, error));
    WG_TRY(find_giver(guide, patch, WG_MU, &mu, error));
    medium->eps = eps >= 0 ? guide->regions[eps].given[WG_EPS] : default_of(guide, WG_EPS);
    medium->mu = mu >= 0 ? guide->regions[mu].given[WG_MU] : default_of(guide, WG_MU);
    medium->region = eps < 0 && patch->region_count > 0 ? patch->regions[0] : eps;
    return WGMODE_OK;
}

/* The flag as a shell takes it: by number where the name would need quotes. */
static void suggest_flag(wg_text *text, const wgmode_guide *guide, int region) {
    const wg_label *label = &guide->region_labels[region];
    if (!label->name[0] || strpbrk(label->name, " \t\"'`$&|;<>()[]{}*?!#~\\="))
        wg_text_print(text, " -m %d=INDEX", label->tag);
    else
        wg_text_print(text, " -m %s=INDEX", label->name);
}

static bool is_among(int region, const int *regions, int count) {
    while (count > 0 && regions[count - 1] != region)
        count--;
    return count > 0;
}

static wgmode_status refuse_bare_patches(const wgmode_guide *guide, const wg_layout *layout, wgmode_error *error) {
    const wgmode_mesh *mesh = guide->mesh;
    wg_text text = {0}, cure = {0};
    int shown = 0, regions_shown[MAX_FLAGS_SHOWN + 1];
    for (int k = 0; k < mesh->patch_count && shown <= MAX_FLAGS_SHOWN; k++) {
        int region = layout->media[k].region;
        if (layout->media[k].eps || is_among(region, regions_shown, shown))
            continue;
        regions_shown[shown] = region;
        wg_text_print(&text, "%s", shown ? ", " : "no material for ");
        if (shown++ == MAX_FLAGS_SHOWN) {
            wg_text_print(&text, "and more");
            wg_text_print(&cure, " ...");
        } else if (region < 0) {
            wg_text_print(&text, "surface %d (which is in no physical group)", mesh->patches[k].surface);
            wg_text_print(&cure, " -m default=INDEX");
        } else {
            wg_text_print(&text, "region '%s'", guide->region_labels[region].name);
            suggest_flag(&cure, guide, region);
        }
    }
    wg_text_print(&text, ". Add%s, with an INDEX such as 1.444. ", wg_text_string(&cure));
    if (!mesh->has_physical_surfaces)
        wg_text_print(&text, "The mesh has no physical groups: -m default=INDEX fills it all, and in Gmsh, "
                             "Physical Surface(\"core\") = {1}; names a region. ");
    wg_text_print(&text, "The regions are ");
    wg_list_labels(&text, guide->region_labels, mesh->region_count);
    wg_explain(error, WGMODE_BAD_INPUT, "%s", wg_text_string(&text));
    wg_text_release(&text);
    wg_text_release(&cure);
    return WGMODE_BAD_INPUT;
}

static const wg_material *property_of(const wg_medium *medium, wg_property property) {
    return property == WG_EPS ? medium->eps : medium->mu;
}

/* What the patches of a region have in common. */
typedef struct {
    bool has_tensor[WG_PROPERTY_COUNT], leaves_default[WG_PROPERTY_COUNT];
} survey;

/* The region's own material, else the default if all its triangles have that; else null. */
static const char *material_text(const wgmode_guide *guide, int region, const survey *found, wg_property property,
                                 wg_pool *pool) {
    const wg_material *material = guide->regions[region].given[property];
    if (!material && !found->leaves_default[property])
        material = default_of(guide, property);
    return material ? wg_pool_print(pool, "%s", wg_material_text(material)) : NULL;
}

/* NaN unless all the region's patches have one tensor. */
static void store_tensor(const wg_tensor *tensor, bool first, wgmode_complex entries[3][3]) {
    bool differs = false;
    for (int k = 0; k < 9; k++) {
        wgmode_complex *entry = &entries[k / 3][k % 3];
        double complex value = tensor->at[k / 3][k % 3];
        if (first)
            *entry = (wgmode_complex){creal(value), cimag(value)};
        differs |= !(cabs(value - wg_complex(entry->re, entry->im)) <= 1e-15 * cabs(value));
    }
    for (int k = 0; differs && k < 9; k++)
        entries[k / 3][k % 3] = (wgmode_complex){NAN, NAN};
}

static void store_tensors(wg_layout *layout, wg_property property, double wavelength_um, survey *surveys) {
    for (int patch = 0; patch < layout->mesh->patch_count; patch++) {
        wg_tensor tensor = wg_material_throughout(property_of(&layout->media[patch], property), wavelength_um);
        for (int member = 0; member < layout->mesh->patches[patch].region_count; member++) {
            int index = layout->mesh->patches[patch].regions[member];
            wgmode_region *region = &layout->regions[index];
            store_tensor(&tensor, !surveys[index].has_tensor[property], property == WG_EPS ? region->eps : region->mu);
            surveys[index].has_tensor[property] = true;
        }
    }
}

static int by_text(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Names become keys in the output, so regions that share one are told apart by their numbers. So is then a name that
 * could be taken for one of those. False if memory runs out. */
static bool give_unique_names(const wgmode_guide *guide, wg_pool *pool, wgmode_region *regions) {
    size_t count = (size_t)guide->mesh->region_count, shared_count = 0;
    const char **names = (const char **)wg_pool_take(pool, 2 * count, sizeof *names);
    if (!names)
        return false;
    const char **shared = names + count;
    for (size_t k = 0; k < count; k++)
        names[k] = guide->region_labels[k].name;
    qsort((void *)names, count, sizeof *names, by_text);
    for (size_t k = 1; k < count; k++)
        if (strcmp(names[k], names[k - 1]) == 0 && (k == 1 || strcmp(names[k], names[k - 2]) != 0))
            shared[shared_count++] = names[k];
    for (size_t k = 0; k < count; k++) {
        const wg_label *label = &guide->region_labels[k];
        bool numbered =
            bsearch((const void *)&label->name, (const void *)shared, shared_count, sizeof *shared, by_text);
        for (size_t j = 0; !numbered && strchr(label->name, '#') && j < shared_count; j++)
            numbered = wg_after_prefix(label->name, shared[j]);
        regions[k].name =
            numbered ? wg_pool_print(pool, "%s#%d", label->name, label->tag) : wg_pool_print(pool, "%s", label->name);
    }
    return true;
}

static void describe_regions(const wgmode_guide *guide, survey *surveys, wg_pool *pool, wg_layout *layout) {
    const wgmode_mesh *mesh = guide->mesh;
    for (int patch = 0; patch < mesh->patch_count; patch++)
        for (int member = 0; member < mesh->patches[patch].region_count; member++) {
            survey *found = &surveys[mesh->patches[patch].regions[member]];
            found->leaves_default[WG_EPS] |= layout->media[patch].eps != default_of(guide, WG_EPS);
            found->leaves_default[WG_MU] |= layout->media[patch].mu != default_of(guide, WG_MU);
        }
    for (int k = 0; k < mesh->region_count; k++) {
        wgmode_region *region = &layout->regions[k];
        region->tag = guide->region_labels[k].tag;
        region->material = material_text(guide, k, &surveys[k], WG_EPS, pool);
        region->permeability = material_text(guide, k, &surveys[k], WG_MU, pool);
        if (guide->regions[k].named_by_integer)
            wg_remark(&layout->notes, pool, "region %d is named '%s', which is taken as its refractive index",
                      region->tag, guide->region_labels[k].name);
    }
}

void wg_remark_on_gain(wg_remarks *notes, wg_pool *pool, const char *what, const wg_material *material) {
    wg_remark(notes, pool,
              "the %s %s has gain. Loss is a positive imaginary part here (n + ik): if you meant loss, change the sign",
              what, wg_material_text(material));
}

static void remark_on_default(const wgmode_guide *guide, wg_property property, wg_pool *pool, wg_layout *layout) {
    bool is_used = false;
    for (int k = 0; k < guide->mesh->patch_count; k++)
        is_used |= property_of(&layout->media[k], property) == guide->defaults[property];
    if (guide->defaults[property] && !is_used)
        wg_remark(&layout->notes, pool, "%s default=%s is not used: every triangle has its own", flags[property],
                  wg_material_text(guide->defaults[property]));
}

/* A graded material is checked later, on the curved triangles. */
static wgmode_status check_property(wg_property property, double wavelength_um, wg_pool *pool, wg_layout *layout,
                                    wgmode_error *error) {
    for (int k = 0; k < layout->mesh->patch_count; k++) {
        const wg_material *material = property_of(&layout->media[k], property);
        const wg_material_traits *traits = wg_material_traits_of(material);
        if (traits->may_jump)
            wg_remark(&layout->warnings, pool,
                      "'%.200s' may jump inside triangles. There neff converges slowly and its error may exceed the "
                      "estimate: draw each step as an edge of the mesh",
                      wg_material_text(material));
        if (traits->substance)
            wg_substance_check_range(traits->substance, wavelength_um, &layout->warnings, pool);
        if (traits->graded)
            continue;
        wg_tensor tensor;
        const char *fault = wg_material_try(material, wavelength_um, layout->media[k].inside, &tensor);
        if (fault)
            return WG_FAIL(error, WGMODE_BAD_INPUT, "at a wavelength of %.9g um, '%.300s' %s", wavelength_um,
                           wg_material_text(material), fault);
        if (wg_has_gain(&tensor))
            wg_remark_on_gain(&layout->notes, pool, property == WG_EPS ? "material" : "permeability", material);
    }
    return WGMODE_OK;
}

static void place_media(wg_layout *layout) {
    const wgmode_mesh *mesh = layout->mesh;
    for (int t = 0; t < mesh->triangle_count; t++) {
        const int *corners = mesh->triangles[t];
        for (int i = 0; i < 2; i++)
            layout->media[mesh->patch_of[t]].inside[i] =
                (mesh->nodes[corners[0]][i] + mesh->nodes[corners[1]][i] + mesh->nodes[corners[2]][i]) / 3;
    }
}

wgmode_status wg_resolve_media(const wgmode_guide *guide, double wavelength_um, wg_pool *pool, wg_layout *layout,
                               wgmode_error *error) {
    const wgmode_mesh *mesh = guide->mesh;
    WG_TRY(check_names(guide, error));
    survey *surveys;
    if (!WG_TAKE(pool, layout->media, mesh->patch_count) || !WG_TAKE(pool, layout->regions, mesh->region_count) ||
        !WG_TAKE(pool, surveys, mesh->region_count) || !give_unique_names(guide, pool, layout->regions))
        return WG_NO_MEMORY(error);
    for (int k = 0; k < mesh->patch_count; k++)
        WG_TRY(choose_medium(guide, &mesh->patches[k], &layout->media[k], error));
    for (int k = 0; k < mesh->patch_count; k++)
        if (!layout->media[k].eps)
            return refuse_bare_patches(guide, layout, error);
    describe_regions(guide, surveys, pool, layout);
    remark_on_default(guide, WG_EPS, pool, layout);
    remark_on_default(guide, WG_MU, pool, layout);
    place_media(layout);
    WG_TRY(wg_orient_media(guide, pool, layout, error));
    store_tensors(layout, WG_EPS, wavelength_um, surveys);
    store_tensors(layout, WG_MU, wavelength_um, surveys);
    WG_TRY(check_property(WG_EPS, wavelength_um, pool, layout, error));
    return check_property(WG_MU, wavelength_um, pool, layout, error);
}
