/* A list of warnings or notes, gathered for the caller to show. */
#ifndef WG_BASE_REMARKS_H
#define WG_BASE_REMARKS_H

#include "base/pool.h"

enum { WG_MAX_REMARKS = 64 };

typedef struct {
    int count;
    const char *texts[WG_MAX_REMARKS];
} wg_remarks;

/* Drops a repeat, and what exceeds the list. A lack of memory shows in pool->failed. */
void wg_remark(wg_remarks *remarks, wg_pool *pool, const char *format, ...) __attribute__((format(printf, 3, 4)));
void wg_remarks_append(wg_remarks *remarks, wg_pool *pool, const wg_remarks *others);
/* Whether two remarks differ in their numbers at most. */
bool wg_same_words(const char *a, const char *b);

#endif
