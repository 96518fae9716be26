#include "base/tensor.h"

static double complex cofactor(const wg_tensor *tensor, int row, int column) {
    int r1 = (row + 1) % 3, r2 = (row + 2) % 3, c1 = (column + 1) % 3, c2 = (column + 2) % 3;
    return tensor->at[r1][c1] * tensor->at[r2][c2] - tensor->at[r1][c2] * tensor->at[r2][c1];
}

double complex wg_tensor_determinant(const wg_tensor *tensor) {
    double complex sum = 0;
    for (int column = 0; column < 3; column++)
        sum += tensor->at[0][column] * cofactor(tensor, 0, column);
    return sum;
}

wg_tensor wg_tensor_inverse(const wg_tensor *tensor) {
    double complex scale = 1 / wg_tensor_determinant(tensor);
    wg_tensor inverse;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            inverse.at[column][row] = scale * cofactor(tensor, row, column);
    return inverse;
}
