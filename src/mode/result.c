#include "mode/locator.h"
#include "mode/solution.h"
#include "mode/unfold.h"

#include <stdlib.h>

void wgmode_result_free(wgmode_result *result) {
    if (!result)
        return;
    wg_locator_free(result->locator);
    wg_stage_free(result->stage);
    wg_pool_release(&result->tables.pool);
    wg_pool_release(&result->pool);
    free(result);
}

const wgmode_summary *wgmode_result_summary(const wgmode_result *result) {
    return &result->summary;
}

const wgmode_region *wgmode_result_region(const wgmode_result *result, int index) {
    return index >= 0 && index < result->summary.region_count ? &result->regions[index] : NULL;
}

const wgmode_mode *wgmode_result_mode(const wgmode_result *result, int index) {
    return index >= 0 && index < result->summary.mode_count ? &result->modes[index] : NULL;
}

const wgmode_options *wg_result_options(const wgmode_result *result) {
    return &result->options;
}

bool wg_result_unfold(wgmode_result *result) {
    const wg_grid *grid = &result->stage->space.grid;
    result->cells_per_image = wg_grid_drawn_cells(grid);
    result->vertex_of = wg_unfold_vertices(grid, result->cells_per_image, &result->physics.symmetry, &result->pool);
    return result->vertex_of != NULL;
}

int wg_result_cell_count(const wgmode_result *result) {
    return result->cells_per_image * result->physics.symmetry.image_count;
}

wg_result_cell wg_result_cell_at(const wgmode_result *result, int cell) {
    const wg_grid *grid = &result->stage->space.grid;
    const int *vertices = result->vertex_of + 3 * (size_t)cell, flip = wg_result_flip(result, cell);
    cell %= result->cells_per_image;
    int patch = wg_root_of(grid, cell)->patch, order = grid->cells[cell].order;
    /* Three nodes cannot show a curved side. */
    if (order < 2 && wg_root_of(grid, cell)->bulges)
        order = 2;
    return (wg_result_cell){
        {vertices[0], vertices[1 + flip], vertices[2 - flip]}, patch, result->region_tags[patch], order};
}

int wg_result_element_order(const wgmode_result *result, int cell) {
    return result->stage->space.grid.cells[cell % result->cells_per_image].order;
}

int wg_result_region_of(const wgmode_result *result, int cell) {
    return result->physics.media[wg_root_of(&result->stage->space.grid, cell % result->cells_per_image)->patch].region;
}

int wg_result_array_count(const wgmode_result *result) {
    return result->array_count;
}

const wg_result_array *wg_result_array_at(const wgmode_result *result, int index) {
    return &result->arrays[index];
}
