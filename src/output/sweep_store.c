/* A sweep in progress. Each finished point is a small result file, POINT.solved or POINT.failed, that appears whole in
 * the folder OUTPUT.CODE.parts. The code stands for the sweep and the shard, so different sweeps never meet. */
#include "output/sweep_store.h"

#include "base/error.h"
#include "base/shortage.h"
#include "base/sized.h"
#include "mesh/geo/script.h"
#include "output/folder.h"
#include "output/gather.h"
#include "output/point_file.h"
#include "output/saved.h"

#include <dirent.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* FNV-1a */
static uint64_t mix(uint64_t hash, const void *bytes, size_t count) {
    for (size_t k = 0; k < count; k++)
        hash = (hash ^ ((const unsigned char *)bytes)[k]) * UINT64_C(0x100000001b3);
    return hash;
}

static uint64_t mix_text(uint64_t hash, const char *text) {
    return mix(hash, text, strlen(text) + 1);
}

static uint64_t identify(const wgmode_sweep_options *options) {
    uint64_t hash = mix_text(UINT64_C(0xcbf29ce484222325), wgmode_version());
    hash = mix_text(mix_text(hash, options->identity ? options->identity : ""), options->pictures ? "pictures" : "");
    for (const wgmode_axis *axis = options->axes; axis < options->axes + options->axis_count; axis++)
        hash = mix(mix_text(hash, axis->name), axis->values, (size_t)axis->count * sizeof *axis->values);
    return hash;
}

const char *wg_sweep_part_path(const wgmode_sweep *sweep, int point, const char *ending, wg_pool *pool) {
    return wg_pool_print(pool, "%s/%d.%s", sweep->folder, sweep->points.first + point, ending);
}

static wgmode_status make_temporary_folder(wgmode_sweep *sweep, wgmode_error *error) {
    const char *parent = getenv("TMPDIR");
    char *folder = wg_pool_print(&sweep->pool, "%s/wgmode-XXXXXX", parent && parent[0] ? parent : "/tmp");
    if (!folder)
        return WG_NO_MEMORY(error);
    if (!mkdtemp(folder))
        return WG_FAIL(error, WGMODE_CANNOT_WRITE,
                       "cannot create %s for the sweep's points; set TMPDIR to a writable folder", folder);
    sweep->folder = folder;
    sweep->output = wg_pool_print(&sweep->pool, "%s/sweep.hdf", folder);
    return WGMODE_OK;
}

/* Takes over what is solved in the output, if that is of this very sweep. */
static void resume_output(wgmode_sweep *sweep) {
    wgmode_saved *saved;
    const wgmode_status status = wgmode_saved_open(sweep->output, &saved, NULL);
    sweep->pool.failed |= status == WGMODE_NO_MEMORY;
    if (status != WGMODE_OK)
        return;
    if (saved->identity && strcmp(saved->identity, sweep->identity) == 0 &&
        saved->points.shard == sweep->points.shard && saved->points.shard_count == sweep->points.shard_count &&
        wg_sweep_adopt_spans(sweep, saved->file, 0) && WG_TAKE(&sweep->pool, sweep->in_output, sweep->points.count))
        for (int point = 0; point < sweep->points.count; point++) {
            wg_pool pool = {0};
            sweep->in_output[point] = wg_sweep_is_interpolated(sweep, point) ||
                                      wg_hdf_has(saved->file, wg_solution_path(&pool, sweep->points.first + point, ""));
            wg_pool_release(&pool);
        }
    wgmode_saved_free(saved);
}

/* The folder of another sweep with the same output, or null. */
static const char *other_folder(wgmode_sweep *sweep) {
    const char *slash = strrchr(sweep->folder, '/'), *own = slash ? slash + 1 : sweep->folder, *found = NULL;
    const char *parent = wg_pool_print(&sweep->pool, "%.*s.", (int)(own - sweep->folder), sweep->folder);
    const size_t stem = strlen(own) - strlen("01234567.parts");
    DIR *listing = parent ? opendir(parent) : NULL;
    for (const struct dirent *entry; listing && !found && (entry = readdir(listing));)
        if (strlen(entry->d_name) == strlen(own) && strncmp(entry->d_name, own, stem) == 0 &&
            strcmp(entry->d_name + stem + 8, ".parts") == 0 && strcmp(entry->d_name, own) != 0)
            found = wg_pool_print(&sweep->pool, "%s", entry->d_name);
    if (listing)
        closedir(listing);
    return found;
}

