/* The warnings or notes of many points, with each said once. Two count as one if only their numbers differ. */
#ifndef WG_OUTPUT_TALLY_H
#define WG_OUTPUT_TALLY_H

#include "base/remarks.h"
#include "sweep/points.h"

/* Zero-initialise it. A lack of memory shows in the pool. */
typedef struct {
    int count;
    struct wg_tally_entry {
        const char *text; /* at the first point */
        int first_point, last_point, point_count;
        bool varies;
    } entries[WG_MAX_REMARKS];
} wg_tally;

void wg_tally_add(wg_tally *tally, wg_pool *pool, const char *text, int point);
/* Says where each arose, unless it is the same at all points. */
void wg_tally_sum_up(const wg_tally *tally, const wg_points *points, wg_pool *pool, wg_remarks *remarks);

#endif
