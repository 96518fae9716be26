/* Failing with a message. */
#ifndef WG_BASE_ERROR_H
#define WG_BASE_ERROR_H

#include "wgmode.h"

/* Fills `error`, if there is one. */
void wg_explain(wgmode_error *error, wgmode_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* An expression worth `status`. A macro, so that static analysis sees that value. */
#define WG_FAIL(error, status, ...) (wg_explain(error, status, __VA_ARGS__), status)
#define WG_NO_MEMORY(error) WG_FAIL(error, WGMODE_NO_MEMORY, "out of memory: use a coarser mesh or ask for less")

/* Returns a failure to the caller. Only for functions that hold nothing to release. */
#define WG_TRY(call)                                                                                                   \
    do {                                                                                                               \
        wgmode_status tried = (call);                                                                                  \
        if (tried != WGMODE_OK)                                                                                        \
            return tried;                                                                                              \
    } while (0)

#endif
