/* From the coefficients of fields to their values at the points of a table, and back. */
#ifndef WG_ELEMENT_EVALUATE_H
#define WG_ELEMENT_EVALUATE_H

#include "element/table.h"

typedef struct {
    wg_pack of[WG_COMPONENTS];
} wg_components;

/* components[field][pack] of `count` fields with coefficients[function * stride + field], in the basis of an order up
 * to the table's. */
void wg_table_evaluate(const wg_table *table, int order, int count, const double complex *coefficients, size_t stride,
                       wg_components *components);
/* The transpose: moments[function][field] = sum over points of function times components. */
void wg_table_integrate(const wg_table *table, int count, const wg_components *components, double complex *moments);

#endif
