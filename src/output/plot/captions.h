/* The words that say what a picture is of. Numbers have the digits that the table gives them. */
#ifndef WG_OUTPUT_PLOT_CAPTIONS_H
#define WG_OUTPUT_PLOT_CAPTIONS_H

#include "output/plot/lettering.h"

/* Its label and neff with the error; then its loss, and whatever else needs saying, or "". */
void wg_caption_mode(wg_canvas *canvas, const wgmode_result *result, int index, const char *lines[2]);
/* The input's name, and those of the wavelength and the bend radius that are neither 0 nor NaN. */
const char *wg_caption_problem(wg_canvas *canvas, const char *input, double wavelength_um, double bend_radius_um);
/* Adds an item, unless it is empty, to a list that may be. */
const char *wg_caption_join(wg_canvas *canvas, const char *list, const char *item);
/* "w = 0.5", "wavelength = 1.55 um" */
const char *wg_caption_parameter(wg_canvas *canvas, wgmode_parameter parameter);
/* "" where it is not known. */
const char *wg_parameter_unit(const char *name);

#endif
