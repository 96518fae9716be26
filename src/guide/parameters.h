/* The names that can be swept, or that neff can be differentiated by. */
#ifndef WG_GUIDE_PARAMETERS_H
#define WG_GUIDE_PARAMETERS_H

#include "guide/guide.h"

typedef enum {
    WG_BY_WAVELENGTH, /* "wavelength" */
    WG_BY_RADIUS,     /* "bend-radius" */
    WG_BY_INDEX,      /* "REGION.n": the real part of the region's index */
    WG_BY_SHAPE       /* anything else: a parameter of the .geo file */
} wg_parameter_kind;

wg_parameter_kind wg_parameter_kind_of(const char *name);

/* Gives the region of "REGION.n" a constant index. It keeps the imaginary part that it has at the wavelength. */
wgmode_status wg_guide_set_index(wgmode_guide *guide, const char *name, double index, double wavelength_um,
                                 wgmode_error *error);

/* Marks the patches that "REGION.n" stands for. Fails unless each has a single index. */
wgmode_status wg_mark_indexed_patches(const wgmode_guide *guide, const wg_layout *layout, const char *name,
                                      double wavelength_um, bool *marked, wgmode_error *error);

#endif
