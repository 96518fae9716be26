/* The file of one finished span of a sweep: tables with a row for each of its points, and its group under /spans. */
#ifndef WG_OUTPUT_SPAN_FILE_H
#define WG_OUTPUT_SPAN_FILE_H

#include "output/hdf_read.h"
#include "sweep/span.h"

/* `first` counts through the whole sweep. `example` names the regions and derivatives. */
wgmode_status wg_span_file_save(int first, const wg_span *span, const wgmode_result *example, const char *path,
                                wgmode_error *error);
/* "/spans/FIRST/NAME". Null without memory. */
const char *wg_span_path(wg_pool *pool, int first, const char *name);
/* The first point of the span from which a row was interpolated, or -1. False if the file is damaged. */
bool wg_read_span_of(const wg_hdf *file, int row, wg_pool *pool, int *first);

#endif
