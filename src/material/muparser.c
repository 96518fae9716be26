#include "material/muparser.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdbool.h>
#include <string.h>

static pthread_once_t once = PTHREAD_ONCE_INIT;
static wg_muparser calls;
static bool loaded;

static void find(void *library, const char *name, void *function) {
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    loaded &= address != NULL;
}

static void load(void) {
    void *library = dlopen("libmuparser.so.2", RTLD_LAZY | RTLD_LOCAL);
    if (!library)
        return;
    loaded = true;
#define FIND(name) find(library, #name, &calls.name);
    WG_MUPARSER_CALLS(FIND)
}

const wg_muparser *wg_muparser_load(void) {
    pthread_once(&once, load);
    return loaded ? &calls : NULL;
}
