#include "mode/product.h"

#include <string.h>

bool wg_product_open(wg_product *product, const wg_space *space, const wg_variation *variation, wg_pool *pool) {
    size_t room = WG_COMPONENTS * (size_t)space->tables->made[space->max_order][WG_RULE_MATRIX]->point_count;
    *product = (wg_product){.space = space, .variation = variation};
    return WG_TAKE(pool, product->values, room) && WG_TAKE(pool, product->fluxes, room);
}

static void couple(const wg_product *product, const wg_operation *operation, int cell, const double point[3],
                   double complex sum[WG_COMPONENTS][WG_COMPONENTS]) {
    const wg_space *space = product->space;
    wg_point at = wg_physics_at(space->physics, &space->grid, cell, point);
    wg_form forms[3] = {at.form};
    if (operation->degree > 0)
        wg_variation_at(product->variation, space, cell, point, &at, &forms[1],
                        operation->degree > 1 ? &forms[2] : NULL);
    memset(sum, 0, WG_COMPONENTS * sizeof *sum);
    for (int k = 0; k <= operation->degree; k++) {
        double complex part[WG_COMPONENTS][WG_COMPONENTS];
        wg_form_couplings(&forms[k], &operation->by_t[k], part);
        for (int a = 0; a < WG_COMPONENTS; a++)
            for (int b = 0; b < WG_COMPONENTS; b++)
                sum[a][b] += operation->transposed ? part[b][a] : part[a][b];
    }
}

static void apply_to_cell(const wg_product *product, const wg_operation *operation, int cell, double complex *local) {
    const wg_table *table = wg_cell_table(product->space, cell, WG_RULE_MATRIX);
    bool uniform = wg_variation_is_uniform(product->variation, product->space, cell);
    size_t points = (size_t)table->point_count;
    double complex couplings[WG_COMPONENTS][WG_COMPONENTS];
    wg_table_evaluate(table, 1, local, product->values);
    for (size_t point = 0; point < points; point++) {
        if (point == 0 || !uniform)
            couple(product, operation, cell, table->points[point], couplings);
        for (size_t a = 0; a < WG_COMPONENTS; a++) {
            double complex flux = 0;
            for (size_t b = 0; b < WG_COMPONENTS; b++)
                flux += couplings[a][b] * product->values[b * points + point];
            product->fluxes[a * points + point] = table->weights[point] * flux;
        }
    }
    wg_table_integrate(table, 1, product->fluxes, local);
}

void wg_product_apply(const wg_product *product, const wg_operation *operation, const double complex *in,
                      double complex *out) {
    const wg_space *space = product->space;
    memset(out, 0, (size_t)space->size * sizeof *out);
    for (int cell = 0; cell < space->grid.cell_count; cell++) {
        size_t first = space->first_row[cell], count = space->first_row[cell + 1] - first;
        const int *unknowns = space->unknown_of + first;
        double complex local[WG_MAX_FUNCTIONS];
        for (size_t k = 0; k < count; k++)
            local[k] = unknowns[k] < 0 ? 0 : (double)space->signs[first + k] * in[unknowns[k]];
        apply_to_cell(product, operation, cell, local);
        for (size_t k = 0; k < count; k++)
            if (unknowns[k] >= 0)
                out[unknowns[k]] += (double)space->signs[first + k] * local[k];
    }
}
