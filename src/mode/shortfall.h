/* Says why a result is less than what was asked for. */
#ifndef WG_MODE_SHORTFALL_H
#define WG_MODE_SHORTFALL_H

#include "mode/adapt.h"
#include "mode/solution.h"

/* In the result's pool; null if nothing is missing. */
const char *wg_shortfall(wgmode_result *result, const wg_adaptation *adaptation);

#endif
