/* The fields of a result at points of its cells, as mode/result.h offers them. */
#include "mode/quantities.h"
#include "mode/solution.h"
#include "mode/view.h"

static double complex mean_diagonal(const wg_tensor *tensor) {
    return (tensor->at[0][0] + tensor->at[1][1] + tensor->at[2][2]) / 3;
}

static double complex index_in(const wgmode_result *result, int cell, const double point[3]) {
    wg_filling filling = wg_filling_in(&result->physics, &result->stage->space.grid, cell, point);
    return csqrt(mean_diagonal(&filling.eps) * mean_diagonal(&filling.mu));
}

static void sample_fields(const wg_fields *fields, int cell, const double point[3], const wg_point *at, int first_mode,
                          int end, wg_sample *samples) {
    enum { BATCH = 16 };
    for (int first = first_mode; first < end; first += BATCH) {
        int count = end - first < BATCH ? end - first : BATCH;
        double complex components[WG_COMPONENTS * BATCH];
        wg_fields_evaluate(fields, cell, point, first, count, components);
        for (int k = 0; k < count; k++) {
            wg_sample *sample = &samples[first - first_mode + k];
            wg_physical_fields(fields, first + k, at, components + (size_t)WG_COMPONENTS * k, sample->E, sample->H);
            for (int i = 0; i < 3; i++)
                sample->H[i] *= 1 / wg_vacuum_impedance;
        }
    }
}

static void reflect_samples(const wg_image *image, int count, wg_sample *samples) {
    for (int k = 0; k < count; k++) {
        wg_image_point(image, samples[k].position);
        wg_image_electric(image, samples[k].E);
        wg_image_magnetic(image, samples[k].H);
    }
}

void wg_result_sample_modes(const wgmode_result *result, int first_mode, int mode_count, int cell, int point_count,
                            const double (*points)[3], wg_sample *samples) {
    const int image = cell / result->cells_per_image, flip = wg_result_flip(result, cell);
    cell %= result->cells_per_image;
    const wg_fields *fields = &result->stage->fields;
    const wg_grid *grid = &fields->space->grid;
    double complex index = 0;
    bool uniform = wg_physics_is_uniform(&result->physics, grid, cell);
    int per_point = mode_count > 0 ? mode_count : 1;
    wg_point at;
    for (int k = 0; k < point_count; k++, samples += per_point) {
        const double point[3] = {points[k][0], points[k][1 + flip], points[k][2 - flip]};
        if (k == 0 || !uniform) {
            index = index_in(result, cell, point);
            at = wg_physics_at(&result->physics, grid, cell, point);
        }
        wg_place place = wg_grid_place(grid, cell, point);
        for (int mode = 0; mode < per_point; mode++)
            samples[mode] = (wg_sample){.position = {place.position[0], place.position[1]}, .index = index};
        sample_fields(fields, cell, point, &at, first_mode, first_mode + mode_count, samples);
        if (image > 0)
            reflect_samples(&result->physics.symmetry.images[image], per_point, samples);
    }
}

void wg_result_sample(const wgmode_result *result, int cell, int point_count, const double (*points)[3],
                      wg_sample *samples) {
    wg_result_sample_modes(result, 0, result->stage->fields.count, cell, point_count, points, samples);
}

struct wg_node_sampler {
    const wgmode_result *result;
    wg_view view;
};

wg_node_sampler *wg_node_sampler_create(const wgmode_result *result, wg_pool *pool) {
    wg_node_sampler *sampler;
    if (!WG_TAKE(pool, sampler, 1) || !wg_view_open(&sampler->view, &result->stage->fields, pool))
        return NULL;
    sampler->result = result;
    return sampler;
}

/* As wg_physical_fields. Point k of the view's table goes to samples[slots[k] * count + mode]. */
WG_VECTORISED static void put_fields(const wg_view *view, const int *slots, wg_sample *samples) {
    const wg_fields *fields = view->fields;
    const bool is_E = fields->space->physics->field == WGMODE_FIELD_E;
    const double own_unit = is_E ? 1 : 1 / wg_vacuum_impedance, other_unit = is_E ? 1 / wg_vacuum_impedance : -1;
    for (int pack = 0; pack < view->table->pack_count; pack++)
        for (int mode = 0; mode < fields->count; mode++) {
            const wg_point_pack *at = wg_view_points(view, pack);
            wg_states x = wg_view_states(view, view->right, pack, mode), flux = wg_fluxes(&at->forms, &x);
            wg_pack own[3], other[3] = {wg_scaled(-1, wg_dot(2, at->jacobian[1], flux.d)),
                                        wg_dot(2, at->jacobian[0], flux.d), wg_times(wg_spread(-I), flux.d[2])};
            wg_own_field(at, &x, own);
            own[2] = wg_times(wg_spread(-I), x.v[2]);
            for (int axis = 0; axis < 3; axis++) {
                const wg_pack scale = axis < 2 ? at->inverse_determinant : at->inverse_z_scale;
                own[axis] = wg_scaled(own_unit, wg_times(own[axis], scale));
                other[axis] = wg_scaled(other_unit, wg_times(other[axis], scale));
            }
            for (int lane = 0; lane < WG_LANES && WG_LANES * pack + lane < view->table->point_count; lane++) {
                wg_sample *sample = &samples[slots[WG_LANES * pack + lane] * fields->count + mode];
                for (int axis = 0; axis < 3; axis++) {
                    sample->E[axis] = wg_lane(is_E ? &own[axis] : &other[axis], lane);
                    sample->H[axis] = wg_lane(is_E ? &other[axis] : &own[axis], lane);
                }
            }
        }
}

void wg_sample_nodes(wg_node_sampler *sampler, int cell, const double (*nodes)[3], wg_sample *samples) {
    const wgmode_result *result = sampler->result;
    const int order = wg_result_cell_at(result, cell).order, count = wg_block_size(order, WG_AXIAL);
    const int modes = result->stage->fields.count;
    if (modes == 0 || order != wg_result_element_order(result, cell)) {
        wg_result_sample(result, cell, count, nodes, samples);
        return;
    }
    const int image = cell / result->cells_per_image, flip = wg_result_flip(result, cell);
    cell %= result->cells_per_image;
    const double *last = nodes[count - 1];
    const double complex index = index_in(result, cell, (const double[]){last[0], last[1 + flip], last[2 - flip]});
    int slots[WG_MAX_FUNCTIONS] = {0};
    for (int k = 0; k < count; k++) {
        const double point[3] = {nodes[k][0], nodes[k][1 + flip], nodes[k][2 - flip]};
        const wg_place place = wg_grid_place(&result->stage->space.grid, cell, point);
        slots[wg_node_at(order, point)] = k;
        for (int mode = 0; mode < modes; mode++)
            samples[k * modes + mode] = (wg_sample){.position = {place.position[0], place.position[1]}, .index = index};
    }
    wg_view_visit(&sampler->view, cell, WG_RULE_NODES);
    put_fields(&sampler->view, slots, samples);
    if (image > 0)
        reflect_samples(&result->physics.symmetry.images[image], count * modes, samples);
}