static wgmode_status resume(wgmode_sweep *sweep, wgmode_error *error) {
    wg_folder_clear(sweep->folder, "", ".tmp");
    resume_output(sweep);
    wg_sweep_resume_spans(sweep);
    if (sweep->in_output || wg_folder_holds(sweep->folder, ".solved"))
        return WGMODE_OK;
    const char *other = other_folder(sweep);
    if (!other && access(sweep->output, F_OK) != 0)
        return WGMODE_OK;
    return WG_FAIL(error, WGMODE_BAD_INPUT,
                   "cannot resume: %s is not from this sweep. The input, an option or the version of wgmode differs. "
                   "Repeat the command as it was, or leave out --resume to start afresh",
                   other ? other : sweep->output);
}

static wgmode_status open_sweep(const wgmode_sweep_options *options, wgmode_sweep *sweep, wgmode_error *error) {
    wg_pool *pool = &sweep->pool;
    WG_TRY(wg_points_create(options->axes, options->axis_count, options->shard, options->shard_count, pool,
                            &sweep->points, error));
    wg_sweep_prepare_spans(sweep);
    uint64_t imports = 0;
    if (options->input && wg_is_script(options->input))
        WG_TRY(wg_script_hash_imports(options->input, &imports, error));
    const uint64_t hash = identify(options) + imports;
    sweep->identity = wg_pool_print(pool, "%016" PRIx64, hash);
    sweep->input = wg_pool_print(pool, "%s", options->input ? options->input : "");
    sweep->command = wg_pool_print(pool, "%s", options->command ? options->command : "");
    sweep->pictures = options->pictures;
    sweep->is_temporary = !options->output;
    if (sweep->is_temporary && options->resume)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "a sweep without an output keeps nothing to resume from");
    if (sweep->is_temporary)
        return make_temporary_folder(sweep, error);
    WG_TRY(wgmode_check_writable(options->output, error));
    const char *shard = wg_pool_print(pool, "%d/%d", options->shard, options->shard_count);
    const char *folder =
        wg_pool_print(pool, "%s.%08" PRIx32 ".parts", options->output, (uint32_t)mix_text(hash, shard ? shard : ""));
    sweep->output = wg_pool_print(pool, "%s", options->output);
    if (pool->failed)
        return WG_NO_MEMORY(error);
    WG_TRY(wg_folder_claim(folder, options->waiting, &sweep->lock, error));
    sweep->folder = folder;
    if (options->resume)
        return resume(sweep, error);
    wg_folder_clear(folder, "", "");
    return WGMODE_OK;
}

wgmode_status wgmode_sweep_open(const wgmode_sweep_options *options, wgmode_sweep **sweep, wgmode_error *error) {
    if (sweep)
        *sweep = NULL;
    if (!options || !sweep)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "wgmode_sweep_open needs options from WGMODE_SWEEP_OPTIONS_INIT and a place for the sweep");
    wgmode_sweep_options whole = WGMODE_SWEEP_OPTIONS_INIT;
    WG_TRY(wg_read_sized(options, offsetof(wgmode_sweep_options, shard), "WGMODE_SWEEP_OPTIONS_INIT", &whole, error));
    wgmode_sweep *opened = malloc(sizeof *opened);
    if (!opened)
        return WG_NO_MEMORY(error);
    *opened = (wgmode_sweep){.lock = -1, .lowest_pictured = INT_MAX};
    const unsigned long before = wg_shortages();
    wgmode_status status = wg_unless_short(before, open_sweep(&whole, opened, error), error);
    if (status == WGMODE_OK)
        wg_sweep_find_stretches(opened, whole.resume);
    if (status == WGMODE_OK && opened->pool.failed)
        status = WG_NO_MEMORY(error);
    if (status == WGMODE_OK)
        *sweep = opened;
    else
        wgmode_sweep_free(opened);
    return status;
}

