/* The report for people is this header, and a table of modes for each point. */
#ifndef WG_OUTPUT_TABLE_H
#define WG_OUTPUT_TABLE_H

#include "output/report.h"

/* The problem that was solved: the mesh, the wavelength and each region's material. */
void wg_add_table_header(wg_text *text, const wg_report_point *point);
/* One table for several points of a sweep. */
void wg_add_table_page(wg_text *text, const wg_report_point *points, int count, bool is_last);

#endif
