#include "element/table.h"

#include "base/blas.h"
#include "base/dense.h"
#include "element/quadrature.h"

#include <string.h>

static int points_per_direction(int order, wg_rule rule) {
    return rule == WG_RULE_QUARTIC ? 2 * order + 1 : order + 2;
}

static int point_count(int order, wg_rule rule) {
    int n = points_per_direction(order, rule);
    return rule == WG_RULE_NODES ? wg_block_size(order, WG_AXIAL) : rule == WG_RULE_SIDES ? 3 * n : n * n;
}

static int pack_count(int order, wg_rule rule) {
    return (point_count(order, rule) + WG_LANES - 1) / WG_LANES;
}

int wg_most_packs(int order) {
    return pack_count(order, WG_RULE_QUARTIC);
}

static void place_points(wg_table *table, wg_rule rule) {
    int order = table->order, n = points_per_direction(order, rule);
    double(*point)[3] = table->points;
    if (rule == WG_RULE_NODES) {
        for (int i = 0; i <= order; i++)
            for (int j = 0; i + j <= order; j++, point++) {
                (*point)[0] = (double)(order - i - j) / order;
                (*point)[1] = (double)j / order;
                (*point)[2] = (double)i / order;
            }
    } else if (rule == WG_RULE_SIDES) {
        double along[WG_MAX_GAUSS];
        for (int side = 0; side < 3; side++) {
            wg_gauss_rule(n, along, &table->weights[point - table->points]);
            for (int k = 0; k < n; k++, point++) {
                (*point)[side] = 1 - along[k];
                (*point)[(side + 1) % 3] = along[k];
            }
        }
    } else {
        wg_triangle_rule(n, point, table->weights);
    }
}

static bool integrate_products(wg_pool *pool, wg_table *table) {
    size_t points = (size_t)table->point_count;
    double *weighted;
    if (!WG_TAKE(pool, weighted, 3 * points * table->function_count))
        return false;
    for (size_t k = 0; k < 3 * points * table->function_count; k++)
        weighted[k] = table->values[k] * table->weights[k % points];
    for (int a = 0; a < WG_COMPONENTS; a++)
        for (int b = 0; b < WG_COMPONENTS; b++) {
            int rows = wg_block_size(table->order, a / 3), columns = wg_block_size(table->order, b / 3);
            if (!WG_TAKE(pool, table->integrals[a][b], (size_t)rows * columns))
                return false;
            const double *left = weighted + points * (3 * wg_block_start(table->order, a / 3) + a % 3);
            const double *right = table->values + points * (3 * wg_block_start(table->order, b / 3) + b % 3);
            wg_gemm(WG_REAL, WG_TRANSPOSED, WG_PLAIN, rows, columns, (int)points, 1, left, 3 * (int)points, right,
                    3 * (int)points, 0, table->integrals[a][b], rows);
        }
    return true;
}

static void pack_point(wg_table *table, int point, const double (*values)[3]) {
    int counts[2] = {0, 0};
    for (int k = 0; k < wg_block_size(table->order, WG_TRANSVERSE); k++) {
        const wg_function *function = &table->functions[k];
        wg_block block = function->has_curl ? WG_TRANSVERSE : WG_AXIAL;
        wg_packed_function *packed = wg_table_packed(table, block, point / WG_LANES) + counts[block];
        table->transverse[block][counts[block]++] = k;
        for (int c = 0; c < 3; c++)
            packed->values[c][point % WG_LANES] = values[function->has_curl ? k : function->partner][c];
    }
}

static bool make_table(wg_tables *tables, int order, wg_rule rule) {
    if (tables->made[order][rule])
        return true;
    wg_pool *pool = &tables->pool;
    size_t functions = (size_t)wg_function_count(order), points = (size_t)point_count(order, rule);
    size_t packs = (size_t)pack_count(order, rule);
    wg_table *table;
    if (!WG_TAKE(pool, table, 1) || !WG_TAKE(pool, table->functions, functions) ||
        !WG_TAKE(pool, table->points, WG_LANES * packs) || !WG_TAKE(pool, table->weights, WG_LANES * packs) ||
        !WG_TAKE(pool, table->packed, packs * wg_block_size(order, WG_TRANSVERSE)) ||
        !WG_TAKE(pool, table->values, 3 * points * functions))
        return false;
    table->order = order;
    table->function_count = (int)functions;
    table->point_count = (int)points;
    table->pack_count = (int)packs;
    wg_basis_describe(order, table->functions);
    place_points(table, rule);
    for (size_t point = 0; point < WG_LANES * packs; point++) {
        double values[WG_MAX_FUNCTIONS][3];
        if (point >= points)
            memcpy(table->points[point], table->points[points - 1], sizeof *table->points);
        wg_basis_evaluate(order, table->points[point], values);
        pack_point(table, (int)point, (const double(*)[3])values);
        for (size_t k = 0; point < points && k < 3 * functions; k++)
            table->values[k * points + point] = values[k / 3][k % 3];
    }
    if (rule == WG_RULE_MATRIX && !integrate_products(pool, table))
        return false;
    tables->made[order][rule] = table;
    return true;
}

bool wg_tables_reach(wg_tables *tables, int order) {
    if (wg_blas_prepare(NULL) != WGMODE_OK)
        return false;
    for (int lower = 1; lower <= order; lower++)
        for (int rule = 0; rule < WG_RULE_COUNT; rule++)
            if (!make_table(tables, lower, rule))
                return false;
    return make_table(tables, order + 1, WG_RULE_MATRIX);
}
