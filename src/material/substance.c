#include "material/substance.h"

#include "base/error.h"
#include "base/text.h"

#include <string.h>

static bool is_file(const char *text) {
    const char *dot = strrchr(text, '.');
    return dot && (wg_same_letters(dot, ".yml") || wg_same_letters(dot, ".yaml"));
}

bool wg_is_substance(const char *text) {
    return is_file(text) || wg_library_find(text, NULL, NULL);
}

wgmode_status wg_substance_read(const char *text, wg_pool *pool, wg_substance **substance, wgmode_error *error) {
    if (!WG_TAKE(pool, *substance, 1))
        return WG_NO_MEMORY(error);
    if (is_file(text))
        return wg_read_material_file(text, pool, *substance, error);
    if (wg_library_find(text, pool, *substance))
        return pool->failed ? WG_NO_MEMORY(error) : WGMODE_OK;
    wg_text names = {0};
    for (int k = 0; wg_library_name(k); k++)
        wg_text_print(&names, "%s, ", wg_library_name(k));
    wg_explain(error, WGMODE_BAD_ARGUMENT, "the library has no material '%.200s'%s; give one of %sor a FILE.yml", text,
               wg_library_hint(text).text, wg_text_string(&names));
    wg_text_release(&names);
    return WGMODE_BAD_ARGUMENT;
}

wg_substance *wg_substance_copy(const wg_substance *substance, wg_pool *pool) {
    wg_substance *copy;
    if (!WG_COPY(pool, copy, substance, 1))
        return NULL;
    copy->name = wg_pool_print(pool, "%s", substance->name);
    copy->description = wg_pool_print(pool, "%s", substance->description);
    copy->source = wg_pool_print(pool, "%s", substance->source);
    for (int k = 0; k < substance->count; k++)
        wg_dispersion_copy(&substance->indices[k], pool, &copy->indices[k]);
    return pool->failed ? NULL : copy;
}

/* The texts leave the wavelength out, so that a sweep says them once. */
void wg_substance_check_range(const wg_substance *substance, double wavelength_um, wg_remarks *warnings,
                              wg_pool *pool) {
    const wg_dispersion *index = &substance->indices[0];
    if (!wg_dispersion_covers(index, wavelength_um))
        wg_remark(warnings, pool,
                  "the wavelength is outside the range of %s, %g to %g um, so %s. Give an index or a FILE.yml that "
                  "covers it",
                  substance->name, index->range[0], index->range[1],
                  index->formula ? "its formula is extrapolated" : "the end of its table is used");
    if (wg_dispersion_lacks_k(index, wavelength_um))
        wg_remark(warnings, pool, "the wavelength is outside the range of k in %s, %g to %g um, so it has no loss here",
                  substance->name, index->k.knots[0], index->k.knots[index->k.count - 1]);
}
