/* Disjoint sets, as an array of parents. */
#ifndef WG_BASE_DISJOINT_H
#define WG_BASE_DISJOINT_H

#include <stdbool.h>

static inline void wg_sets_reset(int *parents, int count) {
    for (int k = 0; k < count; k++)
        parents[k] = k;
}

/* The smallest member of the item's set. */
static inline int wg_sets_find(int *parents, int item) {
    while (parents[item] != item)
        item = parents[item] = parents[parents[item]];
    return item;
}

/* False if the two were joined already. */
static inline bool wg_sets_join(int *parents, int a, int b) {
    a = wg_sets_find(parents, a);
    b = wg_sets_find(parents, b);
    parents[a > b ? a : b] = a > b ? b : a;
    return a != b;
}

#endif
