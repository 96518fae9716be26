/* The matrix of one triangle, in the hierarchical basis: by rows the test functions, column-major. The real and the
 * imaginary part are computed apart, since the basis is real. */
#ifndef WG_ELEMENT_MATRIX_H
#define WG_ELEMENT_MATRIX_H

#include "element/table.h"

/* One part of the couplings at a point. */
typedef struct {
    double at[WG_COMPONENTS][WG_COMPONENTS];
} wg_couplings;

/* Unless wanted[function] is null, each of these two may leave out the entries of the other functions. */

/* For a straight, uniform triangle: a sum of the table's integrals. */
void wg_matrix_uniform(const wg_table *table, const wg_couplings *couplings, const bool *wanted, double *matrix);
/* With couplings[point], by quadrature. `work` holds 2 x point_count x function_count doubles. `symmetric` promises
 * that the couplings are so, and that beside the diagonal they join only x and y of one block. */
void wg_matrix_varying(const wg_table *table, const wg_couplings *couplings, const bool *wanted, bool symmetric,
                       double *work, double *matrix);

#endif
