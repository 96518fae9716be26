/* The report for people is this header, and a table of modes for each point. */
#ifndef WG_OUTPUT_TABLE_H
#define WG_OUTPUT_TABLE_H

#include "output/report.h"

/* The problem that was solved: the mesh, the wavelength and each region's material. */
void wg_add_table_header(wg_text *text, const wg_report_point *point);
/* One table for several points of a sweep. */
void wg_add_table_page(wg_text *text, const wg_report_point *points, int count, bool is_last);

typedef enum {
    WG_FIGURE_NEFF,
    WG_FIGURE_NEFF_ERROR,
    WG_FIGURE_WINDOW_ERROR,
    WG_FIGURE_IMAGINARY,
    WG_FIGURE_LOSS,
    WG_FIGURE_BEND_LOSS
} wg_table_figure;

/* One number of a mode, with the digits that its error leaves right; nothing if it does not apply. */
void wg_add_table_figure(wg_text *text, const wgmode_summary *summary, const wgmode_mode *mode, wg_table_figure figure);

#endif
