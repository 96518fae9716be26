#include "assemble/condensed.h"

#include "base/block.h"
#include "element/basis.h"

#include <string.h>

bool wg_condense_cell(wg_scalar scalar, double *block, wg_condensed_cell *cell, wg_sparse *matrix) {
    int n = cell->shared + cell->interior;
    size_t interior = (size_t)cell->interior, height = wg_block_height(scalar, n);
    if (!wg_block_eliminate(scalar, n, n, cell->interior, true, block))
        return false;
    wg_sparse_add(matrix, cell->shared, cell->unknowns, block + (height + scalar) * interior, height);
    memcpy(cell->eliminators[0], block, height * interior * sizeof *block);
    for (size_t j = 0; j < interior && cell->eliminators[1] != cell->eliminators[0]; j++)
        for (size_t i = 0; i < (size_t)n; i++)
            wg_put(scalar, cell->eliminators[1] + height * j, i,
                   (i < interior ? 1 : -1) * wg_get(scalar, block + height * i, j));
    return true;
}

/* The shared part of the right side loses B D^-1 f, and the interior part f becomes D^-1 f. In a search for modes its
 * axial entries, which come last, are 0. */
WG_SPECIALISED void eliminate(wg_scalar scalar, const wg_condensed_cell *cell, bool transposed, double *x) {
    double local[2 * WG_MAX_FUNCTIONS + WG_LANES], *inside = x + scalar * (size_t)cell->first_interior;
    int loaded = cell->interior;
    while (loaded > 0 && wg_get(scalar, inside, loaded - 1) == 0)
        loaded--;
    wg_block_multiply(scalar, cell->interior + cell->shared, loaded, cell->eliminators[transposed], inside, local);
    wg_scatter_add(scalar, cell->shared, cell->unknowns, local + scalar * (size_t)cell->interior, x);
    for (size_t k = 0; k < scalar * (size_t)cell->interior; k++)
        inside[k] = local[k];
}

/* The interior part loses D^-1 C times the shared one. */
WG_SPECIALISED void substitute(wg_scalar scalar, const wg_condensed_cell *cell, bool transposed, double *x) {
    double local[2 * WG_MAX_FUNCTIONS + WG_LANES], change[2 * WG_MAX_FUNCTIONS];
    double *inside = x + scalar * (size_t)cell->first_interior, *shared = local + scalar * (size_t)cell->interior;
    int n = cell->interior + cell->shared;
    WG_LANES_AT(local + scalar * (size_t)cell->interior / WG_LANES * WG_LANES) = (wg_lanes){0};
    WG_LANES_AT(shared + scalar * (size_t)cell->shared) = (wg_lanes){0};
    wg_gather(scalar, cell->shared, cell->unknowns, x, shared);
    wg_block_multiply_transposed(scalar, cell->interior, n, cell->interior, cell->eliminators[!transposed], local,
                                 change);
    for (size_t k = 0; k < scalar * (size_t)cell->interior; k++)
        inside[k] += change[k];
}

WG_SPECIALISED void solve(wg_scalar scalar, const wg_condensed *condensed, bool transposed, double *x) {
    for (int c = 0; c < condensed->cell_count; c++)
        if (condensed->cells[c].interior > 0)
            eliminate(scalar, &condensed->cells[c], transposed, x);
    wg_factors_solve(condensed->factors, transposed, x);
    for (int c = 0; c < condensed->cell_count; c++)
        if (condensed->cells[c].interior > 0)
            substitute(scalar, &condensed->cells[c], transposed, x);
}

WG_VECTORISED void wg_condensed_solve(const wg_condensed *condensed, bool transposed, double *x) {
    if (condensed->scalar == WG_REAL)
        solve(WG_REAL, condensed, transposed, x);
    else
        solve(WG_COMPLEX, condensed, transposed, x);
}