void wgmode_sweep_free(wgmode_sweep *sweep) {
    if (!sweep)
        return;
    if (sweep->folder && (sweep->is_finished || sweep->is_temporary || !wg_folder_holds(sweep->folder, ".solved")))
        wg_folder_remove(sweep->folder);
    if (sweep->lock >= 0)
        close(sweep->lock);
    wg_sweep_release_spans(sweep);
    wg_pool_release(&sweep->pool);
    free(sweep);
}

int wgmode_sweep_point_count(const wgmode_sweep *sweep) {
    return sweep->points.count;
}

static bool in_range(const wgmode_sweep *sweep, int point) {
    return sweep && point >= 0 && point < sweep->points.count;
}

bool wgmode_sweep_parameters(const wgmode_sweep *sweep, int point, wgmode_parameter *parameters) {
    if (!in_range(sweep, point))
        return false;
    wg_points_values(&sweep->points, sweep->points.first + point, parameters);
    return true;
}

static wg_point_place locate(const void *context, int number, wg_pool *pool) {
    const wgmode_sweep *sweep = context;
    const int point = number - sweep->points.first;
    if (wg_sweep_is_in_output(sweep, point) && sweep->spans && sweep->spans[point] != WG_IN_NO_SPAN)
        return (wg_point_place){sweep->output, point};
    if (wg_sweep_is_interpolated(sweep, point)) {
        const int first = sweep->spans[point] - 1;
        return (wg_point_place){wg_sweep_part_path(sweep, first, "span", pool), point - first};
    }
    const char *solved = wg_sweep_part_path(sweep, point, "solved", pool);
    if (!solved || access(solved, F_OK) == 0)
        return (wg_point_place){solved, 0};
    if (wg_sweep_is_in_output(sweep, point))
        return (wg_point_place){sweep->output, point};
    return (wg_point_place){wg_sweep_part_path(sweep, point, "failed", pool), 0};
}

bool wgmode_sweep_is_solved(const wgmode_sweep *sweep, int point) {
    if (!in_range(sweep, point))
        return false;
    if (wg_sweep_is_interpolated(sweep, point) || wg_sweep_is_in_output(sweep, point))
        return true;
    wg_pool pool = {0};
    const char *path = wg_sweep_part_path(sweep, point, "solved", &pool);
    bool solved = (path && access(path, F_OK) == 0);
    wg_pool_release(&pool);
    return solved;
}

wgmode_status wgmode_sweep_keep(wgmode_sweep *sweep, int point, const wgmode_result *result, const char *failure,
                                wgmode_error *error) {
    if (!in_range(sweep, point) || (!result && !(failure && failure[0])))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "wgmode_sweep_keep needs a point of the sweep, and a result or a reason");
    if (sweep->spans && sweep->spans[point] != WG_IN_NO_SPAN)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT,
                       "point %d is interpolated, or others are from it: keep only what wgmode_sweep_is_solved denies",
                       point);
    wg_point_file content = {.point = sweep->points.first + point,
                             .result = result,
                             .failure = failure,
                             .with_fields = !sweep->is_temporary};
    /* The output shows the first point that is solved, which is the lowest of some process. */
    if (result && content.with_fields && point <= sweep->lowest_pictured) {
        sweep->lowest_pictured = point;
        content.picture = WG_PICTURE_AT_ROOT;
    }
    if (sweep->pictures)
        content.picture = WG_PICTURE_IN_SOLUTION;
    wg_pool pool = {0};
    const char *path = wg_sweep_part_path(sweep, point, result ? "solved" : "failed", &pool);
    wgmode_status status = path ? wg_point_file_save(&content, path, error) : WG_NO_MEMORY(error);
    wg_pool_release(&pool);
    return status;
}

wgmode_status wgmode_sweep_finish(wgmode_sweep *sweep, wgmode_saved **saved, wgmode_error *error) {
    if (!sweep || !saved)
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "wgmode_sweep_finish needs a sweep and a place for the handle");
    *saved = NULL;
    const wg_gathering gathering = {&sweep->points, sweep->identity, sweep->input, sweep->command,
                                    locate,         sweep,           sweep->folder};
    WG_TRY(wg_gather(&gathering, sweep->output, saved, error));
    sweep->is_finished = true;
    return WGMODE_OK;
}
