/* Colour maps. Each is a path of constant speed in Oklab, so equal steps of a value look equal. */
#ifndef WG_OUTPUT_PLOT_COLOUR_H
#define WG_OUTPUT_PLOT_COLOUR_H

#include <stdint.h>

/* 0xRRGGBB, in sRGB. */
typedef uint32_t wg_colour;

enum { WG_BLACK = 0x000000, WG_GREY = 0x606060, WG_PALE = 0xe4e4e4, WG_WHITE = 0xffffff };

typedef enum {
    WG_SEQUENTIAL, /* dark blue, purple, red, pale yellow: the lightness rises linearly */
    WG_DIVERGING,  /* blue, white, red: it falls linearly from the middle */
    WG_FOR_LINES   /* the part of the first that shows on white paper */
} wg_colour_map;

/* `t` is clamped to [0, 1]. */
wg_colour wg_colour_at(wg_colour_map map, double t);

#endif
