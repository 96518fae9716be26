#include "element/matrix.h"

#include "base/lanes.h"

#include <string.h>

typedef struct {
    double factor;
    const double *integrals;
} term;

/* Each entry is written once, but for a last vector that overlaps the one before it. */
WG_SPECIALISED void sum_terms(const term *terms, size_t count, size_t offset, size_t rows, double *restrict column) {
    if (count == 0 || rows < WG_LANES) {
        memset(column, 0, rows * sizeof *column);
        for (size_t k = 0; k < count; k++)
            for (size_t i = 0; i < rows; i++)
                column[i] += terms[k].factor * terms[k].integrals[offset + i];
        return;
    }
    for (size_t next = 0; next < rows; next += WG_LANES) {
        size_t i = next + WG_LANES < rows ? next : rows - WG_LANES;
        wg_lanes sum = {0};
        for (size_t k = 0; k < count; k++)
            sum += terms[k].factor * WG_LANES_AT(terms[k].integrals + offset + i);
        WG_LANES_AT(column + i) = sum;
    }
}

WG_SPECIALISED void sum_block(const wg_table *table, const wg_couplings *couplings, const bool *wanted, wg_block tests,
                              wg_block trials, double *matrix) {
    term terms[9];
    size_t count = 0, without_curl = 0, rows = (size_t)wg_block_size(table->order, tests);
    for (size_t b = 3 * (size_t)trials; b < 3 * (size_t)trials + 3; b++) {
        for (size_t a = 3 * (size_t)tests; a < 3 * (size_t)tests + 3; a++)
            if (couplings->at[a][b] != 0)
                terms[count++] = (term){couplings->at[a][b], table->integrals[a][b]};
        without_curl = b == 2 ? without_curl : count;
    }
    for (int j = 0, k = wg_block_start(table->order, trials); j < wg_block_size(table->order, trials); j++, k++) {
        if (wanted && !wanted[k])
            continue;
        double *column = matrix + (size_t)table->function_count * k + wg_block_start(table->order, tests);
        size_t used = table->functions[k].has_curl ? count : without_curl;
        if (used == 4) /* as in a mass matrix */
            sum_terms(terms, 4, rows * j, rows, column);
        else
            sum_terms(terms, used, rows * j, rows, column);
    }
}

WG_VECTORISED void wg_matrix_uniform(const wg_table *table, const wg_couplings *couplings, const bool *wanted,
                                     double *matrix) {
    for (int k = 0; k < 4; k++)
        sum_block(table, couplings, wanted, k % 2, k / 2, matrix);
}

/* Components that lie together in a table, the first two of a block or its third, and the functions that have them. */
typedef struct {
    int first, width, count;
    int functions[WG_MAX_FUNCTIONS];
} component_group;

static void list_group(const wg_table *table, const bool *wanted, int number, component_group *group) {
    wg_block block = number / 2;
    bool is_third = number % 2;
    group->first = 3 * (int)block + 2 * is_third;
    group->width = 2 - is_third;
    group->count = 0;
    for (int k = wg_block_start(table->order, block), left = wg_block_size(table->order, block); left > 0; k++, left--)
        if ((!wanted || wanted[k]) && (!is_third || block == WG_AXIAL || table->functions[k].has_curl))
            group->functions[group->count++] = k;
}

static const double *values_of(const wg_table *table, const component_group *group, int member) {
    return table->values + (size_t)table->point_count * (3 * group->functions[member] + group->first % 3);
}

/* flux[trial][component][point]: what the trial functions put against the tests' components. False if that is nothing.
 */
