/* The slopes of a cubic spline. */
#ifndef WG_MATERIAL_SPLINE_H
#define WG_MATERIAL_SPLINE_H

#include <stddef.h>

/* For count >= 2 rising knots. values and slopes lie `stride` apart; work has 2 count entries. */
void wg_spline_slopes(int count, const double *knots, const double *values, size_t stride, double *slopes,
                      double *work);

#endif
