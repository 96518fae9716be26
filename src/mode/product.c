#include "mode/product.h"

#include "mode/view.h"

#include <string.h>

bool wg_product_open(wg_product *product, const wg_space *space, const wg_variation *variation, wg_pool *pool) {
    size_t room = (size_t)wg_most_packs(space->max_order);
    *product = (wg_product){.space = space, .variation = variation};
    return WG_TAKE(pool, product->values, room) && WG_TAKE(pool, product->fluxes, room);
}

/* forms[k] is the derivative of degree k. */
static void find_forms(const wg_product *product, const wg_operation *operation, int cell,
                       const double points[WG_LANES][3], wg_forms forms[3]) {
    const wg_space *space = product->space;
    wg_point_pack at;
    wg_physics_at_pack(space->physics, &space->grid, cell, points, &at);
    forms[0] = at.forms;
    if (operation->degree > 0)
        wg_variation_at(product->variation, space, cell, points, &at, &forms[1],
                        operation->degree > 1 ? &forms[2] : NULL);
    for (int k = 0; operation->transposed && k <= operation->degree; k++)
        forms[k] = wg_forms_transposed(&forms[k]);
}

/* With d = d0 + beta d1, the test function's d0 meets P (w0 d0 + w1 d1), and its d1 meets P (w1 d0 + w2 d1). */
WG_VECTORISED static void add_fluxes(const wg_forms *forms, const wg_powers *powers, const wg_pack *weight,
                                     const wg_components *values, wg_components *sums) {
    wg_states x = wg_states_from(values, 0), flux = wg_fluxes(forms, &x), slope = wg_slope_fluxes(forms, &x, &flux);
    wg_pack w[3], *sum = sums->of;
    for (int k = 0; k < 3; k++)
        w[k] = wg_weighted(*weight, wg_spread(powers->of[k]));
    for (int i = 0; i < 3; i++) {
        const wg_pack parts[2] = {flux.d[i], slope.d[i]};
        int of_d = i < 2 ? 3 + i : 2, of_v = i < 2 ? i : 5;
        sum[of_d] = wg_plus(sum[of_d], wg_dot(2, w, parts));
        sum[of_v] = wg_minus(sum[of_v], wg_times(w[0], flux.v[i]));
        if (i < 2)
            sum[i] = wg_plus(sum[i], wg_dot(2, w + 1, parts));
    }
}

static void apply_to_cell(const wg_product *product, const wg_operation *operation, int cell, double complex *local) {
    const wg_table *table = wg_cell_table(product->space, cell, WG_RULE_MATRIX);
    bool uniform = wg_variation_is_uniform(product->variation, product->space, cell);
    wg_forms forms[3];
    wg_table_evaluate(table, table->order, 1, local, 1, product->values);
    memset(product->fluxes, 0, table->pack_count * sizeof *product->fluxes);
    for (int pack = 0; pack < table->pack_count; pack++) {
        if (pack == 0 || !uniform)
            find_forms(product, operation, cell, wg_table_points(table, pack), forms);
        wg_pack weight = wg_table_weights(table, pack);
        for (int k = 0; k <= operation->degree; k++)
            add_fluxes(&forms[k], &operation->by_t[k], &weight, &product->values[pack], &product->fluxes[pack]);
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
