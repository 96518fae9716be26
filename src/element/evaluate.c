/* The basis is real, so the real and the imaginary part of a field are two real fields. Such parts are taken two at a
 * time, and those that vanish are left out. */
#include "element/evaluate.h"

#include <string.h>

enum { PAIR = 2 };

/* Part 2 k is the real one of field k, and part 2 k + 1 its imaginary one. The next component is 2 further. */
static wg_lanes *part_in(const wg_components *components, const wg_table *table, int part, int pack) {
    return (wg_lanes *)&components[part / 2 * table->pack_count + pack] + part % 2;
}

WG_SPECIALISED void evaluate_parts(int count, const int parts[PAIR], const wg_table *table, int order,
                                   const double *coefficients, size_t stride, wg_components *components) {
    int axial_count = wg_block_size(order, WG_AXIAL), curl_count = wg_curl_count(order);
    const double *axial = coefficients + stride * wg_block_start(order, WG_AXIAL);
    for (int pack = 0; pack < table->pack_count; pack++) {
        wg_lanes sums[PAIR][WG_COMPONENTS] = {{{0}}};
        const wg_packed_function *function = wg_table_packed(table, WG_TRANSVERSE, pack);
        for (int k = 0; k < curl_count; k++, function++)
            for (int j = 0; j < count; j++)
                for (int c = 0; c < 3; c++)
                    sums[j][c] += function->values[c] * coefficients[stride * table->transverse[0][k] + parts[j]];
        function = wg_table_packed(table, WG_AXIAL, pack);
        for (int k = 0; k < axial_count; k++, function++)
            for (int j = 0; j < count; j++) {
                for (int c = 0; c < 2; c++)
                    sums[j][c] += function->values[c] * coefficients[stride * table->transverse[1][k] + parts[j]];
                for (int c = 0; c < 3; c++)
                    sums[j][3 + c] += function->values[c] * axial[stride * k + parts[j]];
            }
        for (int j = 0; j < count; j++)
            for (size_t c = 0; c < WG_COMPONENTS; c++)
                part_in(components, table, parts[j], pack)[2 * c] = sums[j][c];
    }
}

WG_VECTORISED void wg_table_evaluate(const wg_table *table, int order, int count, const double complex *coefficients,
                                     size_t stride, wg_components *components) {
    const double *numbers = (const double *)coefficients;
    int parts[PAIR], waiting = 0;
    for (int part = 0; part < 2 * count; part++) {
        int k = wg_function_count(order) - 1;
        while (k >= 0 && numbers[2 * stride * k + part] == 0)
            k--;
        if (k >= 0)
            parts[waiting++] = part;
        for (int pack = 0; k < 0 && pack < table->pack_count; pack++)
            for (size_t c = 0; c < WG_COMPONENTS; c++)
                part_in(components, table, part, pack)[2 * c] = (wg_lanes){0};
        if (waiting == PAIR)
            evaluate_parts(PAIR, parts, table, order, numbers, 2 * stride, components);
        waiting %= PAIR;
    }
    if (waiting > 0)
        evaluate_parts(1, parts, table, order, numbers, 2 * stride, components);
}

WG_SPECIALISED void integrate_parts(int count, const int parts[PAIR], const wg_table *table,
                                    const wg_components *components, double *moments, size_t stride) {
    int axial_count = wg_block_size(table->order, WG_AXIAL), curl_count = wg_curl_count(table->order);
    wg_lanes sums[WG_MAX_FUNCTIONS][PAIR], (*axial)[PAIR] = sums + wg_block_start(table->order, WG_AXIAL);
    memset(sums, 0, table->function_count * sizeof *sums);
    for (int pack = 0; pack < table->pack_count; pack++) {
        wg_lanes x[PAIR][WG_COMPONENTS];
        for (int j = 0; j < count; j++)
            for (size_t c = 0; c < WG_COMPONENTS; c++)
                x[j][c] = part_in(components, table, parts[j], pack)[2 * c];
        const wg_packed_function *with_curl = wg_table_packed(table, WG_TRANSVERSE, pack);
        const wg_packed_function *scalar = wg_table_packed(table, WG_AXIAL, pack);
        for (int k = 0; k < curl_count; k++) {
            wg_lanes a = with_curl[k].values[0], b = with_curl[k].values[1], c = with_curl[k].values[2];
            wg_lanes *sum = sums[table->transverse[0][k]];
            for (int j = 0; j < count; j++)
                sum[j] = sum[j] + a * x[j][0] + b * x[j][1] + c * x[j][2];
        }
        for (int k = 0; k < axial_count; k++) {
            wg_lanes a = scalar[k].values[0], b = scalar[k].values[1], c = scalar[k].values[2];
            wg_lanes *sum = sums[table->transverse[1][k]];
            for (int j = 0; j < count; j++) {
                sum[j] = sum[j] + a * x[j][0] + b * x[j][1];
                axial[k][j] = axial[k][j] + a * x[j][3] + b * x[j][4] + c * x[j][5];
            }
        }
    }
    for (int k = 0; k < table->function_count; k++)
        for (int j = 0; j < count; j++)
            moments[stride * k + parts[j]] = WG_LANES_SUM(sums[k][j]);
}

WG_SPECIALISED bool vanishes(const wg_table *table, const wg_components *components, int part) {
    wg_lanes squares = {0};
    for (int pack = 0; pack < table->pack_count && WG_LANES_SUM(squares) == 0; pack++) {
        const wg_lanes *x = part_in(components, table, part, pack);
        squares = (x[0] * x[0] + x[2] * x[2] + x[4] * x[4]) + (x[6] * x[6] + x[8] * x[8] + x[10] * x[10]);
    }
    return WG_LANES_SUM(squares) == 0;
}

WG_VECTORISED void wg_table_integrate(const wg_table *table, int count, const wg_components *components,
                                      double complex *moments) {
    int parts[PAIR], waiting = 0;
    memset(moments, 0, (size_t)count * table->function_count * sizeof *moments);
    for (int part = 0; part < 2 * count; part++) {
        if (!vanishes(table, components, part))
            parts[waiting++] = part;
        if (waiting == PAIR)
            integrate_parts(PAIR, parts, table, components, (double *)moments, 2 * (size_t)count);
        waiting %= PAIR;
    }
    if (waiting > 0)
        integrate_parts(1, parts, table, components, (double *)moments, 2 * (size_t)count);
}
