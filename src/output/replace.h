/* Files that appear whole or not at all. */
#ifndef WG_OUTPUT_REPLACE_H
#define WG_OUTPUT_REPLACE_H

#include "wgmode.h"

/* Writes a new file beside `path` and renames it over that. A failure leaves the folder as it was.
 * A symbolic link is followed, and an earlier file's permissions are kept. */
wgmode_status wg_replace_file(const char *path, const void *bytes, size_t size, wgmode_error *error);

#endif
