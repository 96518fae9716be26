/* Physical groups: the regions, patches and curves of a mesh. */
#include "base/disjoint.h"
#include "mesh/builder.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    wg_mesh_builder *builder;
    const wg_raw_mesh *raw;
    wgmode_mesh *mesh;
    wg_lookup names;    /* (dimension, tag) to an index into raw->names */
    wg_lookup surfaces; /* the tags of the surfaces that have triangles */
    wg_lookup lists;    /* (list, next item) to the longer list, so that equal lists get one number */
    wg_lookup patch_of_list;
    wg_lookup curve_sides; /* the pairs (curve, side) listed so far */
    bool *is_meshed;       /* [raw entities] */
    int tag_capacity;
    int *region_tags, *curve_tags, *gathered; /* [tag_capacity] */
} grouping;

static int compare_ints(const void *a, const void *b) {
    int x = *(const int *)a, y = *(const int *)b;
    return (x > y) - (x < y);
}

/* Returns how many differ. */
static int sort_unique(int *values, int count) {
    qsort(values, (size_t)count, sizeof *values, compare_ints);
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (kept == 0 || values[i] != values[kept - 1])
            values[kept++] = values[i];
    return kept;
}

/* The position of a tag that is known to be there. */
static int position_of(int tag, const int *tags, int count) {
    return (int)((const int *)bsearch(&tag, tags, (size_t)count, sizeof *tags, compare_ints) - tags);
}

static const char *name_of(const grouping *g, int dimension, int tag) {
    int name = wg_lookup_find(&g->names, wg_lookup_pair(dimension, tag));
    if (name >= 0 && *g->raw->names.at[name].text)
        return wg_pool_print(&g->mesh->pool, "%s", g->raw->names.at[name].text);
    return wg_pool_print(&g->mesh->pool, "%d", tag);
}

/* The sorted tags of the groups that have elements of this dimension; returns how many. Arrays keep an empty region,
 * so that the caller's indices hold. */
static int list_groups(const grouping *g, int dimension, int *tags) {
    int count = 0;
    for (int e = 0; e < g->raw->entities.count; e++) {
        const wg_raw_entity *entity = &g->raw->entities.at[e];
        if (entity->dimension == dimension && (g->is_meshed[e] || g->raw->from_arrays))
            for (int i = 0; i < entity->group_count; i++)
                tags[count++] = entity->groups[i];
    }
    return sort_unique(tags, count);
}

/* The functions that return a bool give false for a lack of memory. */
static bool take_stock(grouping *g) {
    const wg_raw_mesh *raw = g->raw;
    wg_pool *scratch = &g->builder->scratch;
    size_t capacity = WG_MAX_ENTITY_GROUPS;
    for (int e = 0; e < raw->entities.count; e++)
        capacity += 1 + (size_t)raw->entities.at[e].group_count;
    if (!WG_TAKE(scratch, g->is_meshed, raw->entities.count) || !WG_TAKE(scratch, g->region_tags, capacity) ||
        !WG_TAKE(scratch, g->curve_tags, capacity) || !WG_TAKE(scratch, g->gathered, 2 * capacity))
        return false;
    g->tag_capacity = (int)capacity;
    for (int e = 0; e < raw->elements.count; e++)
        g->is_meshed[raw->elements.at[e].entity] = true;
    for (int e = 0; e < raw->entities.count; e++)
        if (g->is_meshed[e] && raw->entities.at[e].dimension == 2 &&
            wg_lookup_intern(&g->surfaces, (uint64_t)raw->entities.at[e].tag, e) < 0)
            return false;
    for (int i = 0; i < raw->names.count; i++)
        if (wg_lookup_intern(&g->names, wg_lookup_pair(raw->names.at[i].dimension, raw->names.at[i].tag), i) < 0)
            return false;
    return true;
}

/* ---- Regions and patches ---- */

