#include "element/matrix.h"

#include "base/dense.h"
#include "base/lanes.h"

#include <string.h>

static double *block_of(const wg_table *table, double *matrix, wg_block rows, wg_block columns) {
    return matrix + wg_block_start(table->order, rows) +
           (size_t)table->function_count * wg_block_start(table->order, columns);
}

WG_VECTORISED void wg_matrix_uniform(const wg_table *table, const wg_couplings *couplings, double *matrix) {
    size_t n = (size_t)table->function_count;
    memset(matrix, 0, n * n * sizeof *matrix);
    for (int a = 0; a < WG_COMPONENTS; a++)
        for (int b = 0; b < WG_COMPONENTS; b++) {
            double factor = couplings->at[a][b];
            if (factor == 0)
                continue;
            size_t rows = (size_t)wg_block_size(table->order, a / 3);
            size_t columns = (size_t)wg_block_size(table->order, b / 3);
            double *restrict block = block_of(table, matrix, a / 3, b / 3);
            const double *restrict integrals = table->integrals[a][b];
            for (size_t j = 0; j < columns; j++)
                for (size_t i = 0; i < rows; i++)
                    block[i + n * j] += factor * integrals[i + rows * j];
        }
}

/* flux[function][point]: what the functions of a block put against test component a. False if that is nothing. */
WG_VECTORISED static bool weighted_flux(const wg_table *table, const wg_couplings *couplings, int a, wg_block block,
                                        double *restrict flux) {
    size_t points = (size_t)table->point_count;
    double factors[3][WG_MAX_POINTS];
    bool any = false;
    for (size_t b = 0; b < 3; b++)
        for (size_t k = 0; k < points; k++) {
            factors[b][k] = table->weights[k] * couplings[k].at[a][3 * (size_t)block + b];
            any |= factors[b][k] != 0;
        }
    if (!any)
        return false;
    const double *restrict values = table->values + 3 * points * wg_block_start(table->order, block);
    for (int j = 0; j < wg_block_size(table->order, block); j++, values += 3 * points, flux += points)
        for (size_t k = 0; k < points; k++)
            flux[k] =
                factors[0][k] * values[k] + factors[1][k] * values[points + k] + factors[2][k] * values[2 * points + k];
    return true;
}

void wg_matrix_varying(const wg_table *table, const wg_couplings *couplings, double *work, double *matrix) {
    int n = table->function_count, points = table->point_count;
    memset(matrix, 0, (size_t)n * n * sizeof *matrix);
    for (int a = 0; a < WG_COMPONENTS; a++)
        for (int block = 0; block < 2; block++) {
            if (!weighted_flux(table, couplings, a, block, work))
                continue;
            const double *tests = table->values + (size_t)points * (3 * wg_block_start(table->order, a / 3) + a % 3);
            wg_gemm(WG_REAL, WG_TRANSPOSED, WG_PLAIN, wg_block_size(table->order, a / 3),
                    wg_block_size(table->order, block), points, 1, tests, 3 * points, work, points, 1,
                    block_of(table, matrix, a / 3, block), n);
        }
}
