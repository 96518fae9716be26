#include "sweep/mesher.h"

#include "base/error.h"
#include "base/spelling.h"
#include "mesh/geo/script.h"
#include "mesh/mesh.h"

#include <string.h>

void wg_mesher_release(wg_mesher *mesher) {
    wgmode_mesh_free(mesher->fresh);
    wgmode_mesh_free(mesher->moved);
    wg_pool_release(&mesher->pool);
    *mesher = (wg_mesher){0};
}

static wgmode_status start_afresh(wg_mesher *mesher, const char *input, double unit_um,
                                  const wgmode_parameter *parameters, int count, wgmode_error *error) {
    wg_mesher_release(mesher);
    if (count > 0 && !wg_is_script(input))
        return WG_FAIL(
            error, WGMODE_BAD_INPUT,
            "'%.200s'%s is not wavelength, bend-radius or REGION.n, and a mesh has no parameters of its own: "
            "those need a .geo file",
            parameters[0].name, wg_parameter_hint(&(wg_spelling){.word = parameters[0].name}).text);
    if (WG_COPY(&mesher->pool, mesher->parameters, parameters, count) &&
        WG_TAKE(&mesher->pool, mesher->moves_nodes, count))
        for (int k = 0; k < count; k++)
            mesher->parameters[k].name = wg_pool_print(&mesher->pool, "%s", parameters[k].name);
    if (mesher->pool.failed)
        return WG_NO_MEMORY(error);
    mesher->count = count;
    return wg_is_script(input) ? wgmode_mesh_from_geo(input, unit_um, parameters, count, &mesher->fresh, error)
                               : wgmode_mesh_read(input, unit_um, &mesher->fresh, error);
}

static bool move(wg_mesher *mesher, const wgmode_parameter *parameters, int count) {
    wgmode_mesh_free(mesher->moved);
    return wgmode_mesh_move(mesher->fresh, parameters, count, &mesher->moved, NULL) == WGMODE_OK;
}

/* A parameter that moves no node, such as a mesh size, takes effect only in a new mesh. So each is first tried alone.
 */
static bool follow(wg_mesher *mesher, const wgmode_parameter *parameters, int count) {
    if (!mesher->fresh || count != mesher->count)
        return false;
    int changed = 0, tried = 0;
    for (int k = 0; k < count; k++) {
        if (strcmp(parameters[k].name, mesher->parameters[k].name) != 0)
            return false;
        if (parameters[k].value == mesher->parameters[k].value)
            continue;
        changed++;
        if (mesher->moves_nodes[k])
            continue;
        tried++;
        size_t size = (size_t)mesher->fresh->node_count * sizeof *mesher->fresh->nodes;
        if (!move(mesher, &parameters[k], 1) || memcmp(mesher->moved->nodes, mesher->fresh->nodes, size) == 0)
            return false;
        mesher->moves_nodes[k] = true;
    }
    return (changed == 1 && tried == 1) || move(mesher, parameters, count);
}

wgmode_status wg_mesher_provide(wg_mesher *mesher, const char *input, double unit_um,
                                const wgmode_parameter *parameters, int count, const wgmode_mesh **mesh,
                                wgmode_error *error) {
    *mesh = NULL;
    if (!follow(mesher, parameters, count))
        WG_TRY(start_afresh(mesher, input, unit_um, parameters, count, error));
    *mesh = mesher->moved ? mesher->moved : mesher->fresh;
    return WGMODE_OK;
}
