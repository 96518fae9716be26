/* The inside of a result file that is open for reading. */
#ifndef WG_OUTPUT_SAVED_H
#define WG_OUTPUT_SAVED_H

#include "output/hdf_read.h"
#include "sweep/points.h"

struct wgmode_saved {
    wg_pool pool;
    wg_hdf *file;
    const char *path, *input;
    const char *identity; /* null for a single solve */
    wg_points points;     /* a single solve has one, and no axes */
    wgmode_saved_summary summary;
};

/* Takes over the file, which may be null, and closes it on failure. */
wgmode_status wg_saved_adopt(wg_hdf *file, const char *path, wgmode_saved **saved, wgmode_error *error);
wgmode_status wg_saved_damaged(const char *path, const wg_pool *pool, wgmode_error *error);
/* "/solutions/POINT/NAME", which a point that failed lacks. Null without memory. */
const char *wg_solution_path(wg_pool *pool, int point, const char *name);
/* The modes in one row of the tables, without the shares of power or the derivatives. `only` lists the keys to read,
 * up to a null; if it is null itself, all are read. Null if the file is damaged. */
wgmode_mode *wg_read_modes(const wg_hdf *file, int row, const char *const *only, wg_pool *pool, int *count);

#endif