static bool make_regions(grouping *g) {
    wgmode_mesh *mesh = g->mesh;
    int count = list_groups(g, 2, g->region_tags);
    mesh->has_physical_surfaces = count > 0;
    for (int e = 0; !mesh->has_physical_surfaces && e < g->raw->entities.count; e++)
        if (g->is_meshed[e] && g->raw->entities.at[e].dimension == 2)
            g->region_tags[count++] = g->raw->entities.at[e].tag;
    mesh->region_count = sort_unique(g->region_tags, count);
    if (!WG_TAKE(&mesh->pool, mesh->regions, mesh->region_count))
        return false;
    for (int r = 0; r < mesh->region_count; r++) {
        int tag = g->region_tags[r];
        const char *name = mesh->has_physical_surfaces ? name_of(g, 2, tag) : wg_pool_print(&mesh->pool, "%d", tag);
        mesh->regions[r] = (wg_mesh_region){name, tag};
    }
    return !mesh->pool.failed;
}

/* Puts the regions of an element and of its copies in g->gathered, sorted; returns how many. */
static int gather_regions(grouping *g, int element) {
    int count = 0;
    for (int e = element; e >= 0; e = g->builder->next_copy[e]) {
        const wg_raw_entity *entity = &g->raw->entities.at[g->raw->elements.at[e].entity];
        if (count > g->tag_capacity)
            count = sort_unique(g->gathered, count);
        for (int i = 0; i < entity->group_count; i++)
            g->gathered[count++] = position_of(entity->groups[i], g->region_tags, g->mesh->region_count);
        if (!g->mesh->has_physical_surfaces)
            g->gathered[count++] = position_of(entity->tag, g->region_tags, g->mesh->region_count);
    }
    return sort_unique(g->gathered, count);
}

/* Finds the element's patch, or adds it to `patches`; -1 for a lack of memory. */
static int patch_for(grouping *g, int element, wg_mesh_patch *patches) {
    wgmode_mesh *mesh = g->mesh;
    wg_mesh_patch patch = {g->raw->entities.at[g->raw->elements.at[element].entity].tag, gather_regions(g, element),
                           NULL};
    int list = wg_lookup_intern(&g->lists, wg_lookup_pair(-1, patch.surface), (int)g->lists.count);
    for (int i = 0; i < patch.region_count && list >= 0; i++)
        list = wg_lookup_intern(&g->lists, wg_lookup_pair(list, g->gathered[i]), (int)g->lists.count);
    int index = list < 0 ? -1 : wg_lookup_intern(&g->patch_of_list, (uint64_t)list, mesh->patch_count);
    if (index == mesh->patch_count) {
        if (!WG_COPY(&mesh->pool, patch.regions, g->gathered, patch.region_count))
            return -1;
        patches[mesh->patch_count++] = patch;
    }
    return index;
}

static bool make_patches(grouping *g) {
    wgmode_mesh *mesh = g->mesh;
    wg_mesh_patch *patches;
    if (!WG_TAKE(&mesh->pool, mesh->patch_of, mesh->triangle_count) ||
        !WG_TAKE(&g->builder->scratch, patches, mesh->triangle_count))
        return false;
    int previous = -1; /* the last triangle's entity, if that alone decided its patch */
    for (int t = 0; t < mesh->triangle_count; t++) {
        int element = g->builder->element_of[t];
        int entity = g->builder->next_copy[element] < 0 ? g->raw->elements.at[element].entity : -1;
        mesh->patch_of[t] = entity >= 0 && entity == previous ? mesh->patch_of[t - 1] : patch_for(g, element, patches);
        if (mesh->patch_of[t] < 0)
            return false;
        previous = entity;
    }
    return WG_COPY(&mesh->pool, mesh->patches, patches, mesh->patch_count);
}

/* A surface that was drawn but not saved leaves a hole with walls around it. That is right for a conductor, and
 * gives plausible but wrong modes for a forgotten core. */
static void warn_of_missing_surfaces(const grouping *g) {
    wgmode_mesh *mesh = g->mesh;
    const wg_raw_mesh *raw = g->raw;
    int missing = 0, first = 0;
    for (int e = 0; e < raw->entities.count && mesh->has_physical_surfaces && !raw->from_arrays; e++) {
        const wg_raw_entity *entity = &raw->entities.at[e];
        if (entity->dimension == 2 && wg_lookup_find(&g->surfaces, (uint64_t)entity->tag) < 0 && missing++ == 0)
            first = entity->tag;
    }
    if (missing > 0)
        wg_remark(&mesh->warnings, &mesh->pool,
                  "surface %d%s drawn but not saved with triangles, so any hole left "
                  "there has walls around it. Gmsh saves only the surfaces that are in a Physical Surface",
                  first, missing > 1 ? " and others are" : " is");
    for (int i = 0; i < raw->names.count && !mesh->has_physical_surfaces; i++)
        if (raw->names.at[i].dimension == 2) {
            wg_remark(&mesh->warnings, &mesh->pool,
                      "the file names physical surfaces but puts no triangle in them, "
                      "as Gmsh does in MSH 2.2 with Mesh.SaveAll: save it as MSH 4.1, or without that option");
            break;
        }
}

