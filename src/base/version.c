#include "wgmode.h"

const char *wgmode_version(void) {
    return WGMODE_VERSION_TEXT;
}
