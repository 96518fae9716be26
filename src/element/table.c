#include "element/table.h"

#include "base/blas.h"
#include "base/dense.h"
#include "element/quadrature.h"

static int points_per_direction(int order, wg_rule rule) {
    return rule == WG_RULE_QUARTIC ? 2 * order + 1 : order + 2;
}

static int point_count(int order, wg_rule rule) {
    int n = points_per_direction(order, rule);
    return rule == WG_RULE_NODES ? wg_block_size(order, WG_AXIAL) : rule == WG_RULE_SIDES ? 3 * n : n * n;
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

static bool make_table(wg_tables *tables, int order, wg_rule rule) {
    if (tables->made[order][rule])
        return true;
    wg_pool *pool = &tables->pool;
    size_t functions = (size_t)wg_function_count(order), points = (size_t)point_count(order, rule);
    wg_table *table;
    if (!WG_TAKE(pool, table, 1) || !WG_TAKE(pool, table->functions, functions) ||
        !WG_TAKE(pool, table->points, points) || !WG_TAKE(pool, table->weights, points) ||
        !WG_TAKE(pool, table->values, 3 * points * functions))
        return false;
    table->order = order;
    table->function_count = (int)functions;
    table->point_count = (int)points;
    wg_basis_describe(order, table->functions);
    place_points(table, rule);
    for (size_t point = 0; point < points; point++) {
        double values[WG_MAX_FUNCTIONS][3];
        wg_basis_evaluate(order, table->points[point], values);
        for (size_t k = 0; k < 3 * functions; k++)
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

/* The basis is real, so `count` complex fields are 2 count real ones. */
void wg_table_evaluate(const wg_table *table, int count, const double complex *coefficients,
                       double complex *components) {
    size_t values = 3 * (size_t)table->point_count;
    for (size_t block = 0; block < 2; block++) {
        size_t start = (size_t)wg_block_start(table->order, block);
        wg_gemm(WG_REAL, WG_PLAIN, WG_TRANSPOSED, 2 * count, (int)values, wg_block_size(table->order, block), 1,
                (const double *)(coefficients + start * count), 2 * count, table->values + start * values, (int)values,
                0, (double *)(components + block * values * count), 2 * count);
    }
}

void wg_table_integrate(const wg_table *table, int count, const double complex *components, double complex *moments) {
    size_t values = 3 * (size_t)table->point_count;
    for (size_t block = 0; block < 2; block++) {
        size_t start = (size_t)wg_block_start(table->order, block);
        wg_gemm(WG_REAL, WG_PLAIN, WG_PLAIN, 2 * count, wg_block_size(table->order, block), (int)values, 1,
                (const double *)(components + block * values * count), 2 * count, table->values + start * values,
                (int)values, 0, (double *)(moments + start * count), 2 * count);
    }
}