/* ---- Curves ---- */

/* The side that a line element runs along, the lower-numbered of two; or -1. */
static int side_under(const wg_mesh_builder *builder, const wg_raw_element *line) {
    const int *ends = wg_raw_nodes_of(builder->raw, line);
    int a = builder->node_of[ends[0]], b = builder->node_of[ends[1]];
    int forward = wg_lookup_find(&builder->side_of, wg_lookup_pair(a, b));
    int backward = wg_lookup_find(&builder->side_of, wg_lookup_pair(b, a));
    return forward < 0 || (backward >= 0 && backward < forward) ? backward : forward;
}

static wgmode_status add_line(grouping *g, int curve_index, const wg_raw_element *line, bool *warned) {
    wgmode_mesh *mesh = g->mesh;
    wg_mesh_curve *curve = &mesh->curves[curve_index];
    int side = side_under(g->builder, line);
    if (side >= 0) {
        int position = wg_lookup_intern(&g->curve_sides, wg_lookup_pair(curve_index, side), curve->side_count);
        if (position == curve->side_count)
            curve->sides[curve->side_count++] = side;
        return position < 0 ? WG_NO_MEMORY(g->builder->error) : WGMODE_OK;
    }
    if (g->raw->from_arrays)
        return WG_REFUSE(g->builder, "segment %llu of the curve \"%s\" is not a side of any triangle",
                         (unsigned long long)line->tag, curve->name);
    const double *at = g->raw->nodes.at[wg_raw_nodes_of(g->raw, line)[0]].at;
    if (!*warned)
        wg_remark(&mesh->warnings, &mesh->pool,
                  "the physical curve \"%s\" does not follow the triangles' sides at "
                  "(%g, %g), and is left out wherever it does not. To use it as a wall, embed it: Curve{...} In "
                  "Surface{...}, or BooleanFragments",
                  curve->name, at[0], at[1]);
    *warned = true;
    return WGMODE_OK;
}

/* Names the curves, and gives each room for all its lines. */
static bool start_curves(grouping *g) {
    wgmode_mesh *mesh = g->mesh;
    mesh->curve_count = list_groups(g, 1, g->curve_tags);
    if (!WG_TAKE(&mesh->pool, mesh->curves, mesh->curve_count))
        return false;
    for (int e = 0; e < g->raw->elements.count; e++) {
        const wg_raw_entity *entity = &g->raw->entities.at[g->raw->elements.at[e].entity];
        for (int i = 0; entity->dimension == 1 && i < entity->group_count; i++)
            mesh->curves[position_of(entity->groups[i], g->curve_tags, mesh->curve_count)].side_count++;
    }
    for (int c = 0; c < mesh->curve_count; c++) {
        int *sides = wg_pool_take(&mesh->pool, (size_t)mesh->curves[c].side_count, sizeof *sides);
        mesh->curves[c] = (wg_mesh_curve){name_of(g, 1, g->curve_tags[c]), g->curve_tags[c], 0, sides};
    }
    return !mesh->pool.failed;
}

/* A curve with no side is dropped, so that a wall on it is refused rather than without effect. */
static wgmode_status make_curves(grouping *g) {
    wgmode_mesh *mesh = g->mesh;
    bool *warned;
    if (!start_curves(g) || !WG_TAKE(&g->builder->scratch, warned, mesh->curve_count))
        return WG_NO_MEMORY(g->builder->error);
    for (int e = 0; e < g->raw->elements.count; e++) {
        const wg_raw_element *element = &g->raw->elements.at[e];
        const wg_raw_entity *entity = &g->raw->entities.at[element->entity];
        for (int i = 0; entity->dimension == 1 && i < entity->group_count; i++) {
            int curve = position_of(entity->groups[i], g->curve_tags, mesh->curve_count);
            WG_TRY(add_line(g, curve, element, &warned[curve]));
        }
    }
    int kept = 0;
    for (int c = 0; c < mesh->curve_count; c++)
        if (mesh->curves[c].side_count > 0)
            mesh->curves[kept++] = mesh->curves[c];
    mesh->curve_count = kept;
    return WGMODE_OK;
}

