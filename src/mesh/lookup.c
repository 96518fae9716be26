#include "mesh/lookup.h"

#include <stdlib.h>

struct wg_lookup_slot {
    uint64_t key;
    int index;
    bool taken;
};

/* The slot that holds the key, or else the free one where it belongs. At most half of the slots are taken. */
static struct wg_lookup_slot *slot_for(const wg_lookup *lookup, uint64_t key) {
    const uint64_t golden = 0x9e3779b97f4a7c15U; /* 2^64 over the golden ratio */
    uint64_t hash = key * golden;
    hash = (hash ^ hash >> 32) * golden;
    size_t mask = lookup->capacity - 1, at = (size_t)(hash >> 32) & mask;
    while (lookup->slots[at].taken && lookup->slots[at].key != key)
        at = (at + 1) & mask;
    return &lookup->slots[at];
}

bool wg_lookup_reserve(wg_lookup *lookup, size_t count) {
    if (lookup->slots && count <= lookup->capacity / 2)
        return true;
    wg_lookup larger = {.capacity = 16, .count = lookup->count};
    while (larger.capacity / 2 < count)
        larger.capacity *= 2;
    larger.slots = calloc(larger.capacity, sizeof *larger.slots);
    if (!larger.slots)
        return false;
    for (size_t i = 0; lookup->slots && i < lookup->capacity; i++)
        if (lookup->slots[i].taken)
            *slot_for(&larger, lookup->slots[i].key) = lookup->slots[i];
    free(lookup->slots);
    *lookup = larger;
    return true;
}

int wg_lookup_find(const wg_lookup *lookup, uint64_t key) {
    if (!lookup->slots)
        return -1;
    const struct wg_lookup_slot *slot = slot_for(lookup, key);
    return slot->taken ? slot->index : -1;
}

int wg_lookup_intern(wg_lookup *lookup, uint64_t key, int index) {
    if (!wg_lookup_reserve(lookup, lookup->count + 1))
        return -1;
    struct wg_lookup_slot *slot = slot_for(lookup, key);
    if (!slot->taken) {
        *slot = (struct wg_lookup_slot){key, index, true};
        lookup->count++;
    }
    return slot->index;
}

void wg_lookup_release(wg_lookup *lookup) {
    free(lookup->slots);
    *lookup = (wg_lookup){0};
}
