#include "mesh/raw.h"

#include "base/text.h"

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

/* ---- Names ---- */

static bool is_utf8(const char *text, size_t length) {
    for (size_t i = 0; i < length;) {
        unsigned code;
        size_t step = wg_utf8_decode(text + i, length - i, &code);
        if (step == 0)
            return false;
        i += step;
    }
    return true;
}

/* Writes at most three bytes for each one read. Windows-1252 is Latin-1 but for the bytes 0x80 to 0x9f. */
static void convert_windows_1252(const unsigned char *text, size_t length, unsigned char *utf8) {
    static const unsigned short special[32] = {0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
                                               0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd,
                                               0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                               0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    for (size_t i = 0; i < length; i++) {
        unsigned code = text[i] >= 0x80 && text[i] < 0xa0 ? special[text[i] - 0x80] : text[i];
        if (code < 0x80) {
            *utf8++ = (unsigned char)code;
            continue;
        }
        if (code >= 0x800) {
            *utf8++ = (unsigned char)(0xe0 | code >> 12);
            *utf8++ = (unsigned char)(0x80 | (code >> 6 & 0x3f));
        } else {
            *utf8++ = (unsigned char)(0xc0 | code >> 6);
        }
        *utf8++ = (unsigned char)(0x80 | (code & 0x3f));
    }
}

bool wg_raw_add_name(wg_raw_mesh *raw, int dimension, int tag, const char *text, size_t length) {
    const unsigned char *bytes = (const unsigned char *)text;
    unsigned char *copy = wg_pool_take(&raw->pool, length + 1, 3);
    if (!copy || !HAS_ROOM(raw->names, 1))
        return false;
    if (is_utf8(text, length))
        memcpy(copy, bytes, length);
    else
        convert_windows_1252(bytes, length, copy);
    raw->names.at[raw->names.count++] = (wg_raw_name){dimension, tag, (const char *)copy};
    return true;
}
