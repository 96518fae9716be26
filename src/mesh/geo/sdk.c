#include "mesh/geo/sdk.h"

#include "base/error.h"
#include "base/symbol.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>

/* The C API changes between minor versions, so only the header's own will do. */
#define TEXT_OF(number) #number
#define LIBRARY_OF(major, minor) "libgmsh.so." TEXT_OF(major) "." TEXT_OF(minor)
#define LIBRARY LIBRARY_OF(GMSH_API_VERSION_MAJOR, GMSH_API_VERSION_MINOR)

static pthread_once_t once = PTHREAD_ONCE_INIT;
static wg_gmsh calls;
static char failure[512];

static void find(void *library, const char *name, void *function) {
    if (!wg_find_symbol(library, name, function))
        snprintf(failure, sizeof failure, LIBRARY " lacks %s", name);
}

static void load(void) {
    void *library = dlopen(WGMODE_GMSH_FOLDER "/" LIBRARY, RTLD_LAZY | RTLD_LOCAL);
    if (!library)
        library = dlopen(LIBRARY, RTLD_LAZY | RTLD_LOCAL);
    if (!library) {
        snprintf(failure, sizeof failure, "%s", dlerror());
        return;
    }
#define FIND(name) find(library, "gmsh" #name, &calls.name);
    WG_GMSH_CALLS(FIND)
}

wgmode_status wg_gmsh_load(const wg_gmsh **gmsh, wgmode_error *error) {
    pthread_once(&once, load);
    *gmsh = &calls;
    if (!*failure)
        return WGMODE_OK;
    return WG_FAIL(error, WGMODE_BAD_INPUT,
                   "a .geo file needs the Gmsh SDK, which did not load (%s): install it, or make a mesh with gmsh -2",
                   failure);
}
