/* Warnings and notes on numbers that look surer than they are. */
#ifndef WG_MODE_CAVEATS_H
#define WG_MODE_CAVEATS_H

#include "wgmode.h"

/* For a result whose modes are described. A lack of memory shows in its pool. */
void wg_add_caveats(wgmode_result *result);

#endif
