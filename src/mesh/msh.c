#include "mesh/msh.h"

#include "mesh/scanner.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SEVERAL_PARTITIONS = -1 };

typedef struct {
    wg_scanner in;
    wg_raw_mesh *raw;
    int version; /* 2 or 4; 0 before $MeshFormat */
    bool is_2_0;
    /* For each dimension, indices into raw->entities: by tag in version 4, by tag and group in version 2. */
    wg_lookup entities[3];
    int partition; /* that of the surfaces: 0 while none is known, SEVERAL_PARTITIONS once they differ */
} parser;

static bool ok(const parser *p) {
    return p->in.status == WGMODE_OK;
}

/* ---- What both versions share ---- */

static void read_format(parser *p) {
    wg_scanner *in = &p->in;
    double version = wg_scan_double(in, "the format's version");
    if (version != 4.1 && !(version >= 2 && version <= 2.2))
        wg_scan_fail(in, "MSH %.1f is not supported: save the mesh as MSH 4.1 or 2.2 (gmsh -format msh41)", version);
    p->version = version == 4.1 ? 4 : 2;
    p->is_2_0 = version == 2;
    int file_type = wg_scan_int(in, "the file type"), data_size = wg_scan_int(in, "the data size");
    if (file_type == 0)
        return;
    if (file_type != 1 || !(data_size == 8 || (data_size == 4 && p->version == 4)))
        wg_scan_fail(in, "file type %d with data size %d is not supported: save the mesh as text", file_type,
                     data_size);
    in->size_width = p->version == 4 ? (size_t)data_size : sizeof(int32_t);
    wg_scan_line(in);
    in->binary_file = in->binary = true;
    in->swapped = false;
    int one = wg_scan_int(in, "the mark of the byte order");
    in->swapped = one == 1 << 24;
    if (one != 1 && !in->swapped)
        wg_scan_fail(in, "the mark of the byte order is damaged: save the mesh again");
}

static bool quote_follows(const wg_scanner *in) {
    wg_scanner ahead = *in;
    wg_span word = wg_scan_word(&ahead);
    return word.length > 0 && word.at[0] == '"';
}

/* Text even in a binary file. MSH 2.0 gives no dimension, so there a name holds for curves and surfaces alike. */
static void read_names(parser *p) {
    wg_scanner *in = &p->in;
    in->binary = false;
    for (int left = wg_scan_count(in, "names", 3, INT_MAX); left > 0 && ok(p); left--) {
        int first = wg_scan_int(in, "a group's dimension");
        bool has_dimension = !p->is_2_0 || !quote_follows(in);
        int dimension = has_dimension ? first : 2, tag = abs(has_dimension ? wg_scan_int(in, "a group's tag") : first);
        wg_span name = wg_scan_line(in);
        if (name.length > 0 && name.at[0] == '"') {
            if (name.length < 2 || name.at[name.length - 1] != '"') {
                wg_scan_unexpected(in, name, "a name between two quotes");
                return;
            }
            name = (wg_span){name.at + 1, name.length - 2};
        }
        wg_scan_need_memory(in, wg_raw_add_name(p->raw, dimension, tag, name.at, name.length));
        if (!has_dimension)
            wg_scan_need_memory(in, wg_raw_add_name(p->raw, 1, tag, name.at, name.length));
    }
}

static int read_dimension(parser *p) {
    int dimension = wg_scan_int(&p->in, "a dimension");
    if (dimension >= 0 && dimension <= 3)
        return dimension;
    wg_scan_fail(&p->in, "%d is not a dimension: the file is damaged; save it again", dimension);
    return 0;
}

static void skip_doubles(parser *p, int count, const char *what) {
    for (int i = 0; i < count; i++)
        wg_scan_double(&p->in, what);
}

static void read_position(parser *p, wg_raw_node *node) {
    for (int axis = 0; axis < 3; axis++) {
        node->at[axis] = wg_scan_double(&p->in, "a coordinate");
        if (!isfinite(node->at[axis]))
            wg_scan_fail(&p->in, "a coordinate of node %llu is not finite: mesh the geometry again",
                         (unsigned long long)node->tag);
    }
}

