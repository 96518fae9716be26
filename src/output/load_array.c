/* The datasets of a saved solution, each checked as it is read. */
#include "output/load.h"

#include <limits.h>
#include <math.h>

/* Rows are counted in int, and some have nine items. */
enum { LONGEST = INT_MAX / 9 };
static const double largest = 1e60;

void *wg_load_array(wg_loader *loader, const char *name, wg_load_numbers numbers, wg_hdf_array *array) {
    wg_pool *pool = &loader->result->pool;
    loader->last = wg_solution_path(pool, loader->point, name);
    if (!wg_hdf_read_shaped(loader->saved->file, loader->last, pool, array))
        return NULL;
    size_t doubles = array->type == WG_HDF_COMPLEX ? 2 : array->type == WG_HDF_DOUBLE;
    for (int axis = 0; axis < array->rank; axis++) {
        if (array->shape[axis] > LONGEST)
            return NULL;
        doubles *= array->shape[axis];
    }
    for (size_t k = 0; k < doubles; k++) {
        const double value = ((const double *)array->data)[k];
        if (isnan(value) ? numbers == WG_FINITE : fabs(value) > largest)
            return NULL;
    }
    return (void *)array->data;
}

int *wg_load_indices(wg_loader *loader, const char *name, int low, int end, size_t *count) {
    wg_hdf_array array = {WG_HDF_INT, NULL, 1, {*count}};
    int *indices = wg_load_array(loader, name, WG_FINITE, &array);
    if (!indices)
        return NULL;
    *count = array.shape[0];
    for (size_t k = 0; k < *count; k++)
        if (indices[k] < low || indices[k] >= end)
            return NULL;
    return indices;
}

bool wg_load_has(wg_loader *loader, const char *name) {
    return wg_hdf_has(loader->saved->file, wg_solution_path(&loader->result->pool, loader->point, name));
}
