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

/* Only the curved sides are listed, padded with zeros to the longest. */
static void list_bulges(wgmode_result *result, const wg_grid *grid) {
    size_t count = 0, terms = 1;
    for (int root = 0; root < grid->root_count; root++)
        for (int k = 0; grid->roots[root].bulges && k < 3; k++) {
            size_t own = (size_t)grid->roots[root].bulges[k].terms;
            count += own > 0;
            terms = own > terms ? own : terms;
        }
    int *sides;
    double(*g)[2];
    if (!WG_TAKE(&result->pool, sides, count) || !WG_TAKE(&result->pool, g, count * terms))
        return;
    for (int side = 0, row = 0; side < 3 * grid->root_count; side++) {
        const wg_bulge *bulges = grid->roots[side / 3].bulges;
        if (bulges && bulges[side % 3].terms > 0) {
            memcpy(g + terms * (size_t)row, bulges[side % 3].g, (size_t)bulges[side % 3].terms * sizeof *g);
            sides[row++] = side;
        }
    }
    result->arrays[result->array_count++] = (wg_result_array){
        "curved_side", "1", "3 root + k for a side from corner k to the next", WG_ARRAY_INT, 1, {count}, sides};
    result->arrays[result->array_count++] = (wg_result_array){
        "curved_bulge", "um", "x and y of each power in that side's bulge", WG_ARRAY_DOUBLE, 3, {count, terms, 2}, g};
}

static void list_symmetry(wgmode_result *result) {
    const wg_symmetry *symmetry = &result->physics.symmetry;
    size_t count = (size_t)symmetry->image_count;
    LIST_MEMBER(result, symmetry->images, matrix, "image_matrix", "1", "R of each mirror image, at R p + shift",
                WG_ARRAY_DOUBLE, 3, {count, 2, 2});
    LIST_MEMBER(result, symmetry->images, shift, "image_shift", "um", "that shift", WG_ARRAY_DOUBLE, 2, {count, 2});
    LIST_MEMBER(result, symmetry->images, sign, "image_sign", "1", "its fields are sign R E and sign det(R) R H",
                WG_ARRAY_DOUBLE, 1, {count});
    result->arrays[result->array_count++] =
        (wg_result_array){"period", "um", "along x and y, or 0", WG_ARRAY_DOUBLE, 1, {2}, symmetry->periods};
}

static void list_offsets(wgmode_result *result, const wg_grid *grid) {
    size_t count = 0;
    for (int root = 0; root < grid->root_count; root++)
        count += grid->roots[root].offsets != NULL;
    int *roots;
    double complex(*offsets)[3][2];
    if (!WG_TAKE(&result->pool, roots, count) || !WG_TAKE(&result->pool, offsets, count))
        return;
    for (int root = 0, row = 0; root < grid->root_count; root++)
        if (grid->roots[root].offsets) {
            memcpy(offsets[row], grid->roots[root].offsets, sizeof *offsets);
            roots[row++] = root;
        }
    result->arrays[result->array_count++] =
        (wg_result_array){"pml_root", "1", "the triangles of the PML", WG_ARRAY_INT, 1, {count}, roots};
    result->arrays[result->array_count++] =
        (wg_result_array){"pml_offset",  "um",   "the complex shift of x and y at their corners", WG_ARRAY_COMPLEX, 3,
                          {count, 3, 2}, offsets};
}

static void list_topology(wgmode_result *result, const wg_grid *grid) {
    result->arrays[result->array_count++] =
        (wg_result_array){"cell_across", "1", "3 cell + k of the side that each side is joined to, or -1",
                          WG_ARRAY_INT,  2,   {(size_t)grid->cell_count, 3},
                          grid->across};
    result->arrays[result->array_count++] = (wg_result_array){
        "added_roots",     "1", "how many of the last triangles open walls added", WG_ARRAY_INT, 0, {0},
        &grid->added_roots};
    LIST_MEMBER(result, result->physics.media, region, "patch_region", "1", "the row in regions, or -1", WG_ARRAY_INT,
                1, {(size_t)result->physics.patch_count});
}

bool wg_result_list_arrays(wgmode_result *result) {
    const wg_fields *fields = &result->stage->fields;
    const wg_grid *grid = &fields->space->grid;
    size_t roots = (size_t)grid->root_count, cells = (size_t)grid->cell_count;
    LIST_MEMBER(result, grid->roots, corners, "root_corners", "um", "x and y of the corners of each triangle",
                WG_ARRAY_DOUBLE, 3, {roots, 3, 2});
    LIST_MEMBER(result, grid->roots, patch, "root_patch", "1", "the row of patch_eps and patch_mu", WG_ARRAY_INT, 1,
                {roots});
    list_bulges(result, grid);
    list_symmetry(result);
    list_offsets(result, grid);
    LIST_MEMBER(result, grid->cells, root, "cell_root", "1", "the triangle that each cell is a part of", WG_ARRAY_INT,
                1, {cells});
    LIST_MEMBER(result, grid->cells, corners, "cell_corners", "1",
                "area coordinates of each cell's corners in its root", WG_ARRAY_DOUBLE, 3, {cells, 3, 3});
    LIST_MEMBER(result, grid->cells, order, "cell_order", "1", "element order", WG_ARRAY_INT, 1, {cells});
    list_topology(result, grid);
    wg_result_list_media(result);
    result->arrays[result->array_count++] = (wg_result_array){
        "coefficients",   "V/m", "of E or Z0 H: cell by cell, a row per basis function and a column per mode",
        WG_ARRAY_COMPLEX, 2,     {wg_row_count(fields->space), (size_t)fields->count},
        fields->right};
    if (fields->left != fields->right) {
        wg_result_array left = result->arrays[result->array_count - 1];
        left.name = "left_coefficients";
        left.description = "the same for the left eigenvectors, whose scale is free";
        left.data = fields->left;
        result->arrays[result->array_count++] = left;
    }
    return !result->pool.failed;
}
