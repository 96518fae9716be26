/* The second derivative of beta. With D = dQ/dt + beta' Q', the mode changes by the x' of Q(beta) x' = -D x, and
 *     -beta'' y . Q' x  =  y . (d2Q/dt2 + 2 beta' dQ'/dt + beta'^2 Q'') x  +  2 y . D x'. */
#ifndef WG_MODE_RESPONSE_H
#define WG_MODE_RESPONSE_H

#include "assemble/pencil.h"
#include "mode/rates.h"

/* Fills seconds[mode] for the multiplet that starts at `first`, on one factorisation. It is NaN where x' was not found.
 */
wgmode_status wg_second_derivatives(const wg_multiplets *multiplets, int first, const wg_variation *variation,
                                    const wg_rate *rates, wg_timings *timings, double complex *seconds,
                                    wgmode_error *error);

#endif
