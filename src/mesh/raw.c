#include "mesh/raw.h"

#include "base/unicode.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* ---- Element types, numbered as in the MSH format ---- */

#define LINE(order)                                                                                                    \
    { 1, 2, order, (order) + 1 }
#define TRIANGLE(order)                                                                                                \
    { 2, 3, order, ((order) + 1) * ((order) + 2) / 2 }
#define QUADRANGLE(order)                                                                                              \
    { 2, 4, order, ((order) + 1) * ((order) + 1) }
#define INCOMPLETE(corners, order)                                                                                     \
    { 2, corners, order, (corners) * (order) }

static const wg_element_shape shapes[] = {
    [15] = {0, 1, 0, 1},      [1] = LINE(1),           [8] = LINE(2),           [26] = LINE(3),
    [27] = LINE(4),           [28] = LINE(5),          [62] = LINE(6),          [63] = LINE(7),
    [64] = LINE(8),           [65] = LINE(9),          [66] = LINE(10),         [2] = TRIANGLE(1),
    [9] = TRIANGLE(2),        [21] = TRIANGLE(3),      [23] = TRIANGLE(4),      [25] = TRIANGLE(5),
    [42] = TRIANGLE(6),       [43] = TRIANGLE(7),      [44] = TRIANGLE(8),      [45] = TRIANGLE(9),
    [46] = TRIANGLE(10),      [20] = INCOMPLETE(3, 3), [22] = INCOMPLETE(3, 4), [24] = INCOMPLETE(3, 5),
    [52] = INCOMPLETE(3, 6),  [53] = INCOMPLETE(3, 7), [54] = INCOMPLETE(3, 8), [55] = INCOMPLETE(3, 9),
    [56] = INCOMPLETE(3, 10), [3] = QUADRANGLE(1),     [10] = QUADRANGLE(2),    [36] = QUADRANGLE(3),
    [37] = QUADRANGLE(4),     [38] = QUADRANGLE(5),    [47] = QUADRANGLE(6),    [48] = QUADRANGLE(7),
    [49] = QUADRANGLE(8),     [50] = QUADRANGLE(9),    [51] = QUADRANGLE(10),   [16] = INCOMPLETE(4, 2),
    [39] = INCOMPLETE(4, 3),  [40] = INCOMPLETE(4, 4), [41] = INCOMPLETE(4, 5), [57] = INCOMPLETE(4, 6),
    [58] = INCOMPLETE(4, 7),  [59] = INCOMPLETE(4, 8), [60] = INCOMPLETE(4, 9), [61] = INCOMPLETE(4, 10),
};

const wg_element_shape *wg_element_shape_of(int type) {
    bool listed = type >= 0 && (size_t)type < sizeof shapes / sizeof *shapes && shapes[type].node_count > 0;
    return listed ? &shapes[type] : NULL;
}

bool wg_element_is_volume(int type) {
    static const int ranges[][2] = {{4, 7}, {11, 14}, {17, 19}, {29, 33}, {71, 75}, {79, 83}, {87, 132}, {136, 137}};
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
        if (type >= ranges[i][0] && type <= ranges[i][1])
            return true;
    return false;
}

/* ---- Lists ---- */

/* Returns the items, moved if need be. Where memory runs out they stay as they are, and so does the capacity. */
static void *grown(void *items, int *capacity, long long needed, size_t size) {
    if (needed <= *capacity || needed > INT_MAX / 2)
        return items;
    int larger = (int)(needed + needed / 2) + 16;
    void *moved = (size_t)larger <= SIZE_MAX / size ? realloc(items, (size_t)larger * size) : NULL;
    if (!moved)
        return items;
    *capacity = larger;
    return moved;
}

#define HAS_ROOM(list, more)                                                                                           \
    ((list).at = grown((list).at, &(list).capacity, (long long)(list).count + (more), sizeof *(list).at),              \
     (list).at && (list).capacity - (list).count >= (more))

bool wg_raw_add_node(wg_raw_mesh *raw, wg_raw_node node) {
    if (!HAS_ROOM(raw->nodes, 1) || wg_lookup_intern(&raw->node_of_tag, node.tag, raw->nodes.count) < 0)
        return false;
    raw->nodes.at[raw->nodes.count++] = node;
    return true;
}

bool wg_raw_add_entity(wg_raw_mesh *raw, wg_raw_entity entity) {
    if (!HAS_ROOM(raw->entities, 1) || !WG_COPY(&raw->pool, entity.groups, entity.groups, entity.group_count))
        return false;
    raw->entities.at[raw->entities.count++] = entity;
    return true;
}

bool wg_raw_add_element(wg_raw_mesh *raw, uint64_t tag, const wg_element_shape *shape, int entity, const int *nodes) {
    if (!HAS_ROOM(raw->elements, 1) || !HAS_ROOM(raw->element_nodes, shape->node_count))
        return false;
    raw->elements.at[raw->elements.count++] = (wg_raw_element){tag, shape, entity, raw->element_nodes.count};
    for (int k = 0; k < shape->node_count; k++)
        raw->element_nodes.at[raw->element_nodes.count++] = nodes[k];
    return true;
}

void wg_raw_release(wg_raw_mesh *raw) {
    free(raw->nodes.at);
    free(raw->elements.at);
    free(raw->element_nodes.at);
    free(raw->entities.at);
    free(raw->names.at);
    wg_lookup_release(&raw->node_of_tag);
    wg_pool_release(&raw->pool);
    *raw = (wg_raw_mesh){0};
}

int wg_raw_number_corners(const wg_raw_mesh *raw, int *node_of) {
    for (int e = 0; e < raw->elements.count; e++) {
        const wg_raw_element *element = &raw->elements.at[e];
        for (int k = 0; element->shape->dimension == 2 && k < element->shape->corners; k++)
            node_of[wg_raw_nodes_of(raw, element)[k]] = 1;
    }
    int count = 0;
    for (int n = 0; n < raw->nodes.count; n++)
        node_of[n] = node_of[n] ? count++ : -1;
    return count;
}

/* ---- Names ---- */

bool wg_raw_add_name(wg_raw_mesh *raw, int dimension, int tag, const char *text, size_t length) {
    char *copy = wg_pool_take(&raw->pool, length + 1, 3);
    if (!copy || !HAS_ROOM(raw->names, 1))
        return false;
    if (wg_is_utf8(text, length))
        memcpy(copy, text, length);
    else
        for (size_t i = 0, end = 0; i < length; i++)
            end += wg_utf8_encode(wg_windows_1252((unsigned char)text[i]), copy + end);
    raw->names.at[raw->names.count++] = (wg_raw_name){dimension, tag, copy};
    return true;
}