/* A node may be listed twice, as in a file with views appended, but only at one place. */
static void check_repeat(parser *p, const wg_raw_node *node) {
    if (!ok(p))
        return;
    const double *first = p->raw->nodes.at[wg_lookup_find(&p->raw->node_of_tag, node->tag)].at;
    if (first[0] != node->at[0] || first[1] != node->at[1] || first[2] != node->at[2])
        wg_scan_fail(&p->in, "node %llu is defined twice, at different places: give each node its own tag",
                     (unsigned long long)node->tag);
}

/* Null after a failure. */
static const wg_element_shape *read_shape(parser *p) {
    int type = wg_scan_int(&p->in, "an element type");
    const wg_element_shape *shape = wg_element_shape_of(type);
    if (wg_element_is_volume(type))
        wg_scan_fail(&p->in, "this is a 3D volume mesh: mesh only the guide's cross-section, in the xy plane "
                             "(gmsh -2)");
    else if (!shape)
        wg_scan_fail(&p->in, "element type %d is not supported: mesh with triangles or quadrangles of order 1 to 10",
                     type);
    return shape;
}

/* The index of the entity under `key`, which is `entity` if there is none yet. */
static int intern_entity(parser *p, uint64_t key, wg_raw_entity entity) {
    int next = p->raw->entities.count, index = wg_lookup_intern(&p->entities[entity.dimension], key, next);
    wg_scan_need_memory(&p->in, index >= 0 && (index != next || wg_raw_add_entity(p->raw, entity)));
    return index;
}

static void read_element_nodes(parser *p, uint64_t tag, const wg_element_shape *shape, int entity) {
    wg_scanner *in = &p->in;
    int nodes[WG_MAX_ELEMENT_NODES];
    for (int k = 0; k < shape->node_count; k++) {
        uint64_t node = wg_scan_size(in, "a node tag");
        nodes[k] = wg_lookup_find(&p->raw->node_of_tag, node);
        if (nodes[k] < 0)
            wg_scan_fail(in, "element %llu uses node %llu, which is not defined: the file is damaged; save it again",
                         (unsigned long long)tag, (unsigned long long)node);
    }
    if (!in->binary) {
        wg_span rest = wg_scan_line(in);
        if (rest.length > 0)
            wg_scan_unexpected(in, rest, "the end of an element's line");
    }
    if (ok(p))
        wg_scan_need_memory(in, wg_raw_add_element(p->raw, tag, shape, entity, nodes));
}

static void note_partition(parser *p, int dimension, int partition) {
    if (dimension == 2 && partition > 0)
        p->partition = p->partition == 0 || p->partition == partition ? partition : SEVERAL_PARTITIONS;
}

/* ---- Version 2 ---- */

/* The count that opens a section is a line of text, even in a binary file. */
static int read_count_2(parser *p, const char *items, int limit) {
    p->in.binary = false;
    int count = wg_scan_count(&p->in, items, 4, limit);
    p->in.binary = p->in.binary_file;
    if (p->in.binary)
        wg_scan_line(&p->in);
    return count;
}

static void read_node_list_2(parser *p, bool parametric) {
    for (int left = read_count_2(p, "nodes", WG_MAX_NODES - p->raw->nodes.count); left > 0 && ok(p); left--) {
        wg_raw_node node = {.tag = wg_scan_size(&p->in, "a node tag"), .dimension = -1};
        read_position(p, &node);
        if (parametric) {
            node.dimension = read_dimension(p);
            node.entity = wg_scan_int(&p->in, "an entity's tag");
            skip_doubles(p, node.dimension < 3 ? node.dimension : 0, "a parametric coordinate");
        }
        wg_scan_need_memory(&p->in, wg_raw_add_node(p->raw, node));
        check_repeat(p, &node);
    }
}

static void read_nodes_2(parser *p) {
    read_node_list_2(p, false);
}

static void read_parametric_nodes_2(parser *p) {
    read_node_list_2(p, true);
}

/* An element's labels are its physical group (0 for none), its elementary entity, the number of its partitions,
 * the one that owns it, and the others. */
