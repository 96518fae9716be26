/* The basis, tabulated at fixed points of the reference triangle. */
#ifndef WG_ELEMENT_TABLE_H
#define WG_ELEMENT_TABLE_H

#include "base/pool.h"
#include "element/basis.h"

#include <complex.h>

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
    int order, function_count, point_count;
    wg_function *functions;
    double (*points)[3];
    double *weights;
    double *values; /* [function][3][point] */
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

/* components[6][point][count] of `count` fields with coefficients[function][count]. */
void wg_table_evaluate(const wg_table *table, int count, const double complex *coefficients,
                       double complex *components);
/* The transpose: moments[function][count] = sum over points of function times components. */
void wg_table_integrate(const wg_table *table, int count, const double complex *components, double complex *moments);

#endif
