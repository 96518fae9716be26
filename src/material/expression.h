/* A list of complex expressions in x, y, r and wavelength. It lives as long as its pool. */
#ifndef WG_MATERIAL_EXPRESSION_H
#define WG_MATERIAL_EXPRESSION_H

#include "base/pool.h"
#include "wgmode.h"

#include <complex.h>

typedef struct wg_expression wg_expression;

typedef struct {
    int count; /* of values, between commas */
    bool uses_position, uses_wavelength, may_jump;
} wg_expression_facts;

/* `start` points into `text`, which is all that the user wrote. */
wgmode_status wg_expression_parse(const char *text, const char *start, wg_pool *pool, wg_expression **expression,
                                  wgmode_error *error);
/* Null if memory runs out. */
wg_expression *wg_expression_copy(const wg_expression *expression, wg_pool *pool);
wg_expression_facts wg_expression_facts_of(const wg_expression *expression);
/* Gives up to WG_MAX_VALUES values. Returns null, or what is wrong. Several threads may call it. */
const char *wg_expression_evaluate(wg_expression *expression, double wavelength_um, const double position_um[2],
                                   double complex *values);

#endif
