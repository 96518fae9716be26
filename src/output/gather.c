/* It holds one point at a time, in three passes: to size the tables, to track the modes, and to copy. */
#include "output/gather.h"

#include "base/error.h"
#include "base/shortage.h"
#include "mode/window_error.h"
#include "output/result_file.h"
#include "output/saved.h"
#include "output/span_file.h"
#include "output/tally.h"
#include "sweep/tracks.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

typedef struct table {
    struct table *next;
    const char *path, *units;
} table;

typedef struct {
    const wg_gathering *job;
    wg_pool pool;
    wg_pool scratch; /* for the point in hand */
    wg_hdf *source;
    char source_path[PATH_MAX];
    wg_pool source_pool;
    table *tables; /* of the source, once they are listed */
    int point, row;
    bool *interpolated; /* [point - first] */
    int width;
    size_t longest_error;
    int *tracks;
    wg_remarks warnings, notes;
} gatherer;

static wgmode_status damaged(const gatherer *g, wgmode_error *error) {
    return wg_saved_damaged(g->source_path, &g->scratch, error);
}

static wgmode_status visit(gatherer *g, int point, wgmode_error *error) {
    wg_pool_release(&g->scratch);
    wg_point_place place = g->job->locate(g->job->context, point, &g->scratch);
    if (!place.path)
        return WG_NO_MEMORY(error);
    g->point = point;
    g->row = place.row;
    if (g->source && strcmp(place.path, g->source_path) == 0)
        return WGMODE_OK;
    wg_hdf_close(g->source);
    wg_pool_release(&g->source_pool);
    g->tables = NULL;
    snprintf(g->source_path, sizeof g->source_path, "%s", place.path);
    g->source = wg_hdf_open(place.path);
    struct stat found;
    if (stat(place.path, &found) != 0)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "point %d of the sweep is missing: there is no %s", point, place.path);
    return g->source ? WGMODE_OK : damaged(g, error);
}

static const char *in_solution(gatherer *g, const char *name) {
    return wg_solution_path(&g->scratch, g->point, name);
}

typedef struct {
    wg_tally warnings, notes;
    wg_pool pool;
    wg_remarks last_warnings, last_notes; /* of the last point that was not interpolated */
} surveyor;

/* False if they are damaged. A point that failed has none. */
static bool read_remarks(gatherer *g, const char *name, wg_pool *pool, wg_remarks *remarks) {
    int count;
    const char *path = in_solution(g, name);
    const char *const *texts = wg_hdf_read_list(g->source, path, WG_HDF_TEXT, pool, &count);
    for (remarks->count = 0; remarks->count < count && remarks->count < WG_MAX_REMARKS; remarks->count++)
        remarks->texts[remarks->count] = texts[remarks->count];
    g->scratch.failed |= pool->failed;
    return texts || (path && !wg_hdf_has(g->source, path));
}

static bool tally_remarks(gatherer *g, surveyor *s, bool interpolated) {
    static const char *const keys[] = {"kind", "neff_error", "window_error", NULL};
    wg_remarks own;
    const wg_remarks *warnings = &s->last_warnings;
    if (interpolated) {
        int count;
        const wgmode_mode *modes = wg_read_modes(g->source, g->row, keys, &g->scratch, &count);
        if (!modes)
            return false;
        wg_rewarn_of_window(modes, count, warnings->texts, warnings->count, &own, &g->scratch);
        warnings = &own;
    } else {
        wg_pool_release(&s->pool);
        if (!read_remarks(g, "warnings", &s->pool, &s->last_warnings) ||
            !read_remarks(g, "notes", &s->pool, &s->last_notes))
            return false;
    }
    for (int k = 0; k < warnings->count; k++)
        wg_tally_add(&s->warnings, &g->pool, warnings->texts[k], g->point);
    for (int k = 0; k < s->last_notes.count; k++)
        wg_tally_add(&s->notes, &g->pool, s->last_notes.texts[k], g->point);
    return !g->scratch.failed;
}