static void read_element_2(parser *p, uint64_t tag, const wg_element_shape *shape, int label_count) {
    int labels[2] = {0, 0};
    for (int i = 0; i < label_count && ok(p); i++) {
        int label = wg_scan_int(&p->in, "an element's group or entity");
        if (i < 2)
            labels[i] = abs(label);
        if (i == 3)
            note_partition(p, shape->dimension, label);
    }
    wg_raw_entity entity = {shape->dimension, labels[1], labels[0] != 0, labels};
    read_element_nodes(p, tag, shape, intern_entity(p, wg_lookup_pair(labels[1], labels[0]), entity));
}

/* Returns how many elements it read: one in a text file, a run of one type in a binary file. */
static int read_element_run_2(parser *p, int most) {
    wg_scanner *in = &p->in;
    uint64_t tag = in->binary ? 0 : wg_scan_size(in, "an element tag");
    const wg_element_shape *shape = read_shape(p);
    int count = in->binary ? wg_scan_count(in, "elements", 2, most) : 1;
    int label_count = wg_scan_count(in, "labels", 1, INT_MAX);
    for (int i = 0; i < count && shape && ok(p); i++)
        read_element_2(p, in->binary ? wg_scan_size(in, "an element tag") : tag, shape, label_count);
    return count;
}

static void read_elements_2(parser *p) {
    for (int left = read_count_2(p, "elements", WG_MAX_ELEMENTS - p->raw->elements.count); left > 0 && ok(p);)
        left -= read_element_run_2(p, left);
}

/* ---- Version 4 ---- */

static void skip_ints(parser *p, const char *items, int per_item) {
    for (int left = wg_scan_count(&p->in, items, per_item, INT_MAX); left > 0 && ok(p); left--)
        for (int i = 0; i < per_item; i++)
            wg_scan_int(&p->in, "a tag");
}

/* A part of a partitioned entity stands for its parent. A cut between partitions has a parent of higher dimension,
 * whose groups it lists although it is in none. */
static void read_entity_4(parser *p, int dimension, bool partitioned) {
    wg_scanner *in = &p->in;
    int groups[WG_MAX_ENTITY_GROUPS], tag = wg_scan_int(in, "an entity's tag");
    wg_raw_entity entity = {dimension, tag, 0, groups};
    bool is_cut = false;
    if (partitioned) {
        is_cut = wg_scan_int(in, "a dimension") > dimension;
        int parent = wg_scan_int(in, "an entity's tag");
        entity.tag = is_cut ? tag : parent;
        for (int left = wg_scan_count(in, "partitions", 1, INT_MAX); left > 0 && ok(p); left--)
            note_partition(p, dimension, wg_scan_int(in, "a partition's tag"));
    }
    skip_doubles(p, dimension == 0 ? 3 : 6, "a coordinate");
    for (int left = wg_scan_count(in, "groups of one entity", 1, WG_MAX_ENTITY_GROUPS); left > 0; left--) {
        int group = abs(wg_scan_int(in, "a group's tag")); /* the sign is an orientation */
        if (!is_cut)
            groups[entity.group_count++] = group;
    }
    if (dimension > 0)
        skip_ints(p, "bounding entities", 1);
    int index = dimension < 3 && ok(p) ? intern_entity(p, (uint64_t)tag, entity) : -1;
    wg_raw_entity *known = index >= 0 && ok(p) ? &p->raw->entities.at[index] : NULL;
    if (known && known->group_count == 0 && entity.group_count > 0) { /* its elements came first */
        wg_scan_need_memory(in, WG_COPY(&p->raw->pool, known->groups, groups, entity.group_count));
        known->group_count = ok(p) ? entity.group_count : 0;
    }
}

static void read_entity_list_4(parser *p, bool partitioned) {
    int counts[4];
    for (int dimension = 0; dimension < 4; dimension++)
        counts[dimension] = wg_scan_count(&p->in, "entities", 5, INT_MAX);
    for (int dimension = 0; dimension < 4; dimension++)
        for (int i = 0; i < counts[dimension] && ok(p); i++)
            read_entity_4(p, dimension, partitioned);
}

static void read_entities_4(parser *p) {
    read_entity_list_4(p, false);
}

