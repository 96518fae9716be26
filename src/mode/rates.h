/* d beta / dt = -y . (dQ / dt) x / y . Q'(beta) x, and what becomes of it where modes are close. */
#ifndef WG_MODE_RATES_H
#define WG_MODE_RATES_H

#include "mode/variation.h"

enum { WG_MAX_MULTIPLET = 12, WG_NEIGHBOURHOOD = 3 };

/* Modes that count as degenerate, with their neighbours in the list. */
typedef struct {
    const wg_fields *fields;
    const double *errors; /* [mode]: of beta */
    int *first, *size;    /* [mode]: of its multiplet, which may be the mode alone */
} wg_multiplets;

/* turned[mode] marks the first of a pair that only the mesh splits. False if memory runs out. */
bool wg_multiplets_find(const wg_fields *fields, const double *errors, const bool *turned, wg_pool *pool,
                        wg_multiplets *multiplets);

typedef struct {
    double complex rate;
    /* The combinations of the mode's multiplet that change smoothly with t. */
    double complex right[WG_MAX_MULTIPLET], left[WG_MAX_MULTIPLET];
    /* [WG_NEIGHBOURHOOD + other - mode]: only the mesh couples the two, and the rate is as if it did not. */
    bool uncoupled[2 * WG_NEIGHBOURHOOD + 1];
    /* What couplings that may or may not be the mesh's add to the first and the second derivative. */
    double doubt[2];
} wg_rate;

/* rates[mode] */
wgmode_status wg_rates_of(const wg_multiplets *multiplets, const wg_variation *variation, wg_rate *rates,
                          wgmode_error *error);

#endif
