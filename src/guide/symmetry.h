/* How the mesh stands for a larger guide: as one of its mirror images, or as one cell of a lattice. */
#ifndef WG_GUIDE_SYMMETRY_H
#define WG_GUIDE_SYMMETRY_H

#include <complex.h>

/* Two mirrors at 180 / n degrees give 2 n images. */
enum { WG_MAX_IMAGES = 24 };

/* A point p of the mesh appears at R p + shift, with the fields sign R E and sign det(R) R H. R leaves z alone. */
typedef struct {
    double matrix[2][2], shift[2];
    double sign;
} wg_image;

typedef struct {
    int image_count;                /* 1 without mirrors */
    wg_image images[WG_MAX_IMAGES]; /* the mesh itself, then round the mirrors' crossing; the odd ones are flipped */
    double periods[2];              /* along x and y, in micrometres; 0 for none */
} wg_symmetry;

void wg_image_point(const wg_image *image, double point[2]);
/* Its inverse. */
void wg_image_source(const wg_image *image, const double position[2], double source[2]);
/* These two take the field at a point of the mesh to that at the point's image. */
void wg_image_electric(const wg_image *image, double complex E[3]);
void wg_image_magnetic(const wg_image *image, double complex H[3]);
/* From the integrals of |Ex|^2, |Ey|^2, |Ez|^2 and Re Ex conj(Ey) over the mesh, to the first three over all images. */
void wg_unfold_squares(const wg_symmetry *symmetry, double squares[3], double cross);

#endif