static void read_partitioned_entities_4(parser *p) {
    uint64_t partitions = wg_scan_size(&p->in, "the number of partitions");
    skip_ints(p, "ghost entities", 2);
    read_entity_list_4(p, true);
    if (partitions > 1 && p->partition > 0)
        wg_scan_fail(&p->in, "the file holds only partition %d of %llu: save the mesh whole, without -part_split",
                     p->partition, (unsigned long long)partitions);
}

/* Returns how many nodes it read. A block lists all its tags, then all its positions. */
static int read_node_block_4(parser *p, int most) {
    wg_scanner *in = &p->in;
    wg_raw_mesh *raw = p->raw;
    wg_raw_node node = {.dimension = read_dimension(p)};
    node.entity = wg_scan_int(in, "an entity's tag");
    int entity = node.dimension < 3 ? wg_lookup_find(&p->entities[node.dimension], (uint64_t)node.entity) : -1;
    if (entity >= 0)
        node.entity = raw->entities.at[entity].tag;
    bool parametric = wg_scan_int(in, "0 or 1") != 0;
    int first = raw->nodes.count, count = wg_scan_count(in, "nodes", 4, most);
    for (int i = 0; i < count && ok(p); i++) {
        node.tag = wg_scan_size(in, "a node tag");
        wg_scan_need_memory(in, wg_raw_add_node(raw, node));
    }
    for (int i = first; i < raw->nodes.count && ok(p); i++) {
        read_position(p, &raw->nodes.at[i]);
        skip_doubles(p, parametric ? node.dimension : 0, "a parametric coordinate");
        check_repeat(p, &raw->nodes.at[i]);
    }
    return count;
}

/* Returns how many elements it read. $Entities is optional, so a block may bring a new entity. */
static int read_element_block_4(parser *p, int most) {
    wg_scanner *in = &p->in;
    int dimension = read_dimension(p), tag = wg_scan_int(in, "an entity's tag");
    const wg_element_shape *shape = read_shape(p);
    if (shape && shape->dimension != dimension)
        wg_scan_fail(in, "elements of dimension %d on an entity of dimension %d: the file is damaged; save it again",
                     shape->dimension, dimension);
    if (!shape || !ok(p))
        return 0;
    int entity = intern_entity(p, (uint64_t)tag, (wg_raw_entity){.dimension = dimension, .tag = tag});
    int count = wg_scan_count(in, "elements", 1 + shape->node_count, most);
    for (int i = 0; i < count && ok(p); i++)
        read_element_nodes(p, wg_scan_size(in, "an element tag"), shape, entity);
    return count;
}

/* Some writers get the total in the header wrong, so the blocks' own counts decide. */
static void read_blocks_4(parser *p, const char *items, int limit, int (*read_block)(parser *, int)) {
    int blocks = wg_scan_count(&p->in, "blocks", 4, INT_MAX);
    wg_scan_count(&p->in, items, 2, limit);
    wg_scan_size(&p->in, "the lowest tag");
    wg_scan_size(&p->in, "the highest tag");
    for (int i = 0; i < blocks && ok(p); i++)
        limit -= read_block(p, limit);
}

static void read_nodes_4(parser *p) {
    read_blocks_4(p, "nodes", WG_MAX_NODES - p->raw->nodes.count, read_node_block_4);
}

static void read_elements_4(parser *p) {
    read_blocks_4(p, "elements", WG_MAX_ELEMENTS - p->raw->elements.count, read_element_block_4);
}

/* ---- Sections ---- */

static const struct {
    const char *name;
    int version; /* 0 for any */
    void (*read)(parser *);
} sections[] = {
    {"$MeshFormat", 0, read_format},
    {"$PhysicalNames", 0, read_names},
    {"$Nodes", 2, read_nodes_2},
    {"$ParametricNodes", 2, read_parametric_nodes_2},
    {"$Elements", 2, read_elements_2},
    {"$Entities", 4, read_entities_4},
    {"$PartitionedEntities", 4, read_partitioned_entities_4},
    {"$Nodes", 4, read_nodes_4},
    {"$Elements", 4, read_elements_4},
};

