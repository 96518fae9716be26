/* A caller's options, checked and completed. */
#ifndef WG_MODE_OPTIONS_H
#define WG_MODE_OPTIONS_H

#include "wgmode.h"

enum { WG_DEFAULT_MODES = 4, WG_MAX_MODES = 2000 };

/* Null gives the defaults. The order and the limit on unknowns come out as they will be used. */
wgmode_status wg_options_read(const wgmode_options *given, wgmode_options *options, wgmode_error *error);

#endif
