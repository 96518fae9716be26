#include "mode/fields.h"

#include <stdlib.h>
#include <string.h>

bool wg_fields_create(const wg_space *space, const wg_eigenpair *pairs, int count, wg_pool *pool, wg_fields *fields) {
    size_t rows = wg_row_count(space);
    *fields = (wg_fields){.space = space, .count = count};
    if (!WG_TAKE(pool, fields->beta, count) || !WG_TAKE(pool, fields->right, rows * count))
        return false;
    fields->left = fields->right;
    if (!space->physics->symmetric && !WG_TAKE(pool, fields->left, rows * count))
        return false;
    for (int mode = 0; mode < count; mode++)
        fields->beta[mode] = pairs[mode].beta;
    for (size_t row = 0; row < rows; row++) {
        int unknown = space->unknown_of[row];
        double sign = space->signs[row];
        for (int mode = 0; mode < count && unknown >= 0; mode++) {
            const wg_eigenpair *pair = &pairs[mode];
            fields->right[row * count + mode] = sign * pair->right[unknown];
            if (fields->left != fields->right)
                fields->left[row * count + mode] =
                    sign * (pair->left ? pair->left[unknown] : conj(pair->right[unknown]));
        }
    }
    return true;
}

static void select_columns(double complex *array, size_t rows, int width, const int *columns, int count,
                           double complex *kept) {
    for (size_t row = 0; row < rows; row++) {
        for (int k = 0; k < count; k++)
            kept[k] = array[row * width + columns[k]];
        memcpy(array + row * count, kept, count * sizeof *kept);
    }
}

bool wg_fields_select(wg_fields *fields, const int *modes, int count) {
    double complex *kept = malloc((count + 1) * sizeof *kept);
    if (!kept)
        return false;
    select_columns(fields->beta, 1, fields->count, modes, count, kept);
    select_columns(fields->right, wg_row_count(fields->space), fields->count, modes, count, kept);
    if (fields->left != fields->right)
        select_columns(fields->left, wg_row_count(fields->space), fields->count, modes, count, kept);
    fields->count = count;
    free(kept);
    return true;
}

void wg_fields_scale(wg_fields *fields, const double complex (*factors)[2]) {
    const wg_space *space = fields->space;
    for (int cell = 0; cell < space->grid.cell_count; cell++) {
        size_t axial = space->first_row[cell] + wg_block_start(space->grid.cells[cell].order, WG_AXIAL);
        for (size_t row = space->first_row[cell]; row < space->first_row[cell + 1]; row++)
            for (int mode = 0; mode < fields->count; mode++) {
                fields->right[row * fields->count + mode] *= factors[mode][row >= axial];
                if (fields->left != fields->right)
                    fields->left[row * fields->count + mode] *= factors[mode][row >= axial];
            }
    }
}

/* With d and v as in form.h, phi_t = J^-T v_t and (P d)_t = J flux_t / det J. From curl E = i k0 mu Z0 H, the other
 * field is (-(P d)_y, (P d)_x, -i (P d)_z), with the opposite sign when H is solved for. */
void wg_physical_fields(const wg_fields *fields, int mode, const wg_point *at, const double complex c[WG_COMPONENTS],
                        double complex E[3], double complex H[3]) {
    const double complex beta = fields->beta[mode], d[3] = {c[3] + beta * c[0], c[4] + beta * c[1], c[2]};
    double complex flux[3];
    for (int i = 0; i < 3; i++)
        flux[i] = at->form.p.at[i][0] * d[0] + at->form.p.at[i][1] * d[1] + at->form.p.at[i][2] * d[2];
    bool is_E = fields->space->physics->field == WGMODE_FIELD_E;
    double complex *own = is_E ? E : H, *other = is_E ? H : E;
    double complex inverse = conj(at->determinant) * (1 / wg_abs2(at->determinant));
    double sign = is_E ? 1 : -1;
    own[0] = inverse * (at->jacobian[1][1] * c[0] - at->jacobian[1][0] * c[1]);
    own[1] = inverse * (at->jacobian[0][0] * c[1] - at->jacobian[0][1] * c[0]);
    own[2] = -I * c[5];
    other[0] = -sign * inverse * (at->jacobian[1][0] * flux[0] + at->jacobian[1][1] * flux[1]);
    other[1] = sign * inverse * (at->jacobian[0][0] * flux[0] + at->jacobian[0][1] * flux[1]);
    other[2] = -sign * I * flux[2];
    if (at->z_scale != 1) {
        own[2] /= at->z_scale;
        other[2] /= at->z_scale;
    }
}

void wg_fields_evaluate(const wg_fields *fields, int cell, const double point[3], int first_mode, int count,
                        double complex *components) {
    int order = fields->space->grid.cells[cell].order, axial = wg_block_start(order, WG_AXIAL);
    double values[WG_MAX_FUNCTIONS][3];
    wg_basis_evaluate(order, point, values);
    memset(components, 0, WG_COMPONENTS * sizeof *components * count);
    const double complex *coefficients = fields->right + fields->space->first_row[cell] * fields->count + first_mode;
    for (int k = 0; k < wg_function_count(order); k++, coefficients += fields->count)
        for (int c = 0; c < 3; c++)
            for (int mode = 0; mode < count; mode++)
                components[WG_COMPONENTS * mode + c + (k >= axial ? 3 : 0)] += values[k][c] * coefficients[mode];
}
