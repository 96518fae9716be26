#include "material/muparser.h"

#include "base/symbol.h"

#include <dlfcn.h>
#include <pthread.h>

static pthread_once_t once = PTHREAD_ONCE_INIT;
static wg_muparser calls;
static bool loaded;

static void load(void) {
    void *library = dlopen("libmuparser.so.2", RTLD_LAZY | RTLD_LOCAL);
    if (!library)
        return;
    loaded = true;
#define FIND(name) loaded &= wg_find_symbol(library, #name, &calls.name);
    WG_MUPARSER_CALLS(FIND)
}

const wg_muparser *wg_muparser_load(void) {
    pthread_once(&once, load);
    return loaded ? &calls : NULL;
}