static void skip_section(parser *p, const char *closing) {
    wg_scanner *in = &p->in;
    const char *opening = in->last;
    while (in->at < in->end)
        if (wg_span_is(wg_scan_line(in), closing))
            return;
    in->last = opening;
    wg_scan_fail(in, "the section that starts here does not end: the file is truncated; save or copy it again");
}

static void read_section(parser *p, wg_span name) {
    wg_scanner *in = &p->in;
    char closing[128];
    if (name.at[0] != '$' || name.length + 4 > sizeof closing) {
        wg_scan_unexpected(in, name, "a section such as $Nodes");
        return;
    }
    snprintf(closing, sizeof closing, "$End%.*s", (int)name.length - 1, name.at + 1);
    wg_scan_line(in);
    for (size_t i = 0; i < sizeof sections / sizeof *sections; i++) {
        if (!wg_span_is(name, sections[i].name) || (sections[i].version != 0 && sections[i].version != p->version))
            continue;
        in->binary = in->binary_file && sections[i].version != 0;
        sections[i].read(p);
        wg_span word = wg_scan_word(in);
        if (!wg_span_is(word, closing))
            wg_scan_unexpected(in, word, closing);
        return;
    }
    skip_section(p, closing);
}

static bool starts_with(const char *bytes, size_t size, const char *prefix) {
    return size >= strlen(prefix) && memcmp(bytes, prefix, strlen(prefix)) == 0;
}

/* Why a file that does not start with $MeshFormat cannot be read. */
static const char *diagnose(const char *bytes, size_t size) {
    if (size == 0)
        return "the file is empty, not a mesh: save the mesh again";
    if (starts_with(bytes, size, "\xff\xfe") || starts_with(bytes, size, "\xfe\xff"))
        return "the file is UTF-16 text: save the mesh as UTF-8";
    if (starts_with(bytes, size, "\x1f\x8b") || starts_with(bytes, size, "PK\3\4"))
        return "the file is compressed: unpack the mesh first";
    if (starts_with(bytes, size, "\211HDF"))
        return "this is an HDF5 file, not a mesh: wgmode show prints a saved result, and wgmode plot draws it";
    if (starts_with(bytes, size, "$NOD"))
        return "MSH 1 is not supported: save the mesh as MSH 4.1 or 2.2 (gmsh -format msh41)";
    if (starts_with(bytes, size, "(0 ") || starts_with(bytes, size, "(1 "))
        return "this is an ANSYS Fluent mesh, not Gmsh's: in meshio, write it with file_format=\"gmsh22\"";
    if (starts_with(bytes, size, "version https://git-lfs"))
        return "the file is a Git LFS pointer: fetch the mesh with git lfs pull";
    return "this is not a Gmsh mesh, which starts with $MeshFormat: make one with gmsh -2 FILE.geo";
}

wgmode_status wg_msh_parse(const char *bytes, size_t size, const char *source, wg_raw_mesh *raw, wgmode_error *error) {
    parser p = {
        .in = {.source = source, .start = bytes, .at = bytes, .end = bytes + size, .last = bytes, .error = error},
        .raw = raw};
    if (starts_with(bytes, size, "\xef\xbb\xbf"))
        p.in.at += 3;
    for (wg_span name = wg_scan_word(&p.in); name.length > 0; name = wg_scan_word(&p.in)) {
        if (p.version == 0 && !wg_span_is(name, "$MeshFormat") && !starts_with(name.at, name.length, "$Comment"))
            break;
        read_section(&p, name);
    }
    if (p.version == 0)
        wg_scan_fail(&p.in, "%s", diagnose(bytes, size));
    else if (raw->elements.count == 0)
        wg_scan_fail(&p.in, "the file ends without any elements: it is truncated, or was saved before meshing "
                            "(gmsh -2)");
    raw->hides_unsaved_surfaces = p.version == 2;
    raw->may_be_partial = p.version == 2 && p.partition > 0; /* version 2 does not say how many there are */
    for (int dimension = 0; dimension < 3; dimension++)
        wg_lookup_release(&p.entities[dimension]);
    return p.in.status;
}
