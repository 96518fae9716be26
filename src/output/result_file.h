/* The parts of a result file, for those who write or read files of many points. */
#ifndef WG_OUTPUT_RESULT_FILE_H
#define WG_OUTPUT_RESULT_FILE_H

#include "base/pool.h"
#include "output/hdf.h"
#include "output/quantities.h"

enum { WG_FORMAT_VERSION = 1 };

/* The root's attributes. Either text may be null. */
void wg_write_provenance(wg_hdf *file, const char *command, const char *input);
/* The tables under /modes, from modes[rows][width]. `example` names the regions and derivatives. */
wgmode_status wg_write_modes(wg_hdf *file, const wgmode_result *example, const wgmode_mode *modes, int rows, int width,
                             wgmode_error *error);
/* Tables of one row, the group `solution`, and warnings and notes in the group `remarks`. */
wgmode_status wg_write_result(wg_hdf *file, const wgmode_result *result, const char *solution, const char *remarks,
                              bool with_fields, wgmode_error *error);

/* The type of a table under /modes. A flag is an int, so that it can be padded with -1. */
wg_hdf_type wg_stored_type(const wg_quantity *quantity);
/* A user's name as one step of a path: "/", "%" and a lone "." are written as in a URL. Null without memory. */
const char *wg_escape_name(wg_pool *pool, const char *name);

#endif
