#include "mesh/table.h"

#include <stdlib.h>

struct wg_table_slot {
    uint64_t key;
    int index;
    bool taken;
};

/* The slot that holds the key, or else the free one where it belongs. At most half of the slots are taken. */
static struct wg_table_slot *slot_for(const wg_table *table, uint64_t key) {
    const uint64_t golden = 0x9e3779b97f4a7c15U; /* 2^64 over the golden ratio */
    uint64_t hash = key * golden;
    hash = (hash ^ hash >> 32) * golden;
    size_t mask = table->capacity - 1, at = (size_t)(hash >> 32) & mask;
    while (table->slots[at].taken && table->slots[at].key != key)
        at = (at + 1) & mask;
    return &table->slots[at];
}

bool wg_table_reserve(wg_table *table, size_t count) {
    if (table->slots && count <= table->capacity / 2)
        return true;
    wg_table larger = {.capacity = 16, .count = table->count};
    while (larger.capacity / 2 < count)
        larger.capacity *= 2;
    larger.slots = calloc(larger.capacity, sizeof *larger.slots);
    if (!larger.slots)
        return false;
    for (size_t i = 0; table->slots && i < table->capacity; i++)
        if (table->slots[i].taken)
            *slot_for(&larger, table->slots[i].key) = table->slots[i];
    free(table->slots);
    *table = larger;
    return true;
}

int wg_table_find(const wg_table *table, uint64_t key) {
    if (!table->slots)
        return -1;
    const struct wg_table_slot *slot = slot_for(table, key);
    return slot->taken ? slot->index : -1;
}

int wg_table_intern(wg_table *table, uint64_t key, int index) {
    if (!wg_table_reserve(table, table->count + 1))
        return -1;
    struct wg_table_slot *slot = slot_for(table, key);
    if (!slot->taken) {
        *slot = (struct wg_table_slot){key, index, true};
        table->count++;
    }
    return slot->index;
}

void wg_table_release(wg_table *table) {
    free(table->slots);
    *table = (wg_table){0};
}