static wgmode_status survey_point(gatherer *g, surveyor *s, int point, wgmode_error *error) {
    const int first = g->job->points->first;
    int span;
    WG_TRY(visit(g, point, error));
    const int *count = wg_hdf_read_items(g->source, "/points/mode_count", g->row, WG_HDF_INT, 1, &g->scratch);
    const char *const *why = wg_hdf_read_items(g->source, "/points/error", g->row, WG_HDF_TEXT, 1, &g->scratch);
    if (!count || !why || !wg_read_span_of(g->source, g->row, &g->scratch, &span) ||
        (span >= 0 && (span < first || span >= point)) || !tally_remarks(g, s, span >= 0) ||
        (*count > 0 &&
         !wg_hdf_read_items(g->source, "/modes/neff", g->row, WG_HDF_COMPLEX, (size_t)*count, &g->scratch)))
        return damaged(g, error);
    g->interpolated[point - first] = span >= 0;
    g->width = *count > g->width ? *count : g->width;
    g->longest_error = strlen(*why) > g->longest_error ? strlen(*why) : g->longest_error;
    return WGMODE_OK;
}

static wgmode_status survey(gatherer *g, wgmode_error *error) {
    const wg_points *points = g->job->points;
    surveyor s = {0};
    wgmode_status status = WG_TAKE(&g->pool, g->interpolated, points->count) ? WGMODE_OK : WG_NO_MEMORY(error);
    int interpolated = 0;
    for (int row = 0; status == WGMODE_OK && row < points->count; row++) {
        status = survey_point(g, &s, points->first + row, error);
        interpolated += g->interpolated[row];
    }
    wg_pool_release(&s.pool);
    WG_TRY(status);
    wg_tally_sum_up(&s.warnings, points, &g->pool, &g->warnings);
    wg_tally_sum_up(&s.notes, points, &g->pool, &g->notes);
    if (interpolated > 0)
        wg_remark(&g->notes, &g->pool,
                  "%d of the %d points are interpolated, which their errors include; --no-interpolation solves each",
                  interpolated, points->count);
    return WGMODE_OK;
}

static wgmode_status load_modes(void *context, int point, wg_pool *pool, wg_mode_set *set, wgmode_error *error) {
    static const char *const keys[] = {"kind", "neff", "neff_error", NULL};
    gatherer *g = context;
    WG_TRY(visit(g, point, error));
    *set = (wg_mode_set){0};
    wg_signature *signature = &set->signature;
    set->modes = wg_read_modes(g->source, g->row, keys, pool, &signature->mode_count);
    if (set->modes && signature->mode_count == 0)
        return WGMODE_OK;
    wg_hdf_array lines;
    if (!set->modes || signature->mode_count > g->width ||
        !wg_hdf_read(g->source, in_solution(g, "signature_lines"), WG_HDF_ALL_ROWS, pool, &lines) ||
        lines.type != WG_HDF_DOUBLE || lines.rank != 3 || lines.shape[0] != (size_t)signature->mode_count ||
        lines.shape[1] != 2 || lines.shape[2] < 2 || lines.shape[2] > WG_MAX_BOXES + 1)
        return wg_saved_damaged(g->source_path, pool, error);
    signature->boxes = (int)lines.shape[2] - 1;
    signature->lines = (double *)lines.data;
    signature->field =
        (float *)wg_hdf_read_items(g->source, in_solution(g, "signature"), WG_HDF_ALL_ROWS, WG_HDF_FLOAT,
                                   lines.shape[0] * signature->boxes * signature->boxes * WG_BOX_VALUES, pool);
    return signature->field ? WGMODE_OK : wg_saved_damaged(g->source_path, pool, error);
}

static void put_row(gatherer *g, wg_hdf *file, const char *path, const char *units, wg_hdf_array values) {
    const wg_points *points = g->job->points;
    const wg_hdf_table_size size = {(size_t)points->count, values.rank ? (size_t)g->width : 0,
                                    values.rank ? sizeof((wgmode_mode *)NULL)->label : g->longest_error};
    if (path)
        wg_hdf_put_row(file, path, units, size, (size_t)(g->point - points->first), values);
}

