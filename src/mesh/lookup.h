/* A hash table from 64-bit keys to indices. */
#ifndef WG_MESH_LOOKUP_H
#define WG_MESH_LOOKUP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Zero-initialise it. */
typedef struct {
    struct wg_lookup_slot *slots;
    size_t capacity, count;
} wg_lookup;

static inline uint64_t wg_lookup_pair(int first, int second) {
    return (uint64_t)(uint32_t)first << 32 | (uint32_t)second;
}

/* Makes room for `count` keys in all, so that adding them does not move the lookup. */
bool wg_lookup_reserve(wg_lookup *lookup, size_t count);
/* The key's index, or -1. */
int wg_lookup_find(const wg_lookup *lookup, uint64_t key);
/* The key's index, which becomes `index` if the key is new; -1 if memory runs out. */
int wg_lookup_intern(wg_lookup *lookup, uint64_t key, int index);
void wg_lookup_release(wg_lookup *lookup);

#endif
