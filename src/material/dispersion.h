/* A refractive index as a function of the wavelength, by a formula or a table of refractiveindex.info's kinds. */
#ifndef WG_MATERIAL_DISPERSION_H
#define WG_MATERIAL_DISPERSION_H

#include "base/pool.h"
#include "wgmode.h"

#include <complex.h>

enum { WG_MAX_COEFFICIENTS = 17, WG_FORMULAS = 9 };

typedef struct {
    int count; /* 0 for no table */
    bool logarithmic, never_negative;
    double *knots; /* [3 count]: the wavelengths, then the values, then the slopes */
} wg_index_table;

typedef struct {
    int formula;                       /* 1 to 9, or 0 where n is a table */
    double c[WG_MAX_COEFFICIENTS + 1]; /* from c[1], as the database counts them */
    wg_index_table n, k;
    double range[2]; /* of n, in micrometres */
} wg_dispersion;

/* Each of these two reads numbers between spaces. It returns null, or what is wrong; a lack of memory shows in the
 * pool. */
const char *wg_dispersion_set_formula(wg_dispersion *dispersion, int formula, const char *coefficients,
                                      const char *range);
/* `columns` is "n", "k" or "nk". `*row` becomes the faulty line of `text`, from 0. */
const char *wg_dispersion_add_table(wg_dispersion *dispersion, const char *columns, const char *text, wg_pool *pool,
                                    int *row);
bool wg_dispersion_copy(const wg_dispersion *dispersion, wg_pool *pool, wg_dispersion *copy);

/* n + ik. Outside its range a formula goes on, and is NaN where it has no real root; a table holds its end. */
double complex wg_dispersion_at(const wg_dispersion *dispersion, double wavelength_um);
bool wg_dispersion_covers(const wg_dispersion *dispersion, double wavelength_um);
/* Whether there is a table of k that stops short of a wavelength at which n is known. k is 0 there. */
bool wg_dispersion_lacks_k(const wg_dispersion *dispersion, double wavelength_um);

#endif
