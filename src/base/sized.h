/* Structs that a caller fills, which start with their size and grow at the end. */
#ifndef WG_BASE_SIZED_H
#define WG_BASE_SIZED_H

#include "wgmode.h"

/* `whole` comes from the macro called `init`. This copies `given` over it, unless that is null, so members that the
 * caller's header did not have yet keep their defaults. `least` is the size without the optional members. */
wgmode_status wg_read_sized(const void *given, size_t least, const char *init, void *whole, wgmode_error *error);

#endif
