/* Functions of a library that is loaded at run time. */
#ifndef WG_BASE_SYMBOL_H
#define WG_BASE_SYMBOL_H

#include <dlfcn.h>
#include <stdbool.h>
#include <string.h>

/* Sets the function pointer at `function`, to which ISO C has no cast from what dlsym returns. False if it is null. */
static inline bool wg_find_symbol(void *library, const char *name, void *function) {
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

#endif
