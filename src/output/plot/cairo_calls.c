#include "output/plot/cairo_calls.h"

#include "base/symbol.h"

#include <dlfcn.h>
#include <pthread.h>

static pthread_once_t once = PTHREAD_ONCE_INIT;
static wg_cairo calls;
static bool loaded;

static void load(void) {
    void *library = dlopen("libcairo.so.2", RTLD_LAZY | RTLD_LOCAL);
    if (!library)
        return;
    loaded = true;
#define FIND(name) loaded &= wg_find_symbol(library, "cairo_" #name, &calls.name);
    WG_CAIRO_CALLS(FIND)
}

const wg_cairo *wg_cairo_load(void) {
    pthread_once(&once, load);
    return loaded ? &calls : NULL;
}