WG_SPECIALISED bool weigh_fluxes(const wg_table *table, const wg_couplings *couplings, const component_group *tests,
                                 const component_group *trials, double *restrict flux) {
    size_t points = (size_t)table->point_count, last = (size_t)trials->width - 1;
    double factors[2][2][WG_MAX_POINTS];
    bool any = false;
    for (int a = 0; a < tests->width; a++)
        for (size_t k = 0; k < points; k++) {
            const double *row = couplings[k].at[tests->first + a] + trials->first;
            factors[a][0][k] = table->weights[k] * row[0];
            factors[a][1][k] = table->weights[k] * row[last] * (double)last;
            any |= row[0] != 0 || row[last] != 0;
        }
    for (int j = 0; any && j < trials->count; j++) {
        const double *restrict values = values_of(table, trials, j);
        for (int a = 0; a < tests->width; a++, flux += points)
            for (size_t k = 0; k < points; k++)
                flux[k] = factors[a][0][k] * values[k] + factors[a][1][k] * values[last * points + k];
    }
    return any;
}

/* A tile of sums fills the vector registers. */
enum { TILE_ROWS = 4, TILE_COLUMNS = 3 };

WG_SPECIALISED void sum_tile(const double *const rows[TILE_ROWS], const double *const columns[TILE_COLUMNS],
                             size_t length, wg_lanes tile[TILE_COLUMNS]) {
    wg_lanes sums[TILE_COLUMNS][TILE_ROWS];
    for (int i = 0; i < TILE_ROWS; i++)
        for (int j = 0; j < TILE_COLUMNS; j++)
            sums[j][i] = WG_LANES_AT(rows[i]) * WG_LANES_AT(columns[j]);
    size_t k = WG_LANES;
    for (; k + WG_LANES <= length; k += WG_LANES)
        for (int i = 0; i < TILE_ROWS; i++)
            for (int j = 0; j < TILE_COLUMNS; j++)
                sums[j][i] += WG_LANES_AT(rows[i] + k) * WG_LANES_AT(columns[j] + k);
    for (int j = 0; j < TILE_COLUMNS; j++) {
        tile[j] = WG_SUMS_OF(sums[j]);
        for (size_t rest = k; rest < length; rest++)
            tile[j] += (wg_lanes){rows[0][rest], rows[1][rest], rows[2][rest], rows[3][rest]} * columns[j][rest];
    }
}

static inline int at_most(int number, int limit) {
    return number < limit ? number : limit;
}

/* If the products are `mirrored`, only those on and under the diagonal are computed. */
WG_SPECIALISED void add_products(const wg_table *table, const component_group *tests, const component_group *trials,
                                 const double *flux, bool mirrored, double *matrix) {
    size_t n = (size_t)table->function_count, length = (size_t)tests->width * table->point_count;
    for (int left = 0; left < trials->count; left += TILE_COLUMNS)
        for (int top = mirrored ? left : 0; top < tests->count; top += TILE_ROWS) {
            const double *rows[TILE_ROWS], *columns[TILE_COLUMNS];
            wg_lanes tile[TILE_COLUMNS];
            for (int i = 0; i < TILE_ROWS; i++)
                rows[i] = values_of(table, tests, at_most(top + i, tests->count - 1));
            for (int j = 0; j < TILE_COLUMNS; j++)
                columns[j] = flux + length * at_most(left + j, trials->count - 1);
            sum_tile(rows, columns, length, tile);
            for (int j = left; j < at_most(left + TILE_COLUMNS, trials->count); j++)
                for (int i = mirrored && j > top ? j : top; i < at_most(top + TILE_ROWS, tests->count); i++) {
                    double *entry = matrix + tests->functions[i] + n * trials->functions[j];
                    *entry += tile[j - left][i - top];
                    if (mirrored)
                        matrix[trials->functions[j] + n * tests->functions[i]] = *entry;
                }
        }
}

WG_VECTORISED void wg_matrix_varying(const wg_table *table, const wg_couplings *couplings, const bool *wanted,
                                     bool symmetric, double *work, double *matrix) {
    component_group groups[4];
    for (int number = 0; number < 4; number++)
        list_group(table, wanted, number, &groups[number]);
    memset(matrix, 0, (size_t)table->function_count * table->function_count * sizeof *matrix);
    for (const component_group *tests = groups; tests < groups + 4; tests++)
        for (const component_group *trials = groups; trials < groups + 4; trials++)
            if ((!symmetric || tests == trials) && weigh_fluxes(table, couplings, tests, trials, work))
                add_products(table, tests, trials, work, symmetric, matrix);
}
