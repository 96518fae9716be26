#include "mode/label.h"

#include "mode/view.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* A mode with less than this share in its stronger transverse component is a hybrid. */
static const double pure_share = 0.6;
/* A lobe counts if it reaches this part of the highest value on the line. */
static const double lobe_height = 0.15;
enum { SAMPLES_PER_CELL = 6 };

typedef struct {
    int component;
    double complex value;
    double position[2]; /* drawn a little into the cell, so that no line through it runs along a side */
} peak;

typedef struct {
    double place, value;
} line_sample;

static double complex component_in(const wg_image *image, const double complex E[2], int component) {
    return image->sign * (image->matrix[component][0] * E[0] + image->matrix[component][1] * E[1]);
}

static void raise_peak(const wg_space *space, int cell, const double node[3], const double complex E[2], peak *top) {
    const wg_symmetry *symmetry = &space->physics->symmetry;
    for (const wg_image *image = symmetry->images; image < symmetry->images + symmetry->image_count; image++) {
        double complex value = component_in(image, E, top->component);
        if (wg_abs2(value) <= wg_abs2(top->value))
            continue;
        const double inside[3] = {0.9 * node[0] + 0.031, 0.9 * node[1] + 0.033, 0.9 * node[2] + 0.036};
        wg_place place = wg_grid_place(&space->grid, cell, inside);
        *top = (peak){top->component, value, {place.position[0], place.position[1]}};
        wg_image_point(image, top->position);
    }
}

WG_VECTORISED static void find_peaks(wg_view *view, peak *peaks) {
    const wg_fields *fields = view->fields;
    for (int cell = 0; cell < fields->space->grid.cell_count; cell++) {
        if (wg_root_of(&fields->space->grid, cell)->offsets)
            continue;
        wg_view_visit(view, cell, WG_RULE_NODES);
        for (int pack = 0; pack < view->table->pack_count; pack++)
            for (int mode = 0; mode < fields->count; mode++) {
                const wg_point_pack *at = wg_view_points(view, pack);
                wg_states x = wg_view_states(view, view->right, pack, mode), flux = wg_fluxes(&at->forms, &x);
                wg_pack E[3];
                wg_electric_field(fields->space->physics->field, at, &x, &flux, E);
                wg_lanes intensity = wg_inner(2, E, E).re;
                for (int k = 0; k < WG_LANES; k++)
                    if (intensity[k] > wg_abs2(peaks[mode].value))
                        raise_peak(fields->space, cell, wg_table_points(view->table, pack)[k],
                                   (const double complex[]){wg_lane(&E[0], k), wg_lane(&E[1], k)}, &peaks[mode]);
            }
    }
}

/* Where the line coordinate[across] = level enters and leaves a triangle, in area coordinates. */
static bool cross_triangle(const double corners[3][2], int across, double level, double ends[2][3]) {
    int found = 0;
    for (int k = 0; k < 3; k++) {
        double from = corners[k][across] - level, to = corners[(k + 1) % 3][across] - level;
        if ((from < 0) == (to < 0))
            continue;
        ends[found][k] = to / (to - from);
        ends[found][(k + 1) % 3] = from / (from - to);
        ends[found++][(k + 2) % 3] = 0;
    }
    return found == 2;
}

static int by_place(const void *left, const void *right) {
    const line_sample *a = left, *b = right;
    return (a->place > b->place) - (a->place < b->place);
}

static int count_sign_changes(line_sample *samples, size_t count) {
    qsort(samples, count, sizeof *samples, by_place);
    double highest = 0, last = 0;
    for (size_t k = 0; k < count; k++)
        highest = fmax(highest, fabs(samples[k].value));
    int changes = 0;
    for (size_t k = 0; k < count; k++)
        if (fabs(samples[k].value) > lobe_height * highest) {
            changes += last * samples[k].value < 0;
            last = samples[k].value;
        }
    return changes;
}

static int whole_cell_count(const wg_space *space) {
    return space->grid.cell_count * space->physics->symmetry.image_count;
}

