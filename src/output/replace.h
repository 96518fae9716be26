/* Files that appear whole or not at all. */
#ifndef WG_OUTPUT_REPLACE_H
#define WG_OUTPUT_REPLACE_H

#include "wgmode.h"

/* Writes a new file beside `path` and renames it over that. A failure leaves the folder as it was.
 * A symbolic link is followed, and an earlier file's permissions are kept. */
wgmode_status wg_replace_file(const char *path, const void *bytes, size_t size, wgmode_error *error);

/* The same for a writer that fills the new, empty file itself, and may read it. Unless `workshop` is null, it is
 * a folder beside `path` in which the draft is made, so that a kill leaves nothing elsewhere. */
typedef wgmode_status wg_draft_writer(int draft, void *context, wgmode_error *error);
wgmode_status wg_replace_through(const char *path, const char *workshop, wg_draft_writer *writer, void *context,
                                 wgmode_error *error);

/* Explains an errno. */
wgmode_status wg_cannot_write(const char *path, int number, wgmode_error *error);

#endif
