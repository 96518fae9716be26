/* Finds the variables of a .geo file and of those that it includes, without running them. */
#ifndef WG_MESH_GEO_SCRIPT_H
#define WG_MESH_GEO_SCRIPT_H

#include "base/pool.h"
#include "wgmode.h"

#include <stdint.h>

typedef struct wg_variable {
    struct wg_variable *next;
    const char *name;
    bool declared;           /* by DefineConstant, or with a default under If (!Exists(name)) */
    const char *onelab_name; /* from name = DefineNumber[1, Name "..."]; else null */
    const char *assigned;    /* "file, line 3": where it gets a value that does not come from its own; else null */
    bool always_assigned;    /* there, outside any If */
    bool transformed;        /* as in w = w / 2 */
} wg_variable;

static inline bool wg_variable_is_parameter(const wg_variable *variable) {
    return (variable->declared || variable->onelab_name) && !variable->always_assigned;
}

/* By the ending of its name. Any other input is read as a mesh, and is never run. */
bool wg_is_script(const char *path);
/* The list is in the order of the file, and in `pool`. */
wgmode_status wg_script_scan(const char *path, wg_pool *pool, wg_variable **variables, wgmode_error *error);
/* A hash of the contents of the files that the script includes, merges or imports by names that are written out. */
wgmode_status wg_script_hash_imports(const char *path, uint64_t *hash, wgmode_error *error);
/* Links stay, since Gmsh includes files from beside them. Null if memory runs out. */
char *wg_absolute_path(const char *path, wg_pool *pool);
const wg_variable *wg_script_find(const wg_variable *variables, const char *name);
/* Refuses a name that is no parameter of the file, with the cure. */
wgmode_status wg_script_check(const wg_variable *variables, const char *path, const char *name, wgmode_error *error);

#endif
