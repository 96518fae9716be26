/* The materials of a saved solution: tensors where they are uniform, else maps or expressions. */
#include "output/load.h"

#include <math.h>

typedef struct {
    const wg_tensor *tensors[2]; /* [patch], of eps and of mu */
    const char *(*texts)[2];
    double (*axes)[3];
    const int *map_of; /* null without maps */
    wg_map *maps;
} records;

static bool load_lines(wg_loader *loader, wg_map *maps, size_t count, size_t total) {
    double *line = WG_LOAD(loader, "map_lines", WG_HDF_DOUBLE, 1, total);
    for (size_t k = 0; line && k < 2 * count; k++) {
        const int length = maps[k / 2].counts[k % 2];
        for (int i = 1; i < length; i++)
            if (line[i] <= line[i - 1])
                return false;
        maps[k / 2].lines[k % 2] = line;
        line += length;
    }
    return line != NULL;
}

static bool load_maps(wg_loader *loader, size_t patch_count, records *all) {
    wg_hdf_array array = {WG_HDF_INT, NULL, 2, {WG_HDF_ANY, 2}};
    int(*shapes)[2] = wg_load_array(loader, "map_shape", WG_FINITE, &array);
    const size_t count = array.shape[0];
    if (!shapes || !WG_TAKE(&loader->result->pool, all->maps, count))
        return false;
    size_t lines = 0, nodes = 0;
    for (size_t k = 0; k < count; k++) {
        if (shapes[k][0] < 2 || shapes[k][1] < 2 || nodes > WG_HDF_ANY / 4)
            return false;
        all->maps[k] =
            (wg_map){.counts = {shapes[k][0], shapes[k][1]}, .passive = true, .outside = "does not cover its region"};
        lines += (size_t)shapes[k][0] + (size_t)shapes[k][1];
        nodes += (size_t)shapes[k][0] * (size_t)shapes[k][1];
    }
    if (!load_lines(loader, all->maps, count, lines))
        return false;
    double complex(*node)[4] = WG_LOAD(loader, "map_nodes", WG_HDF_COMPLEX, 2, nodes, 4);
    if (!node)
        return false;
    for (wg_map *map = all->maps; map < all->maps + count; map++)
        for (map->nodes = node; node < map->nodes + (size_t)map->counts[0] * (size_t)map->counts[1]; node++)
            map->passive &= cimag(**node) >= 0;
    all->map_of = wg_load_indices(loader, "patch_map", -1, (int)count, &patch_count);
    return all->map_of != NULL;
}

static bool load_records(wg_loader *loader, size_t count, records *all) {
    for (int which = 0; which < 2; which++) {
        all->tensors[which] = wg_load_blended(loader, which ? "patch_mu" : "patch_eps", WG_BLEND_TENSORS,
                                              &(wg_hdf_array){WG_HDF_COMPLEX, NULL, 3, {count, 3, 3}});
        if (!all->tensors[which])
            return false;
    }
    all->axes = wg_load_array(loader, "patch_axis", WG_MAY_BE_NAN, &(wg_hdf_array){WG_HDF_DOUBLE, NULL, 2, {count, 3}});
    if (!all->axes)
        return false;
    for (size_t patch = 0; patch < count; patch++) {
        const double *axis = all->axes[patch];
        if (!isnan(axis[0]) && !(fabs(hypot(hypot(axis[0], axis[1]), axis[2]) - 1) < 1e-9))
            return false;
    }
    if (wg_load_has(loader, "patch_map") && !load_maps(loader, count, all))
        return false;
    all->texts = WG_LOAD(loader, "patch_spec", WG_HDF_TEXT, 2, count, 2);
    return all->texts != NULL;
}

static wg_material_record record_of(const records *all, size_t patch, bool is_mu) {
    const wg_tensor *tensor = &all->tensors[is_mu][patch];
    return (wg_material_record){.text = all->texts[patch][is_mu],
                                .is_mu = is_mu,
                                .tensor = isnan(creal(tensor->at[0][0])) ? NULL : tensor,
                                .map = !is_mu && all->map_of && all->map_of[patch] >= 0 ? &all->maps[all->map_of[patch]]
                                                                                        : NULL,
                                .axis = is_mu || isnan(all->axes[patch][0]) ? NULL : all->axes[patch]};
}

static bool restore(wg_loader *loader, const records *all, size_t patch, bool is_mu, const wg_material **material) {
    wg_pool *pool = &loader->result->pool;
    const wg_material_record record = record_of(all, patch, is_mu);
    wgmode_error why;
    const wgmode_status status = wg_material_restore(&record, pool, material, &why);
    pool->failed |= status == WGMODE_NO_MEMORY;
    if (status != WGMODE_OK)
        loader->last = wg_pool_print(
            pool, "%s (%s)", wg_solution_path(pool, loader->point, is_mu ? "patch_mu" : "patch_eps"), why.message);
    return status == WGMODE_OK;
}

bool wg_load_media(wg_loader *loader, wg_medium **media, int *patch_count) {
    size_t count = WG_HDF_ANY;
    const int *regions = wg_load_indices(loader, "patch_region", -1, loader->result->summary.region_count, &count);
    records all = {0};
    if (!regions || !load_records(loader, count, &all) || !WG_TAKE(&loader->result->pool, *media, count))
        return false;
    *patch_count = (int)count;
    for (size_t patch = 0; patch < count; patch++) {
        wg_medium *medium = &(*media)[patch];
        medium->region = regions[patch];
        if (!restore(loader, &all, patch, false, &medium->eps) || !restore(loader, &all, patch, true, &medium->mu))
            return false;
    }
    return true;
}
