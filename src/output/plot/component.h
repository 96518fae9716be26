/* What a panel shows of a mode: its intensity, the size of a field, or a part of one component. */
#ifndef WG_OUTPUT_PLOT_COMPONENT_H
#define WG_OUTPUT_PLOT_COMPONENT_H

#include "mode/result.h"
#include "output/plot/lettering.h"

typedef enum { WG_LARGER_PART, WG_REAL_PART, WG_IMAGINARY_PART, WG_MAGNITUDE } wg_part;

typedef struct {
    char field; /* 'E', 'H', or 'S' for the intensity */
    int axis;   /* or -1 for the length of the vector */
    wg_part part;
} wg_component;

/* "intensity", "E", "Hz", "Ex_im". False for any other name. */
bool wg_component_parse(const char *name, wg_component *component);
extern const char *const wg_component_choices;

/* In volts, amperes or watts, and micrometres. The part is not yet taken. */
double complex wg_component_value(wg_component component, const wg_sample *sample);
const char *wg_component_name(wg_canvas *canvas, wg_component component);
const char *wg_component_unit(wg_component component);

#endif
