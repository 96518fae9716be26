/* From a position to a cell of mode/result.h: through mirror images and periodic sides, and into curved cells. */
#ifndef WG_MODE_LOCATOR_H
#define WG_MODE_LOCATOR_H

#include "wgmode.h"

typedef struct wg_locator wg_locator;

/* As wg_result_sample takes them. */
typedef struct {
    int cell;
    double point[3];
} wg_location;

/* The result's own, which the first call makes. Threads may share it. Null if memory runs out. */
const wg_locator *wg_result_locator(const wgmode_result *result);
void wg_locator_free(wg_locator *locator);

wgmode_window wg_locator_window(const wg_locator *locator);
/* False outside the mesh and its images, by more than 1e-9 of the window. A point on a side belongs to the cell of
 * greater x, or else y. */
bool wg_locate(const wg_locator *locator, const double position_um[2], wg_location *location);

#endif
