#include "base/shortage.h"

#include "base/error.h"

static _Thread_local unsigned long shortages;

void *wg_noted(void *allocated) {
    shortages += !allocated;
    return allocated;
}

unsigned long wg_shortages(void) {
    return shortages;
}

wgmode_status wg_unless_short(unsigned long before, wgmode_status status, wgmode_error *error) {
    return shortages == before || status == WGMODE_NO_MEMORY ? status : WG_NO_MEMORY(error);
}
