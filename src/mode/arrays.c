/* The arrays that define a result's fields exactly. */
#include "mode/solution.h"

#include <string.h>

/* Lists one member of an array of structs. */
static void list_member(wgmode_result *result, wg_result_array array, const void *member, size_t size, size_t stride) {
    char *packed = wg_pool_take(&result->pool, array.shape[0], size);
    for (size_t k = 0; packed && k < array.shape[0]; k++)
        memcpy(packed + k * size, (const char *)member + k * stride, size);
    array.data = packed;
    result->arrays[result->array_count++] = array;
}

#define LIST_MEMBER(result, structs, member, ...)                                                                      \
    list_member(result, (wg_result_array){__VA_ARGS__, NULL}, &(structs)->member, sizeof((structs)->member),           \
                sizeof *(structs))

bool wg_result_list_arrays(wgmode_result *result) {
    const wg_fields *fields = &result->stage->fields;
    const wg_grid *grid = &fields->space->grid;
    size_t roots = (size_t)grid->root_count, cells = (size_t)grid->cell_count,
           patches = (size_t)result->physics.patch_count;
    LIST_MEMBER(result, grid->roots, corners, "root_corners", "um", "x and y of the corners of each triangle",
                WG_ARRAY_DOUBLE, 3, {roots, 3, 2});
    LIST_MEMBER(result, grid->roots, patch, "root_patch", "1", "the row of patch_eps and patch_mu", WG_ARRAY_INT, 1,
                {roots});
    LIST_MEMBER(result, grid->cells, root, "cell_root", "1", "the triangle that each cell is a part of", WG_ARRAY_INT,
                1, {cells});
    LIST_MEMBER(result, grid->cells, corners, "cell_corners", "1",
                "area coordinates of each cell's corners in its root", WG_ARRAY_DOUBLE, 3, {cells, 3, 3});
    LIST_MEMBER(result, grid->cells, order, "cell_order", "1", "element order", WG_ARRAY_INT, 1, {cells});
    LIST_MEMBER(result, result->physics.fillings, eps, "patch_eps", "1", "relative permittivity", WG_ARRAY_COMPLEX, 3,
                {patches, 3, 3});
    LIST_MEMBER(result, result->physics.fillings, mu, "patch_mu", "1", "relative permeability", WG_ARRAY_COMPLEX, 3,
                {patches, 3, 3});
    result->arrays[result->array_count++] = (wg_result_array){
        "coefficients",   "V/m", "of E or Z0 H: cell by cell, a row per basis function and a column per mode",
        WG_ARRAY_COMPLEX, 2,     {wg_row_count(fields->space), (size_t)fields->count},
        fields->right};
    return !result->pool.failed;
}
