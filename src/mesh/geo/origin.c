/* What ties a mesh to its .geo file. */
#include "base/error.h"
#include "base/spelling.h"
#include "mesh/geo/drawing.h"

#include <math.h>
#include <string.h>

/* A side's distance from its curve, over its length: when it is worth a note, and a warning. */
static const double NOTED_MISFIT = 1e-9, WARNED_MISFIT = 1e-4;

wgmode_status wg_check_parameters(const wg_variable *variables, const char *path, const wgmode_parameter *parameters,
                                  int count, wgmode_error *error) {
    for (int k = 0; k < count; k++) {
        const char *name = parameters[k].name;
        if (!name || !isfinite(parameters[k].value))
            return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "a parameter needs a name and a finite value");
        WG_TRY(wg_script_check(variables, path, name, error));
        for (int j = 0; j < k; j++)
            if (strcmp(parameters[j].name, name) == 0 && parameters[j].value != parameters[k].value)
                return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "the parameter %s is given two values; keep one", name);
    }
    return WGMODE_OK;
}

static const char *copy_text(wg_pool *pool, const char *text) {
    return text ? wg_pool_print(pool, "%s", text) : NULL;
}

static bool copy_variables(const wg_variable *variables, wg_pool *pool, wg_origin *origin) {
    int count = 0;
    for (wg_variable **place = &origin->variables; variables; variables = variables->next, count++) {
        if (!WG_COPY(pool, *place, variables, 1))
            return false;
        (*place)->name = copy_text(pool, variables->name);
        (*place)->onelab_name = copy_text(pool, variables->onelab_name);
        (*place)->assigned = copy_text(pool, variables->assigned);
        place = &(*place)->next;
    }
    return WG_TAKE(pool, origin->values, count) && WG_TAKE(pool, origin->given, count) && !pool->failed;
}

/* A variable that the script computes from itself no longer shows the value that it started with. */
static wgmode_status record_values(wg_origin *origin, const wg_drawing_order *order, const double *values,
                                   wgmode_error *error) {
    for (const wg_variable *v = origin->variables; v; v = v->next, values++) {
        wgmode_parameter now = {v->name, v->transformed ? NAN : *values};
        for (int k = 0; k < order->given_count; k++) {
            double given = order->given[k].value;
            if (strcmp(order->given[k].name, v->name) != 0)
                continue;
            if (v->assigned && fabs(now.value - given) > 1e-14 * fabs(given))
                return WG_FAIL(error, WGMODE_BAD_INPUT,
                               "%s changes %s from %.12g to %.12g: give a value that the file keeps, or remove that "
                               "assignment",
                               v->assigned, v->name, given, now.value);
            now.value = given;
            origin->given[origin->given_count++] = now;
            break;
        }
        if (wg_variable_is_parameter(v))
            origin->values[origin->value_count++] = now;
    }
    return WGMODE_OK;
}

wgmode_status wg_record_origin(wgmode_mesh *mesh, const wg_drawing_order *order, const wg_drawing *drawing,
                               wgmode_error *error) {
    wg_remarks_append(&mesh->warnings, &mesh->pool, &drawing->warnings);
    if (!WG_TAKE(&mesh->pool, mesh->origin, 1))
        return WG_NO_MEMORY(error);
    mesh->origin->path = wg_absolute_path(order->path, &mesh->pool); /* for moves after a change of folder */
    mesh->origin->topology = drawing->topology;
    if (!copy_variables(order->variables, &mesh->pool, mesh->origin))
        return WG_NO_MEMORY(error);
    return record_values(mesh->origin, order, drawing->values, error);
}

static bool bend_side(wgmode_mesh *mesh, const wg_trace *trace) {
    double g[WG_MAX_BULGE_TERMS][2];
    for (int n = 0; n < trace->terms; n++)
        for (int i = 0; i < 2; i++)
            g[n][i] = mesh->unit_um * trace->g[n][i];
    int side = trace->anchor.side;
    return (mesh->recovered.bulges || WG_TAKE(&mesh->pool, mesh->recovered.bulges, 3 * mesh->triangle_count)) &&
           wg_bulge_copy(&(wg_bulge){trace->terms, g}, wg_side_node(mesh, side, 0) != trace->anchor.nodes[0], 0,
                         &mesh->pool, &mesh->recovered.bulges[side]);
}

wgmode_status wg_apply_traces(wgmode_mesh *mesh, const wg_drawing *drawing, wgmode_error *error) {
    wg_origin *origin = mesh->origin;
    if (!WG_TAKE(&mesh->pool, origin->anchors, drawing->trace_count))
        return WG_NO_MEMORY(error);
    mesh->recovered = (wg_geometry){0};
    const wg_trace *worst = NULL;
    double worst_share = NOTED_MISFIT;
    for (const struct wg_trace_link *link = drawing->traces; link; link = link->next) {
        const wg_trace *trace = &link->trace;
        origin->anchors[origin->anchor_count++] = trace->anchor;
        if (trace->terms == 0)
            continue;
        if (!bend_side(mesh, trace))
            return WG_NO_MEMORY(error);
        double share = trace->misfit / sqrt(wg_squared_distance(trace->ends[0], trace->ends[1]));
        if (share > worst_share)
            worst = trace, worst_share = share;
    }
    if (worst)
        wg_remark(worst_share > WARNED_MISFIT ? &mesh->recovered.warnings : &mesh->recovered.notes, &mesh->pool,
                  "curve %d is followed to about %.0e um near (%g, %g), which the error estimate does not count: for "
                  "more digits, mesh it more finely",
                  worst->anchor.entity, worst->misfit * mesh->unit_um, worst->ends[0][0], worst->ends[0][1]);
    return mesh->pool.failed ? WG_NO_MEMORY(error) : WGMODE_OK;
}

wgmode_status wgmode_mesh_parameter(const wgmode_mesh *mesh, const char *name, double *value, wgmode_error *error) {
    if (!mesh || !name || !value)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "wgmode_mesh_parameter needs a mesh, a name and a place for the value");
    const wg_origin *origin = mesh->origin;
    if (!origin)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "a finished mesh has no parameter '%s'%s: give its .geo file instead",
                       name, wg_parameter_hint(&(wg_spelling){.word = name}).text);
    WG_TRY(wg_script_check(origin->variables, mesh->source, name, error));
    for (int k = 0; k < origin->value_count; k++)
        if (strcmp(origin->values[k].name, name) == 0 && isfinite(origin->values[k].value)) {
            *value = origin->values[k].value;
            return WGMODE_OK;
        }
    return WG_FAIL(error, WGMODE_BAD_INPUT, "%s does not show the value that %s starts with: give it with --set",
                   mesh->source, name);
}
