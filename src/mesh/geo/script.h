/* Finds the variables of a .geo file and of those that it includes, without running them. */
#ifndef WG_MESH_GEO_SCRIPT_H
#define WG_MESH_GEO_SCRIPT_H

#include "base/pool.h"
#include "wgmode.h"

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

/* The list is in the order of the file, and in `pool`. */
wgmode_status wg_script_scan(const char *path, wg_pool *pool, wg_variable **variables, wgmode_error *error);
const wg_variable *wg_script_find(const wg_variable *variables, const char *name);
/* Refuses a name that is no parameter of the file, with the cure. */
wgmode_status wg_script_check(const wg_variable *variables, const char *path, const char *name, wgmode_error *error);

#endif
