#include "guide/symmetry.h"

void wg_image_point(const wg_image *image, double point[2]) {
    double x = point[0], y = point[1];
    for (int i = 0; i < 2; i++)
        point[i] = image->matrix[i][0] * x + image->matrix[i][1] * y + image->shift[i];
}

void wg_image_source(const wg_image *image, const double position[2], double source[2]) {
    for (int i = 0; i < 2; i++)
        source[i] = image->matrix[0][i] * (position[0] - image->shift[0]) +
                    image->matrix[1][i] * (position[1] - image->shift[1]);
}

static void map_vector(const wg_image *image, double sign, double complex vector[3]) {
    double complex x = vector[0], y = vector[1];
    for (int i = 0; i < 2; i++)
        vector[i] = sign * (image->matrix[i][0] * x + image->matrix[i][1] * y);
    vector[2] *= sign;
}

void wg_image_electric(const wg_image *image, double complex E[3]) {
    map_vector(image, image->sign, E);
}

void wg_image_magnetic(const wg_image *image, double complex H[3]) {
    const double(*r)[2] = image->matrix;
    map_vector(image, r[0][0] * r[1][1] > r[0][1] * r[1][0] ? image->sign : -image->sign, H);
}

void wg_unfold_squares(const wg_symmetry *symmetry, double squares[3], double cross) {
    double xx = squares[0], yy = squares[1];
    for (int k = 1; k < symmetry->image_count; k++)
        for (int i = 0; i < 2; i++) {
            const double *row = symmetry->images[k].matrix[i];
            squares[i] += row[0] * row[0] * xx + 2 * row[0] * row[1] * cross + row[1] * row[1] * yy;
        }
    squares[2] *= symmetry->image_count;
}
