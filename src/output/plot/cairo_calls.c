#include "output/plot/cairo_calls.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdbool.h>
#include <string.h>

static pthread_once_t once = PTHREAD_ONCE_INIT;
static wg_cairo calls;
static bool loaded;

static void find(void *library, const char *name, void *function) {
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    loaded &= address != NULL;
}

static void load(void) {
    void *library = dlopen("libcairo.so.2", RTLD_LAZY | RTLD_LOCAL);
    if (!library)
        return;
    loaded = true;
#define FIND(name) find(library, "cairo_" #name, &calls.name);
    WG_CAIRO_CALLS(FIND)
}

const wg_cairo *wg_cairo_load(void) {
    pthread_once(&once, load);
    return loaded ? &calls : NULL;
}