/* corners[cell][image] */
static int order_along(const wg_fields *fields, int mode, const peak *top, int axis, double (*corners)[3][2],
                       line_sample *samples) {
    const wg_space *space = fields->space;
    size_t count = 0;
    const wg_symmetry *symmetry = &space->physics->symmetry;
    for (int copy = 0; copy < whole_cell_count(space); copy++) {
        int cell = copy / symmetry->image_count;
        double ends[2][3];
        if (wg_root_of(&space->grid, cell)->offsets ||
            !cross_triangle((const double(*)[2])corners[copy], 1 - axis, top->position[1 - axis], ends))
            continue;
        for (int k = 0; k < SAMPLES_PER_CELL; k++) {
            double along = (k + 0.5) / SAMPLES_PER_CELL, point[3], place = 0;
            for (int i = 0; i < 3; i++) {
                point[i] = (1 - along) * ends[0][i] + along * ends[1][i];
                place += point[i] * corners[copy][i][axis];
            }
            double complex components[WG_COMPONENTS], E[3], H[3];
            wg_fields_evaluate(fields, cell, point, mode, 1, components);
            wg_point at = wg_physics_at(space->physics, &space->grid, cell, point);
            wg_physical_fields(fields, mode, &at, components, E, H);
            double complex value = component_in(&symmetry->images[copy % symmetry->image_count], E, top->component);
            samples[count++] = (line_sample){place, creal(value / top->value)};
        }
    }
    return count_sign_changes(samples, count);
}

int wg_polarisation_of(double te_fraction) {
    return fmax(te_fraction, 1 - te_fraction) < pure_share ? -1 : te_fraction < 0.5;
}

static void name_mode(const wg_fields *fields, int index, const peak *top, double (*corners)[3][2],
                      line_sample *samples, wgmode_mode *mode) {
    if (wg_polarisation_of(mode->te_fraction) < 0) {
        snprintf(mode->label, sizeof mode->label, "hybrid");
        return;
    }
    int along_x = order_along(fields, index, top, 0, corners, samples) % 10000;
    int along_y = order_along(fields, index, top, 1, corners, samples) % 10000;
    int length = snprintf(mode->label, sizeof mode->label, "%s%d", top->component == 0 ? "TE" : "TM", along_x);
    if (along_y > 0)
        snprintf(mode->label + length, sizeof mode->label - length, "_%d", along_y);
}

bool wg_label_modes(wg_fields *fields, wgmode_mode *modes) {
    const wg_grid *grid = &fields->space->grid;
    const wg_symmetry *symmetry = &fields->space->physics->symmetry;
    const int copies = whole_cell_count(fields->space);
    wg_pool pool = {0};
    wg_view view;
    peak *peaks;
    line_sample *samples;
    double(*corners)[3][2];
    double complex(*phases)[2];
    bool done = wg_view_open(&view, fields, &pool) && WG_TAKE(&pool, peaks, fields->count) &&
                WG_TAKE(&pool, phases, fields->count) && WG_TAKE(&pool, corners, copies) &&
                WG_TAKE(&pool, samples, SAMPLES_PER_CELL * (size_t)copies);
    if (done) {
        for (int copy = 0; copy < copies; copy++) {
            wg_grid_corners(grid, copy / symmetry->image_count, corners[copy]);
            for (int k = 0; k < 3; k++)
                wg_image_point(&symmetry->images[copy % symmetry->image_count], corners[copy][k]);
        }
        for (int mode = 0; mode < fields->count; mode++)
            peaks[mode].component = modes[mode].te_fraction >= 0.5 ? 0 : 1;
        find_peaks(&view, peaks);
        for (int mode = 0; mode < fields->count; mode++) {
            name_mode(fields, mode, &peaks[mode], corners, samples, &modes[mode]);
            phases[mode][0] = phases[mode][1] = cexp(-I * carg(peaks[mode].value));
        }
        wg_fields_scale(fields, (const double complex(*)[2])phases);
    }
    wg_pool_release(&pool);
    return done;
}
