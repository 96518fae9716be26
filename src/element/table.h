/* The basis, tabulated at fixed points of the reference triangle. */
#ifndef WG_ELEMENT_TABLE_H
#define WG_ELEMENT_TABLE_H

#include "base/pack.h"
#include "base/pool.h"
#include "element/basis.h"

typedef enum {
    WG_RULE_MATRIX,  /* exact for products of two functions, with two degrees to spare for curves and media */
    WG_RULE_QUARTIC, /* exact for products of four */
    WG_RULE_NODES,   /* the equally spaced nodes of a Lagrange triangle; no weights */
    WG_RULE_SIDES,   /* Gauss points of side 0, 1 and 2 in turn; each side's weights add up to 1 */
    WG_RULE_COUNT
} wg_rule;

enum { WG_MAX_POINTS = (2 * WG_MAX_ORDER + 1) * (2 * WG_MAX_ORDER + 1) };

/* The six components of a field are the three values of the transverse block, then those of the axial one. */
enum { WG_COMPONENTS = 6 };

typedef struct {
    wg_lanes values[3];
} wg_packed_function;

/* The points come in packs of WG_LANES. Copies of the last point, without weight, fill the last pack. */
typedef struct {
    int order, function_count, point_count, pack_count;
    wg_function *functions;
    double (*points)[3];
    double *weights;
    double *values; /* [function][3][point] */
    /* [pack][function]: the same values, of the functions with a curl and then of the axial ones. */
    wg_packed_function *packed;
    int transverse[2][WG_MAX_FUNCTIONS]; /* the numbers of the former, and of the gradients of the latter */
    /* For WG_RULE_MATRIX: the integrals of component a of the rows' block times component b of the columns'. */
    double *integrals[WG_COMPONENTS][WG_COMPONENTS];
} wg_table;

/* Zero-initialise it, and release its pool. */
typedef struct {
    wg_pool pool;
    wg_table *made[WG_TOP_LEVEL + 1][WG_RULE_COUNT];
} wg_tables;

/* Makes all tables up to an order, and the matrix rule's one level above. False if memory runs out. */
bool wg_tables_reach(wg_tables *tables, int order);

/* The number of a point of WG_RULE_NODES, from its area coordinates. */
static inline int wg_node_at(int order, const double point[3]) {
    int row = (int)lround(order * point[2]), column = (int)lround(order * point[1]);
    return row * (2 * order + 3 - row) / 2 + column;
}

/* In any table of an order. */
int wg_most_packs(int order);

static inline wg_packed_function *wg_table_packed(const wg_table *table, wg_block block, int pack) {
    return table->packed + (size_t)pack * wg_block_size(table->order, WG_TRANSVERSE) +
           (block == WG_AXIAL ? wg_curl_count(table->order) : 0);
}

WG_SPECIALISED wg_pack wg_table_weights(const wg_table *table, int pack) {
    return (wg_pack){.re = WG_LANES_AT(table->weights + (size_t)WG_LANES * pack)};
}

static inline const double (*wg_table_points(const wg_table *table, int pack))[3] {
    return (const double(*)[3])table->points + (size_t)WG_LANES * pack;
}

#endif
