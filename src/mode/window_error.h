/* What the walls that nobody set cost. */
#ifndef WG_MODE_WINDOW_ERROR_H
#define WG_MODE_WINDOW_ERROR_H

#include "mode/balance.h"
#include "mode/cladding.h"

/* errors[mode]: how far neff would move if those walls went to infinity; NaN if there are none. A mode that does not
 * decay there has no such limit, and gets about the distance by which it swings as they move.
 * The balances must be those of the fields as they are scaled now. False if memory runs out. */
bool wg_window_errors(const wg_fields *fields, const wg_balance *balances, const wg_cladding *cladding, double *errors);
/* Warns once if the window costs any mode more than its neff_error. A lack of memory shows in pool->failed. */
void wg_warn_of_window(const wgmode_mode *modes, int count, wg_remarks *warnings, wg_pool *pool);
bool wg_is_window_warning(const char *text);
/* The warnings of a like problem, with the one of the window made anew for these modes. The texts are not copied. */
void wg_rewarn_of_window(const wgmode_mode *modes, int count, const char *const *others, int other_count,
                         wg_remarks *warnings, wg_pool *pool);

#endif
