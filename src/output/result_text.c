/* A solved result as a table, JSON or CSV. */
#include "base/error.h"
#include "base/pool.h"
#include "output/report.h"

#include <stdlib.h>

static bool gather(const wgmode_result *result, wg_pool *pool, wg_report_point *point) {
    const wgmode_summary *summary = wgmode_result_summary(result);
    wgmode_region *regions;
    wgmode_mode *modes;
    if (!WG_TAKE(pool, regions, summary->region_count) || !WG_TAKE(pool, modes, summary->mode_count))
        return false;
    for (int k = 0; k < summary->region_count; k++)
        regions[k] = *wgmode_result_region(result, k);
    for (int k = 0; k < summary->mode_count; k++)
        modes[k] = *wgmode_result_mode(result, k);
    *point = (wg_report_point){.summary = summary, .regions = regions, .modes = modes};
    return true;
}

wgmode_status wgmode_result_report(const wgmode_result *result, const wgmode_report_options *options, char **text,
                                   wgmode_error *error) {
    if (text)
        *text = NULL;
    if (!result || !text)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_result_report needs a result and a place for the text");
    const wg_report_format *format;
    bool wavelength_is_default;
    WG_TRY(wg_report_choose(options, &format, &wavelength_is_default, error));
    wg_pool pool = {0};
    wg_text report = {0};
    wg_report_point point;
    if (gather(result, &pool, &point)) {
        point.wavelength_is_default = wavelength_is_default;
        wg_report_one(&report, format, &point);
    }
    report.failed |= pool.failed;
    wg_pool_release(&pool);
    return wg_text_finish(&report, text, error);
}

void wgmode_text_free(char *text) {
    free(text);
}
