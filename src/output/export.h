/* Fields on a grid or a line, as docs/export.md describes them. */
#ifndef WG_OUTPUT_EXPORT_H
#define WG_OUTPUT_EXPORT_H

#include "base/pool.h"
#include "mode/locator.h"
#include "mode/result.h"

/* Checked options. Points are numbered with y fastest on a grid, and from the start of a line. */
typedef struct {
    wg_pool pool;
    const wgmode_result *result;
    const wg_locator *locator;
    const char *command;
    bool is_line;
    size_t counts[2];          /* of x and of y; on a line, both are that of the points */
    double *lines[2], *length; /* x and y; on a line also the distance from its start */
    size_t point_count, outside_count;
    const int *modes;
    int mode_count;
} wg_export;

void wg_export_position(const wg_export *plan, size_t point, double position[2]);
/* Samples `count` modes of the plan from its `first`. Gives the physical tag, or -1 outside the mesh. */
int wg_export_sample(const wg_export *plan, size_t point, int first, int count, wg_sample *samples);

wgmode_status wg_export_hdf(const wg_export *plan, const char *path, wgmode_error *error);
wgmode_status wg_export_csv(const wg_export *plan, const char *path, wgmode_error *error);
wgmode_status wg_export_text(const wg_export *plan, bool (*take)(const char *text, void *context), void *context,
                             wgmode_error *error);

#endif
