/* It holds one point at a time, in three passes: to size the tables, to track the modes, and to copy. */
#include "output/gather.h"

#include "base/error.h"
#include "base/shortage.h"
#include "output/result_file.h"
#include "output/saved.h"
#include "output/tally.h"
#include "sweep/tracks.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    const wg_gathering *job;
    wg_pool pool;
    wg_pool scratch; /* for the point in hand */
    wg_hdf *source;
    char source_path[PATH_MAX];
    int point, row;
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

/* False if they are damaged. A point that failed has none. */
static bool tally_remarks(gatherer *g, const char *name, wg_tally *tally) {
    int count;
    const char *path = in_solution(g, name);
    const char *const *texts = wg_hdf_read_list(g->source, path, WG_HDF_TEXT, &g->scratch, &count);
    for (int k = 0; k < count; k++)
        wg_tally_add(tally, &g->pool, texts[k], g->point);
    return texts || (path && !wg_hdf_has(g->source, path));
}

static wgmode_status survey(gatherer *g, wgmode_error *error) {
    const wg_points *points = g->job->points;
    wg_tally warnings = {0}, notes = {0};
    for (int point = points->first; point < points->first + points->count; point++) {
        WG_TRY(visit(g, point, error));
        const int *count = wg_hdf_read_items(g->source, "/points/mode_count", g->row, WG_HDF_INT, 1, &g->scratch);
        const char *const *why = wg_hdf_read_items(g->source, "/points/error", g->row, WG_HDF_TEXT, 1, &g->scratch);
        if (!count || !why || !tally_remarks(g, "warnings", &warnings) || !tally_remarks(g, "notes", &notes) ||
            (*count > 0 &&
             !wg_hdf_read_items(g->source, "/modes/neff", g->row, WG_HDF_COMPLEX, (size_t)*count, &g->scratch)))
            return damaged(g, error);
        g->width = *count > g->width ? *count : g->width;
        g->longest_error = strlen(*why) > g->longest_error ? strlen(*why) : g->longest_error;
    }
    wg_tally_sum_up(&warnings, points, &g->pool, &g->warnings);
    wg_tally_sum_up(&notes, points, &g->pool, &g->notes);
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
static bool copy_row(gatherer *g, wg_hdf *file, const char *path) {
    wg_hdf_array values;
    const char *units = wg_hdf_read_text_attribute(g->source, path, "units", &g->scratch);
    if (!units)
        return wg_hdf_lacks_text(g->source, path, "units");
    if (!wg_hdf_read(g->source, path, g->row, &g->scratch, &values) || values.rank > 1)
        return false;
    if (values.rank == 1 && values.shape[0] > (size_t)g->width)
        values.shape[0] = (size_t)g->width;
    if (strcmp(path, "/modes/track") == 0)
        values = (wg_hdf_array){
            WG_HDF_INT, g->tracks + (size_t)(g->point - g->job->points->first) * g->width, 1, {(size_t)g->width}};
    put_row(g, file, path, units, values);
    return true;
}

/* Every table in the group, and in the groups right below it. */
static bool copy_rows(gatherer *g, wg_hdf *file, const char *group) {
    int count, inner_count;
    const char **names = wg_hdf_list(g->source, group, &g->scratch, &count);
    for (int k = 0; k < count; k++) {
        const char *path = wg_pool_print(&g->scratch, "%s/%s", group, names[k]);
        if (copy_row(g, file, path))
            continue;
        const char **inner = wg_hdf_list(g->source, path, &g->scratch, &inner_count);
        if (!inner)
            return false;
        for (int j = 0; j < inner_count; j++)
            if (!copy_row(g, file, wg_pool_print(&g->scratch, "%s/%s", path, inner[j])))
                return false;
    }
    return !g->scratch.failed && (names || !wg_hdf_has(g->source, group));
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

static wgmode_status fill(wg_hdf *file, const void *content, wgmode_error *error) {
    gatherer *g = *(gatherer *const *)content;
    const wg_points *points = g->job->points;
    bool has_picture = false;
    describe_sweep(g, file);
    for (int point = points->first; point < points->first + points->count && !wg_hdf_has_failed(file); point++) {
        WG_TRY(visit(g, point, error));
        put_parameters(g, file);
        const char *solution = in_solution(g, "");
        if (!copy_rows(g, file, "/points") || !copy_rows(g, file, "/modes") ||
            (wg_hdf_has(g->source, solution) && !wg_hdf_copy(file, solution, g->source, solution)) ||
            (!has_picture && !copy_picture(g, file, &has_picture)))
            return damaged(g, error);
    }
    return WGMODE_OK;
}

static wgmode_status gather(gatherer *g, const char *output, wg_hdf **reader, wgmode_error *error) {
    const wg_points *points = g->job->points;
    const unsigned long before = wg_shortages();
    WG_TRY(wg_unless_short(before, survey(g, error), error));
    const wg_track_source source = {points, g->width, load_modes, g};
    WG_TRY(wg_unless_short(before, wg_track_modes(&source, &g->pool, &g->tracks, &g->notes, error), error));
    return wg_hdf_save_large(output, g->job->workshop, fill, &g, reader, error);
}

wgmode_status wg_gather(const wg_gathering *gathering, const char *output, wgmode_saved **saved, wgmode_error *error) {
    gatherer g = {.job = gathering, .width = 1};
    wg_hdf *reader = NULL;
    wgmode_status status = gather(&g, output, &reader, error);
    wg_hdf_close(g.source);
    wg_pool_release(&g.scratch);
    wg_pool_release(&g.pool);
    if (status == WGMODE_OK)
        return wg_saved_adopt(reader, output, saved, error);
    wg_hdf_close(reader);
    return status;
}
