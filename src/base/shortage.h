/* Tells a lack of memory from other failures, where many steps lie between the allocation and the message. A step that
 * reads a file says only that it could not, and a good file must not be called damaged for it. */
#ifndef WG_BASE_SHORTAGE_H
#define WG_BASE_SHORTAGE_H

#include "wgmode.h"

/* Passes on what malloc or its kin returned, and counts a null. Pools do so themselves. */
void *wg_noted(void *allocated);
/* That count, for this thread. */
unsigned long wg_shortages(void);
/* WGMODE_NO_MEMORY if the count has risen from `before`, and else `status`. */
wgmode_status wg_unless_short(unsigned long before, wgmode_status status, wgmode_error *error);

#endif
