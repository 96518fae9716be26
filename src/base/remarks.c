#include "base/remarks.h"

#include <string.h>

void wg_remark(wg_remarks *remarks, wg_pool *pool, const char *format, ...) {
    if (remarks->count == WG_MAX_REMARKS)
        return;
    va_list arguments;
    va_start(arguments, format);
    const char *text = wg_pool_vprint(pool, format, arguments);
    va_end(arguments);
    if (!text)
        return;
    for (int k = 0; k < remarks->count; k++)
        if (strcmp(remarks->texts[k], text) == 0)
            return;
    remarks->texts[remarks->count++] = text;
}

void wg_remarks_append(wg_remarks *remarks, wg_pool *pool, const wg_remarks *others) {
    for (int k = 0; k < others->count; k++)
        wg_remark(remarks, pool, "%s", others->texts[k]);
}

static const char *skip_number(const char *text) {
    const char *digits = text + (*text == '-');
    return *digits >= '0' && *digits <= '9' ? digits + strspn(digits, "0123456789.e+-") : text;
}

bool wg_same_words(const char *a, const char *b) {
    for (;; a++, b++) {
        a = skip_number(a);
        b = skip_number(b);
        if (*a != *b || !*a)
            return *a == *b;
    }
}
