#include "mode/quantities.h"
#include "mode/solution.h"

#include <stdlib.h>
#include <string.h>

void wgmode_result_free(wgmode_result *result) {
    if (!result)
        return;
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

int wg_result_cell_count(const wgmode_result *result) {
    return result->stage->space.grid.cell_count;
}

wg_result_cell wg_result_cell_at(const wgmode_result *result, int cell) {
    const wg_grid *grid = &result->stage->space.grid;
    const int *vertices = grid->vertex_of + 3 * (size_t)cell;
    int patch = wg_root_of(grid, cell)->patch, order = grid->cells[cell].order;
    /* Three nodes cannot show a curved side. */
    if (order < 2 && wg_root_of(grid, cell)->bulges)
        order = 2;
    return (wg_result_cell){{vertices[0], vertices[1], vertices[2]}, patch, result->region_tags[patch], order};
}

static double complex mean_diagonal(const wg_tensor *tensor) {
    return (tensor->at[0][0] + tensor->at[1][1] + tensor->at[2][2]) / 3;
}

static void sample_fields(const wg_fields *fields, int cell, const double point[3], const wg_point *at,
                          wg_sample *samples) {
    enum { BATCH = 16 };
    for (int first = 0; first < fields->count; first += BATCH) {
        int count = fields->count - first < BATCH ? fields->count - first : BATCH;
        double complex components[WG_COMPONENTS * BATCH];
        wg_fields_evaluate(fields, cell, point, first, count, components);
        for (int k = 0; k < count; k++) {
            wg_sample *sample = &samples[first + k];
            wg_state x = wg_state_from(components + k, (size_t)count, fields->beta[first + k]),
                     flux = wg_flux(&at->form, &x);
            wg_physical_fields(fields->space->physics->field, at, &x, &flux, sample->E, sample->H);
            for (int i = 0; i < 3; i++)
                sample->H[i] *= 1 / wg_vacuum_impedance;
        }
    }
}

void wg_result_sample(const wgmode_result *result, int cell, int point_count, const double (*points)[3],
                      wg_sample *samples) {
    const wg_fields *fields = &result->stage->fields;
    const wg_grid *grid = &fields->space->grid;
    double complex index = 0;
    bool uniform = wg_physics_is_uniform(&result->physics, grid, cell);
    int per_point = fields->count > 0 ? fields->count : 1;
    wg_point at;
    for (int k = 0; k < point_count; k++, samples += per_point) {
        if (k == 0 || !uniform) {
            wg_filling filling = wg_filling_in(&result->physics, grid, cell, points[k]);
            index = csqrt(mean_diagonal(&filling.eps) * mean_diagonal(&filling.mu));
            at = wg_physics_at(&result->physics, grid, cell, points[k]);
        }
        wg_place place = wg_grid_place(grid, cell, points[k]);
        for (int mode = 0; mode < per_point; mode++)
            samples[mode] = (wg_sample){.position = {place.position[0], place.position[1]}, .index = index};
        sample_fields(fields, cell, points[k], &at, samples);
    }
}

int wg_result_array_count(const wgmode_result *result) {
    return result->array_count;
}

const wg_result_array *wg_result_array_at(const wgmode_result *result, int index) {
    return &result->arrays[index];
}
