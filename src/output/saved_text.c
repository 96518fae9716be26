/* A result file as a table, JSON or CSV, read a page of points at a time. */
#include "base/error.h"
#include "base/shortage.h"
#include "output/saved_point.h"
#include "output/table.h"

#include <math.h>
#include <string.h>

enum { PAGE_POINTS = 100 };

typedef struct {
    wg_point_reader tables;
    const wg_report_format *format;
    bool wavelength_is_default;
    bool (*take)(const char *text, void *context);
    void *context;
} reader;

/* A sweep may change a tensor from point to point, so it shows only what was given. */
static void hide_what_varies(const wg_points *points, wgmode_region *region) {
    for (int k = 0; k < points->axis_count; k++) {
        const char *name = points->axes[k].name, *rest = wg_after_prefix(name, region->name);
        bool is_index = rest && strcmp(rest, ".n") == 0;
        if (is_index)
            region->material = "n: as swept";
        if (is_index || strcmp(name, "wavelength") == 0)
            region->eps[0][0].re = NAN;
    }
}

bool wg_read_first_common(wg_point_reader *r) {
    const wg_points *points = &r->saved->points;
    r->common = (wgmode_summary){.input = r->saved->input, .wavelength_um = NAN};
    for (int point = points->first; point < points->first + points->count; point++) {
        wg_pool pool = {0};
        bool solved = wg_hdf_has(r->saved->file, wg_solution_path(&pool, point, ""));
        r->pool.failed |= pool.failed;
        wg_pool_release(&pool);
        if (r->pool.failed)
            return false;
        if (!solved)
            continue;
        if (!wg_read_common(r, point))
            return false;
        for (int k = 0; k < r->common.region_count; k++)
            hide_what_varies(points, &r->regions[k]);
        break;
    }
    return true;
}

static wgmode_status add_page(const reader *r, int first, int count, wg_pool *pool, wg_text *text,
                              wgmode_error *error) {
    const wgmode_saved *saved = r->tables.saved;
    const bool is_last = first + count == saved->points.count;
    wg_report_point points[PAGE_POINTS];
    for (int k = 0; k < count; k++) {
        if (!wg_read_point(&r->tables, first + k, pool, &points[k]))
            return wg_saved_damaged(saved->path, pool, error);
        points[k].wavelength_is_default = r->wavelength_is_default;
    }
    if (first == 0 && r->format->head)
        r->format->head(text, points);
    if (r->format == &wg_table_format && saved->points.axis_count > 0)
        wg_add_table_page(text, points, count, is_last);
    else
        for (int k = 0; k < count; k++)
            r->format->point(text, &points[k]);
    if (is_last && r->format->tail)
        r->format->tail(text, saved->summary.warning_count, saved->summary.warnings);
    return text->failed ? WG_NO_MEMORY(error) : WGMODE_OK;
}

static wgmode_status report(reader *r, wgmode_error *error) {
    if (!wg_read_first_common(&r->tables))
        return wg_saved_damaged(r->tables.saved->path, &r->tables.pool, error);
    wgmode_status status = WGMODE_OK;
    bool wanted = true;
    for (int first = 0; wanted && first < r->tables.saved->points.count; first += PAGE_POINTS) {
        const int left = r->tables.saved->points.count - first;
        wg_pool pool = {0};
        wg_text text = {0};
        status = add_page(r, first, left < PAGE_POINTS ? left : PAGE_POINTS, &pool, &text, error);
        wanted = status == WGMODE_OK && r->take(wg_text_string(&text), r->context);
        wg_text_release(&text);
        wg_pool_release(&pool);
    }
    return status;
}

wgmode_status wgmode_saved_report(const wgmode_saved *saved, const wgmode_report_options *options,
                                  bool (*take)(const char *text, void *context), void *context, wgmode_error *error) {
    if (!saved || !take)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_saved_report needs a saved result and a taker for the text");
    reader r = {.tables.saved = saved, .take = take, .context = context};
    WG_TRY(wg_report_choose(options, &r.format, &r.wavelength_is_default, error));
    const unsigned long before = wg_shortages();
    wgmode_status status = wg_unless_short(before, report(&r, error), error);
    wg_pool_release(&r.tables.pool);
    return status;
}
