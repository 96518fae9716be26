#include "output/tally.h"

#include <string.h>

void wg_tally_add(wg_tally *tally, wg_pool *pool, const char *text, int point) {
    for (struct wg_tally_entry *entry = tally->entries; entry < tally->entries + tally->count; entry++) {
        /* Two remarks of one point are about different things. */
        if (entry->last_point == point || !wg_same_words(entry->text, text))
            continue;
        entry->last_point = point;
        entry->point_count++;
        entry->varies |= strcmp(entry->text, text) != 0;
        return;
    }
    const char *copy = tally->count < WG_MAX_REMARKS ? wg_pool_print(pool, "%s", text) : NULL;
    if (copy)
        tally->entries[tally->count++] = (struct wg_tally_entry){copy, point, point, 1, false};
}

void wg_tally_sum_up(const wg_tally *tally, const wg_points *points, wg_pool *pool, wg_remarks *remarks) {
    for (const struct wg_tally_entry *entry = tally->entries; entry < tally->entries + tally->count; entry++) {
        const char *where = wg_points_describe(points, entry->first_point, pool);
        const int others = entry->point_count - 1;
        if (!where || (entry->point_count == points->count && !entry->varies))
            wg_remark(remarks, pool, "%s", entry->text);
        else if (others == 0)
            wg_remark(remarks, pool, "at %s: %s", where, entry->text);
        else
            wg_remark(remarks, pool, "at %s, and likewise at %d more point%s: %s", where, others, others > 1 ? "s" : "",
                      entry->text);
    }
}
