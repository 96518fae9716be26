/* Complex 3 x 3 tensors. */
#ifndef WG_BASE_TENSOR_H
#define WG_BASE_TENSOR_H

#include <complex.h>

typedef struct {
    double complex at[3][3]; /* [row][column], in the order x, y, z */
} wg_tensor;

double complex wg_tensor_determinant(const wg_tensor *tensor);
wg_tensor wg_tensor_inverse(const wg_tensor *tensor);

#endif
