/* The transverse fields of a result's modes, and the sums that an overlap makes of them. Lengths are in micrometres,
 * and fields are scaled so that E x conj(H), with no half and no impedance, integrates to the power in watts. */
#ifndef WG_OVERLAP_TRACES_H
#define WG_OVERLAP_TRACES_H

#include "mode/solution.h"

typedef struct {
    double complex E[2], H[2];
} wg_trace;

/* Integrals of one mode over its whole guide. */
typedef struct {
    double complex norm;  /* of (E x H' + E' x H) / 2, PML included; a prime marks the left mode */
    double norm_modulus;  /* of the modulus of that */
    double complex power; /* of conj(E) x H, in the window */
    double intensity;     /* of |E|^2, in the window */
} wg_own_integrals;

/* One side of an overlap. A beam has no result. */
typedef struct {
    const wgmode_result *result;
    int count;
    wg_trace *right, *left; /* [count], at the last point; one array where left modes are not wanted or do not differ */
    double complex *components;
    wg_own_integrals *own; /* [count] */
} wg_party;

/* With a for a mode of the first side and b for a field of the second. The arrays lie in a row, from `by_electric`. */
typedef struct {
    size_t size;
    double complex *by_electric, *by_magnetic; /* [b][a]: the integrals of E_b x H'_a and of E'_a x H_b */
    double complex *alike;                     /* [b][a]: that of conj(E_a) . E_b, outside the PML */
    double complex *common[2];                 /* [a] and [b]: that of |E|^2 over what the two have in common */
} wg_cross_sums;

/* Also finds the modes' own integrals. False if memory runs out. */
bool wg_party_open(wg_party *party, const wgmode_result *result, bool with_left, wg_pool *pool);
/* Sets the traces for a point of a cell of the mesh itself. Gives dA / (dL1 dL2), which is complex in a PML. */
double complex wg_party_visit(wg_party *party, int cell, const double point[3]);
/* Takes the traces to a mirror image of that point. */
void wg_party_reflect(wg_party *party, int image);

static inline const wg_grid *wg_party_grid(const wg_party *party) {
    return &party->result->stage->space.grid;
}

bool wg_cross_open(wg_cross_sums *sums, const wg_party sides[2], wg_pool *pool);
/* Adds the present traces. */
void wg_cross_add(wg_cross_sums *sums, const wg_party sides[2], double complex area, bool in_window);
/* The most by which a projection differs between two estimates. */
double wg_cross_distance(const wg_cross_sums *one, const wg_cross_sums *other, const wg_party sides[2]);
/* A mode at an exceptional point is orthogonal to itself, and has no coefficient. */
bool wg_has_norm(const wg_own_integrals *own);

#endif
