/* The summary, regions and modes of a point in a result file. Each function returns false if the file is damaged. */
#ifndef WG_OUTPUT_SAVED_POINT_H
#define WG_OUTPUT_SAVED_POINT_H

#include "output/report.h"
#include "output/saved.h"

/* Set `saved` alone, and release the pool. */
typedef struct {
    const wgmode_saved *saved;
    wg_pool pool;
    wgmode_summary common;
    wgmode_region *regions;
} wg_point_reader;

/* Takes the settings and regions from a point that was solved, which counts through the whole sweep. */
bool wg_read_common(wg_point_reader *reader, int point);
/* The same from the first such point, if any, for all: what the sweep varies is hidden. */
bool wg_read_first_common(wg_point_reader *reader);
/* Joins those to one row of the tables. */
bool wg_read_point(const wg_point_reader *reader, int row, wg_pool *pool, wg_report_point *point);

#endif
