#include "base/sized.h"

#include "base/error.h"

#include <string.h>

wgmode_status wg_read_sized(const void *given, size_t least, const char *init, void *whole, wgmode_error *error) {
    if (!given)
        return WGMODE_OK;
    size_t size = *(const size_t *)given, *whole_size = whole;
    if (size < least || size > *whole_size)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "a struct has an unknown size: start from %s, with a header no newer than the library", init);
    memcpy(whole_size + 1, (const size_t *)given + 1, size - sizeof size);
    return WGMODE_OK;
}