/* ---- The whole ---- */

/* Where the file does not list its surfaces, a forgotten one shows only as a hole: a loop of the outline that runs
 * clockwise. One with a physical curve on its rim is taken as meant. */
static bool note_holes(const grouping *g) {
    wgmode_mesh *mesh = g->mesh;
    wg_pool *scratch = &g->builder->scratch;
    int *loops;
    double *area; /* by the loop's first node */
    if (!WG_TAKE(scratch, loops, mesh->node_count) || !WG_TAKE(scratch, area, mesh->node_count))
        return false;
    wg_sets_reset(loops, mesh->node_count);
    for (int side = 0; side < 3 * mesh->triangle_count; side++)
        if (mesh->across[side] < 0)
            wg_sets_join(loops, wg_side_node(mesh, side, 0), wg_side_node(mesh, side, 1));
    for (int side = 0; side < 3 * mesh->triangle_count; side++)
        if (mesh->across[side] < 0) {
            int start = wg_side_node(mesh, side, 0), loop = wg_sets_find(loops, start);
            area[loop] += wg_turn(mesh->nodes[loop], mesh->nodes[start], wg_side_position(mesh, side, 1));
        }
    for (const wg_mesh_curve *curve = mesh->curves; curve < mesh->curves + mesh->curve_count; curve++)
        for (int k = 0; k < curve->side_count; k++)
            if (mesh->across[curve->sides[k]] < 0)
                area[wg_sets_find(loops, wg_side_node(mesh, curve->sides[k], 0))] = 0;
    for (int node = 0; node < mesh->node_count; node++)
        if (area[node] < 0) {
            wg_remark(&mesh->notes, &mesh->pool,
                      "the mesh has a hole at %s, with walls around it. If a surface belongs there, put it in a "
                      "Physical Surface: Gmsh saves no others",
                      wg_mesh_builder_place(g->builder, mesh->nodes[node]).text);
            break;
        }
    return true;
}

static wgmode_status check_limits(const grouping *g) {
    const wgmode_mesh *mesh = g->mesh;
    if (mesh->region_count > WG_MAX_GROUPS)
        return WG_REFUSE(g->builder,
                         "%d regions exceed the limit of %d: gather the surfaces of each material in one group",
                         mesh->region_count, WG_MAX_GROUPS);
    if (mesh->curve_count > WG_MAX_GROUPS)
        return WG_REFUSE(g->builder, "%d named curves exceed the limit of %d: gather those of each wall in one group",
                         mesh->curve_count, WG_MAX_GROUPS);
    for (int i = 0; i < g->raw->names.count; i++)
        if (strlen(g->raw->names.at[i].text) > WG_MAX_NAME_BYTES)
            return WG_REFUSE(g->builder, "the name of group %d exceeds the limit of %d bytes: shorten it",
                             g->raw->names.at[i].tag, WG_MAX_NAME_BYTES);
    return WGMODE_OK;
}

static wgmode_status make_groups(grouping *g) {
    if (!take_stock(g) || !make_regions(g) || !make_patches(g))
        return WG_NO_MEMORY(g->builder->error);
    warn_of_missing_surfaces(g);
    WG_TRY(make_curves(g));
    if (g->raw->hides_unsaved_surfaces && g->mesh->has_physical_surfaces && !note_holes(g))
        return WG_NO_MEMORY(g->builder->error);
    return check_limits(g);
}

wgmode_status wg_build_groups(wg_mesh_builder *builder) {
    grouping g = {.builder = builder, .raw = builder->raw, .mesh = builder->mesh};
    wgmode_status status = make_groups(&g);
    wg_lookup_release(&g.names);
    wg_lookup_release(&g.surfaces);
    wg_lookup_release(&g.lists);
    wg_lookup_release(&g.patch_of_list);
    wg_lookup_release(&g.curve_sides);
    return status;
}
