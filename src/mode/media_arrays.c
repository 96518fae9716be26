/* The arrays from which the medium of each patch can be evaluated again. */
#include "mode/solution.h"

#include <math.h>
#include <string.h>

static void list(wgmode_result *result, wg_result_array array) {
    result->arrays[result->array_count++] = array;
}

static void list_maps(wgmode_result *result, const wg_map *const *maps, size_t count) {
    size_t lines = 0, nodes = 0;
    for (size_t k = 0; k < count; k++) {
        lines += (size_t)maps[k]->counts[0] + maps[k]->counts[1];
        nodes += (size_t)maps[k]->counts[0] * maps[k]->counts[1];
    }
    int(*shape)[2];
    double *line;
    double complex(*node)[4];
    if (!WG_TAKE(&result->pool, shape, count) || !WG_TAKE(&result->pool, line, lines) ||
        !WG_TAKE(&result->pool, node, nodes))
        return;
    list(result, (wg_result_array){
                     "map_shape", "1", "the number of x and of y in each map", WG_ARRAY_INT, 2, {count, 2}, shape});
    list(result, (wg_result_array){"map_lines", "um", "x, then y, map by map", WG_ARRAY_DOUBLE, 1, {lines}, line});
    list(result, (wg_result_array){"map_nodes",
                                   "1",
                                   "n + ik and its derivatives by x, y and both, per um; y runs fastest",
                                   WG_ARRAY_COMPLEX,
                                   2,
                                   {nodes, 4},
                                   node});
    for (size_t k = 0; k < count; k++) {
        for (int axis = 0; axis < 2; axis++) {
            shape[k][axis] = maps[k]->counts[axis];
            memcpy(line, maps[k]->lines[axis], shape[k][axis] * sizeof *line);
            line += shape[k][axis];
        }
        size_t size = (size_t)shape[k][0] * shape[k][1];
        memcpy(node, maps[k]->nodes, size * sizeof *node);
        node += size;
    }
}

static void find_maps(wgmode_result *result) {
    const wg_physics *physics = &result->physics;
    const wg_map **maps;
    int *map_of, count = 0;
    // NOLINTNEXTLINE(bugprone-sizeof-expression): an array of pointers
    if (!WG_TAKE(&result->pool, maps, physics->patch_count) || !WG_TAKE(&result->pool, map_of, physics->patch_count))
        return;
    for (int patch = 0; patch < physics->patch_count; patch++) {
        const wg_map *map = wg_material_traits_of(physics->media[patch].eps)->map;
        int k = 0;
        while (k < count && maps[k] != map)
            k++;
        if (map && k == count)
            maps[count++] = map;
        map_of[patch] = map ? k : -1;
    }
    if (count == 0)
        return;
    list(result,
         (wg_result_array){
             "patch_map", "1", "the row of map_shape, or -1", WG_ARRAY_INT, 1, {(size_t)physics->patch_count}, map_of});
    list_maps(result, maps, (size_t)count);
}

void wg_result_list_media(wgmode_result *result) {
    const wg_physics *physics = &result->physics;
    size_t count = (size_t)physics->patch_count;
    wg_tensor *tensors;
    const char **texts;
    double(*axes)[3];
    if (!WG_TAKE(&result->pool, tensors, 2 * count) || !WG_TAKE(&result->pool, texts, 2 * count) ||
        !WG_TAKE(&result->pool, axes, count))
        return;
    for (size_t patch = 0; patch < count; patch++) {
        for (size_t which = 0; which < 2; which++) {
            const wg_material *material = which ? physics->media[patch].mu : physics->media[patch].eps;
            tensors[which * count + patch] = wg_material_throughout(material, physics->wavelength);
            texts[2 * patch + which] = wg_material_text(material);
        }
        const wg_material_traits *traits = wg_material_traits_of(physics->media[patch].eps);
        for (int k = 0; k < 3; k++)
            axes[patch][k] = traits->uniaxial ? traits->axis[k] : NAN;
    }
    list(result,
         (wg_result_array){
             "patch_eps", "1", "relative permittivity; NaN if graded", WG_ARRAY_COMPLEX, 3, {count, 3, 3}, tensors});
    list(result, (wg_result_array){"patch_mu",
                                   "1",
                                   "relative permeability; NaN if graded",
                                   WG_ARRAY_COMPLEX,
                                   3,
                                   {count, 3, 3},
                                   tensors + count});
    list(result, (wg_result_array){"patch_spec",
                                   "",
                                   "the material and the permeability as they were given",
                                   WG_ARRAY_TEXT,
                                   2,
                                   {count, 2},
                                   texts});
    list(result, (wg_result_array){
                     "patch_axis", "1", "the optic axis of a uniaxial material", WG_ARRAY_DOUBLE, 2, {count, 3}, axes});
    find_maps(result);
}
