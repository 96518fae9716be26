/* Has Gmsh mesh the model, and sends what gmsh -2 would save. */
#include "mesh/geo/child.h"

#include <string.h>

typedef struct {
    int *types;
    size_t **tags, *counts, **nodes, *node_counts, type_count;
} element_blocks;

static element_blocks elements_of(wg_child *child, int dimension, int tag) {
    element_blocks b = {0};
    size_t same;
    WG_GMSH(child, ModelMeshGetElements, &b.types, &b.type_count, &b.tags, &b.counts, &same, &b.nodes, &b.node_counts,
            &same, dimension, tag);
    return b;
}

static void send_nodes(wg_child *child) {
    size_t *tags = NULL, total = 0, count = 0, unused;
    double *places = NULL, *parameters;
    WG_GMSH(child, ModelMeshGetNodes, &tags, &total, &places, &unused, &parameters, &unused, -1, -1, 0, 0);
    child->nodes = wg_child_take(child, total, sizeof *child->nodes);
    int index = 0;
    for (int dimension = 0; dimension <= 2; dimension++) {
        wg_tags entities = wg_child_entities(child, dimension);
        for (size_t e = 0; e < entities.count; e++) {
            WG_GMSH(child, ModelMeshGetNodes, &tags, &count, &places, &unused, &parameters, &unused, dimension,
                    entities.at[e], 0, 0);
            for (size_t n = 0; n < count && (size_t)index < total; n++, index++) {
                wg_raw_node *node = &child->nodes[index];
                *node = (wg_raw_node){.tag = tags[n], .dimension = dimension, .entity = entities.at[e]};
                for (int i = 0; i < 3; i++)
                    node->at[i] = child->scale * places[3 * n + i];
                if (wg_lookup_intern(&child->node_of_tag, tags[n], index) < 0)
                    wg_child_fail(child, "out of memory");
                wg_child_send(child, (wg_record){.kind = WG_RECORD_NODE, .size = sizeof *node}, node);
            }
        }
    }
}

static void send_elements(wg_child *child, int dimension, int tag) {
    element_blocks blocks = elements_of(child, dimension, tag);
    if (dimension == 2 && blocks.type_count == 0)
        wg_child_fail(child, "surface %d gets no triangles: check that its outline is closed and does not cross itself",
                      tag);
    for (size_t b = 0; b < blocks.type_count; b++) {
        const wg_element_shape *shape = wg_element_shape_of(blocks.types[b]);
        if (!shape)
            wg_child_fail(child, "it makes elements of type %d, which are no triangles", blocks.types[b]);
        size_t count = (size_t)shape->node_count;
        int *nodes = wg_child_take(child, count, sizeof *nodes);
        for (size_t e = 0; e < blocks.counts[b]; e++) {
            for (size_t k = 0; k < count; k++)
                if ((nodes[k] = wg_lookup_find(&child->node_of_tag, blocks.nodes[b][e * count + k])) < 0)
                    wg_child_fail(child, "element %zu has a node that is not in the mesh", blocks.tags[b][e]);
            wg_record record = {WG_RECORD_ELEMENT, .type = blocks.types[b], .tag = (int)blocks.tags[b][e],
                                .size = count * sizeof *nodes};
            wg_child_send(child, record, nodes);
        }
    }
}

/* Once there is a physical surface, Gmsh saves no surface that is in none. */
static void send_entities(wg_child *child, int dimension) {
    wg_tags entities = wg_child_entities(child, dimension), groups = {0};
    double save_all = 0;
    WG_GMSH(child, OptionGetNumber, "Mesh.SaveAll", &save_all);
    WG_GMSH(child, ModelGetPhysicalGroups, &groups.at, &groups.count, 2);
    bool needs_group = dimension == 2 && groups.count > 0 && save_all == 0;
    for (size_t e = 0; e < entities.count; e++) {
        int tag = entities.at[e];
        WG_GMSH(child, ModelGetPhysicalGroupsForEntity, dimension, tag, &groups.at, &groups.count);
        if (needs_group && groups.count == 0) {
            char text[160];
            snprintf(text, sizeof text,
                     "surface %d is in no Physical Surface, so it is left out and its rim is a wall. If that is meant, "
                     "Delete it",
                     tag);
            wg_child_send(child, (wg_record){.kind = WG_RECORD_WARNING, .size = strlen(text)}, text);
            continue;
        }
        wg_record record = {WG_RECORD_ENTITY, .dimension = dimension, .tag = tag, .size = groups.count * sizeof(int)};
        wg_child_send(child, record, groups.at);
        send_elements(child, dimension, tag);
    }
}

void wg_child_send_mesh(wg_child *child) {
    wg_tags surfaces = wg_child_entities(child, 2);
    if (wg_child_entities(child, 3).count > 0)
        wg_child_fail(child, "it draws a volume: draw only the guide's cross-section, in the xy plane");
    if (surfaces.count == 0)
        wg_child_fail(child, "it draws no surface: add a Plane Surface, a Rectangle or a Disk");
    bool meshed = true, imported = false;
    for (size_t k = 0; k < surfaces.count; k++) {
        meshed = meshed && elements_of(child, 2, surfaces.at[k]).type_count > 0;
        imported |= wg_child_entity_is(child, 2, surfaces.at[k], "Discrete");
    }
    /* The sides take their shapes from the curves themselves, so nodes of higher order add nothing. */
    WG_GMSH(child, OptionSetNumber, "Mesh.ElementOrder", 1);
    WG_GMSH(child, OptionSetNumber, "General.NumThreads", 1); /* threads would make the mesh differ from run to run */
    if (!meshed)
        WG_GMSH(child, ModelMeshGenerate, 2);
    else if (!imported)
        WG_GMSH(child, ModelMeshSetOrder, 1);
    wg_child_check(child);
    send_nodes(child);
    send_entities(child, 1);
    send_entities(child, 2);
    if (!imported)
        wg_child_trace_mesh(child);
}
