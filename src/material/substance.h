/* A material from the library or from a refractiveindex.info file. */
#ifndef WG_MATERIAL_SUBSTANCE_H
#define WG_MATERIAL_SUBSTANCE_H

#include "base/remarks.h"
#include "base/spelling.h"
#include "material/dispersion.h"

typedef struct {
    const char *name; /* as the library spells it, or the file's path */
    const char *description, *source;
    int count; /* 1, or 2 for the ordinary and the extraordinary index */
    wg_dispersion indices[2];
} wg_substance;

/* Whether the text is a name of the library, in any letter case, or ends in .yml or .yaml. */
bool wg_is_substance(const char *text);
/* All of it is in `pool`. */
wgmode_status wg_substance_read(const char *text, wg_pool *pool, wg_substance **substance, wgmode_error *error);
/* Null if memory runs out. */
wg_substance *wg_substance_copy(const wg_substance *substance, wg_pool *pool);
/* Warns of a wavelength that the data do not reach. */
void wg_substance_check_range(const wg_substance *substance, double wavelength_um, wg_remarks *warnings, wg_pool *pool);

/* The names of the library in turn; null after the last. */
const char *wg_library_name(int index);
/* Finds a name or an alias, and NAME-o or NAME-e for one index of a crystal. With a null `substance` it only looks. */
bool wg_library_find(const char *name, wg_pool *pool, wg_substance *substance);
/* Suggests a name or an alias for a word that is neither. */
wg_hint wg_library_hint(const char *word);
wgmode_status wg_read_material_file(const char *path, wg_pool *pool, wg_substance *substance, wgmode_error *error);

#endif
