/* A hash table from 64-bit keys to indices. */
#ifndef WG_MESH_TABLE_H
#define WG_MESH_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Zero-initialise it. */
typedef struct {
    struct wg_table_slot *slots;
    size_t capacity, count;
} wg_table;

static inline uint64_t wg_table_pair(int first, int second) {
    return (uint64_t)(uint32_t)first << 32 | (uint32_t)second;
}

/* Makes room for `count` keys in all, so that adding them does not move the table. */
bool wg_table_reserve(wg_table *table, size_t count);
/* The key's index, or -1. */
int wg_table_find(const wg_table *table, uint64_t key);
/* The key's index, which becomes `index` if the key is new; -1 if memory runs out. */
int wg_table_intern(wg_table *table, uint64_t key, int index);
void wg_table_release(wg_table *table);

#endif
