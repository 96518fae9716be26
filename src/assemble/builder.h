/* Makes the matrices of one cell after another, each by the quickest route that is exact for it. */
#ifndef WG_ASSEMBLE_BUILDER_H
#define WG_ASSEMBLE_BUILDER_H

#include "assemble/space.h"
#include "base/dense.h"
#include "element/quadratic.h"

/* Some of a cell's functions, in the order of a matrix's rows. */
typedef struct {
    int count;
    int functions[WG_MAX_FUNCTIONS];
    double signs[WG_MAX_FUNCTIONS];
} wg_selection;

typedef struct {
    const wg_space *space;
    const wg_table *table;
    enum { WG_BY_PAPER, WG_BY_INTEGRALS, WG_BY_QUADRATURE } route;
    wg_point *points;         /* only the first, unless by quadrature */
    const wg_form *flat_form; /* in x and y, for the paper's route */
    wg_quadratic quadratic;
    wg_couplings *couplings[2]; /* the real and the imaginary part */
    double *work, *whole;
} wg_builder;

/* With room for one order above the space's. */
bool wg_builder_open(wg_builder *builder, const wg_space *space, wg_pool *pool);
void wg_builder_visit(wg_builder *builder, int cell, int order);
/* matrix[count][count] */
void wg_builder_matrix(wg_builder *builder, const wg_powers *powers, const wg_selection *selection, wg_scalar scalar,
                       double *matrix);

#endif
