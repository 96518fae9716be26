/* Text on a canvas. Control characters in it change the style; wg_plain removes them from what users wrote. */
#ifndef WG_OUTPUT_PLOT_LETTERING_H
#define WG_OUTPUT_PLOT_LETTERING_H

#include "output/plot/canvas.h"

#define WG_UPRIGHT "\001"
#define WG_ITALIC(text) "\002" text WG_UPRIGHT
#define WG_BOLD(text) "\003" text WG_UPRIGHT
#define WG_SUB(text) "\004" text WG_UPRIGHT
#define WG_SUPER(text) "\005" text WG_UPRIGHT
#define WG_NEFF WG_ITALIC("n") WG_SUB("eff")

typedef struct {
    double size;
    double anchor; /* 0 for the start of the text, 0.5 for its middle, 1 for its end */
    double room;   /* wider text is made smaller; 0 for no limit */
    bool upwards;
    wg_colour colour;
} wg_lettering;

/* At a point of the baseline. */
void wg_write(wg_canvas *canvas, double x, double y, wg_lettering style, const char *text);
bool wg_has_font(wg_canvas *canvas);
double wg_text_width(wg_canvas *canvas, double size, const char *text);

/* These give text in the canvas's pool, or "" if memory has run out. */
const char *wg_words(wg_canvas *canvas, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Any bytes, made fit to be written. A very long name is cut short. */
const char *wg_plain(wg_canvas *canvas, const char *name);
/* Turns a number that was printed, such as -1.5e-07, into one with true minus signs and a power of ten. */
const char *wg_typeset_number(wg_canvas *canvas, const char *number);

#endif