/* False if it is no table. A dataset without wgmode's kind of units is the owner's own, and is passed over. */
static bool list_table(gatherer *g, const char *path, table ***end) {
    wg_hdf_array values;
    const char *units = path ? wg_hdf_read_text_attribute(g->source, path, "units", &g->source_pool) : NULL;
    if (!units)
        return path && wg_hdf_lacks_text(g->source, path, "units");
    if (!wg_hdf_read(g->source, path, g->row, &g->scratch, &values) || !WG_TAKE(&g->source_pool, **end, 1))
        return false;
    ***end = (table){NULL, path, units};
    *end = &(**end)->next;
    return true;
}

/* Every table in the group, and in the groups right below it. */
static bool list_tables(gatherer *g, const char *group, table ***end) {
    int count, inner_count;
    const char **names = wg_hdf_list(g->source, group, &g->scratch, &count);
    for (int k = 0; k < count; k++) {
        const char *path = wg_pool_print(&g->source_pool, "%s/%s", group, names[k]);
        if (list_table(g, path, end))
            continue;
        const char **inner = path ? wg_hdf_list(g->source, path, &g->scratch, &inner_count) : NULL;
        if (!inner)
            return false;
        for (int j = 0; j < inner_count; j++)
            if (!list_table(g, wg_pool_print(&g->source_pool, "%s/%s", path, inner[j]), end))
                return false;
    }
    return names || !wg_hdf_has(g->source, group);
}

static bool copy_rows(gatherer *g, wg_hdf *file) {
    table **end = &g->tables;
    const bool listed = g->tables || (list_tables(g, "/points", &end) && list_tables(g, "/modes", &end));
    g->scratch.failed |= g->source_pool.failed;
    for (const table *t = g->tables; listed && t; t = t->next) {
        wg_hdf_array values;
        if (!wg_hdf_read(g->source, t->path, g->row, &g->scratch, &values) || values.rank > 1)
            return false;
        if (values.rank == 1 && values.shape[0] > (size_t)g->width)
            values.shape[0] = (size_t)g->width;
        if (strcmp(t->path, "/modes/track") == 0)
            values = (wg_hdf_array){
                WG_HDF_INT, g->tracks + (size_t)(g->point - g->job->points->first) * g->width, 1, {(size_t)g->width}};
        put_row(g, file, t->path, t->units, values);
    }
    return listed && !g->scratch.failed;
}

/* With the first of its points. */
static bool copy_span(gatherer *g, wg_hdf *file, int *last_copied) {
    int span;
    if (!wg_read_span_of(g->source, g->row, &g->scratch, &span) || span < *last_copied)
        return false;
    if (span == *last_copied)
        return true;
    *last_copied = span;
    const char *path = wg_span_path(&g->scratch, span, "");
    return wg_hdf_copy(file, path, g->source, path);
}

static void put_parameters(gatherer *g, wg_hdf *file) {
    wgmode_parameter parameters[WGMODE_MAX_AXES];
    wg_points_values(g->job->points, g->point, parameters);
    for (int k = 0; k < g->job->points->axis_count; k++) {
        const char *name = wg_escape_name(&g->scratch, parameters[k].name);
        if (name)
            put_row(g, file, wg_pool_print(&g->scratch, "/parameters/%s", name), wg_axis_units(name),
                    (wg_hdf_array){.type = WG_HDF_DOUBLE, .data = &parameters[k].value});
    }
}

