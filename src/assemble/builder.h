/* Makes the matrices of one cell after another, each by the quickest route that is exact for it.
 *
 * The gradient of each axial function is a transverse function. So one integral, the mass matrix
 * M = int phi_t' . P phi_t, holds A2, most of A1, and a part of A0. */
#ifndef WG_ASSEMBLE_BUILDER_H
#define WG_ASSEMBLE_BUILDER_H

#include "assemble/space.h"
#include "base/block.h"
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
    const bool *wanted;
    enum { WG_BY_PAPER, WG_BY_INTEGRALS, WG_BY_QUADRATURE } route;
    wg_point_pack *points;    /* only the first, unless by quadrature */
    const wg_form *flat_form; /* in x and y, for the paper's route */
    wg_quadratic quadratic;
    wg_couplings *couplings[2]; /* the real and the imaginary part */
    double *work;
    double *mass[2], *rest[2]; /* the same parts of M, and of the terms that it does not hold */
    wg_scalar mass_scalar;
    bool q_is_multiple; /* across the guide Q = q_ratio P, as in an isotropic medium */
    double complex q_ratio;
} wg_builder;

/* With room for one order above the space's. */
bool wg_builder_open(wg_builder *builder, const wg_space *space, wg_pool *pool);
/* Unless wanted[function] is null, it holds all that will be selected, and the gradients of the axial ones. */
void wg_builder_visit(wg_builder *builder, int cell, int order, const bool *wanted);
/* Fills a padded block[count][count]. */
void wg_builder_matrix(wg_builder *builder, const wg_powers *powers, const wg_selection *selection, wg_scalar scalar,
                       double *block);
/* The same, as the corner of a block with `rows`. If `lower`, what is above the diagonal may be left out. */
void wg_builder_corner(wg_builder *builder, const wg_powers *powers, const wg_selection *selection, wg_scalar scalar,
                       int rows, bool lower, double *block);
/* M as such a block, for transverse functions. */
void wg_builder_mass(const wg_builder *builder, const wg_selection *selection, wg_scalar scalar, double *block);

#endif