static void describe_sweep(const gatherer *g, wg_hdf *file) {
    const wg_points *points = g->job->points;
    const char *names[WGMODE_MAX_AXES];
    wg_write_provenance(file, g->job->command, g->job->input);
    wg_hdf_dataset(file, "/", "warnings", "", (wg_hdf_array){WG_HDF_TEXT, g->warnings.texts, 1, {g->warnings.count}});
    wg_hdf_dataset(file, "/", "notes", "", (wg_hdf_array){WG_HDF_TEXT, g->notes.texts, 1, {g->notes.count}});
    for (int k = 0; k < points->axis_count; k++) {
        const wgmode_axis *axis = &points->axes[k];
        names[k] = axis->name;
        wg_hdf_dataset(file, "/sweep/values", (char[]){(char)('0' + k), 0}, wg_axis_units(axis->name),
                       (wg_hdf_array){WG_HDF_DOUBLE, axis->values, 1, {axis->count}});
    }
    wg_hdf_dataset(file, "/sweep", "names", "", (wg_hdf_array){WG_HDF_TEXT, names, 1, {points->axis_count}});
    wg_hdf_text_attribute(file, "/sweep", ".", "identity", g->job->identity);
    wg_hdf_attribute(file, "/sweep", ".", "shard", (wg_hdf_array){.type = WG_HDF_INT, .data = &points->shard});
    wg_hdf_attribute(file, "/sweep", ".", "shard_count",
                     (wg_hdf_array){.type = WG_HDF_INT, .data = &points->shard_count});
    wg_hdf_attribute(file, "/sweep", ".", "first_point", (wg_hdf_array){.type = WG_HDF_INT, .data = &points->first});
}

/* /VTKHDF shows the first point that has a picture. A source's own shows the point that its attribute names.
 * False if it is damaged. */
static bool copy_picture(gatherer *g, wg_hdf *file, bool *copied) {
    const char *path = in_solution(g, "VTKHDF");
    int shown = -1;
    if (wg_hdf_has(g->source, "/VTKHDF") && !wg_hdf_read_int_attribute(g->source, "/VTKHDF", "point", &shown))
        return false;
    *copied = shown == g->point || wg_hdf_has(g->source, path);
    return path && (!*copied || wg_hdf_copy(file, "/VTKHDF", g->source, shown == g->point ? "/VTKHDF" : path));
}

static bool copy_solution(gatherer *g, wg_hdf *file, bool *has_picture) {
    const char *solution = in_solution(g, "");
    return (!wg_hdf_has(g->source, solution) || wg_hdf_copy(file, solution, g->source, solution)) &&
           (*has_picture || copy_picture(g, file, has_picture));
}

static wgmode_status fill(wg_hdf *file, const void *content, wgmode_error *error) {
    gatherer *g = *(gatherer *const *)content;
    const wg_points *points = g->job->points;
    bool has_picture = false;
    int last_span = -1;
    describe_sweep(g, file);
    for (int point = points->first; point < points->first + points->count && !wg_hdf_has_failed(file); point++) {
        WG_TRY(visit(g, point, error));
        put_parameters(g, file);
        if (!copy_rows(g, file) || !(g->interpolated[point - points->first] ? copy_span(g, file, &last_span)
                                                                            : copy_solution(g, file, &has_picture)))
            return damaged(g, error);
    }
    return WGMODE_OK;
}

static wgmode_status gather(gatherer *g, const char *output, wg_hdf **reader, wgmode_error *error) {
    const wg_points *points = g->job->points;
    const unsigned long before = wg_shortages();
    WG_TRY(wg_unless_short(before, survey(g, error), error));
    const wg_track_source source = {points, g->width, g->interpolated, load_modes, g};
    WG_TRY(wg_unless_short(before, wg_track_modes(&source, &g->pool, &g->tracks, &g->notes, error), error));
    return wg_hdf_save_large(output, g->job->workshop, fill, &g, reader, error);
}

wgmode_status wg_gather(const wg_gathering *gathering, const char *output, wgmode_saved **saved, wgmode_error *error) {
    gatherer g = {.job = gathering, .width = 1};
    wg_hdf *reader = NULL;
    wgmode_status status = gather(&g, output, &reader, error);
    wg_hdf_close(g.source);
    wg_pool_release(&g.source_pool);
    wg_pool_release(&g.scratch);
    wg_pool_release(&g.pool);
    if (status == WGMODE_OK)
        return wg_saved_adopt(reader, output, saved, error);
    wg_hdf_close(reader);
    return status;
}
