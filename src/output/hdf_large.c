/* Files that are written straight to disk, and the tables and copies that they are made of. */
#include "output/hdf_handle.h"

#include "base/error.h"
#include "base/shortage.h"
#include "output/hdf_read.h"
#include "output/replace.h"

#include <errno.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

enum { CACHE_BYTES = 128 << 10 };

hid_t wg_hdf_disk_access(void) {
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5AC_cache_config_t cache = {.version = H5AC__CURR_CACHE_CONFIG_VERSION};
    H5Pget_mdc_config(access, &cache);
    cache.set_initial_size = true;
    cache.initial_size = cache.min_size = cache.max_size = CACHE_BYTES;
    H5Pset_mdc_config(access, &cache);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
    H5Pset_file_locking(access, false, true);
#endif
    return access;
}

/* The group that holds what the absolute path names. */
static hid_t use_parent(wg_hdf *file, const char *path) {
    return wg_hdf_use_group(file, path, (size_t)(strrchr(path, '/') - path));
}

static hid_t create_table(wg_hdf *file, const char *path, const char *units, wg_hdf_type kind, wg_hdf_table_size size) {
    static const int64_t all_bits = -1; /* -1 in an integer of any size */
    static const double nothing[2] = {NAN, NAN};
    static const float no_float = NAN;
    const hsize_t shape[2] = {size.rows, size.width ? size.width : 1};
    hid_t type = wg_hdf_create_type(file, kind, size.text_bytes);
    hid_t space = H5Screate_simple(size.width ? 2 : 1, shape, NULL);
    const bool compact = wg_hdf_is_compact(shape[0] * shape[1] * H5Tget_size(type));
    hid_t options = H5Pcopy(compact ? file->compact_options : file->contiguous_options);
    wg_hdf_checked(file, H5Pset_fill_time(options, H5D_FILL_TIME_ALLOC));
    if (kind == WG_HDF_INT || kind == WG_HDF_INT64)
        wg_hdf_checked(file, H5Pset_fill_value(options, type, &all_bits));
    else if (kind != WG_HDF_TEXT)
        wg_hdf_checked(file,
                       H5Pset_fill_value(options, type, kind == WG_HDF_FLOAT ? (const void *)&no_float : nothing));
    hid_t table = H5Dcreate2(use_parent(file, path), path, type, space, file->link_options, options, H5P_DEFAULT);
    wg_hdf_attach(file, table, "units", (wg_hdf_array){.type = WG_HDF_TEXT, .data = &units});
    H5Pclose(options);
    H5Sclose(space);
    H5Tclose(type);
    return wg_hdf_checked(file, wg_hdf_add_table(file, path, table) ? table : H5I_INVALID_HID);
}

void wg_hdf_put_row(wg_hdf *file, const char *path, const char *units, wg_hdf_table_size size, size_t row,
                    wg_hdf_array values) {
    if (file->failed)
        return;
    const hsize_t start[2] = {row, 0}, count[2] = {1, size.width ? values.shape[0] : 1};
    hid_t table = wg_hdf_find_table(file, path);
    if (table < 0)
        table = create_table(file, path, units, values.type, size);
    if (count[1] == 0)
        return;
    wg_hdf_stored given = wg_hdf_store(file, &values);
    hid_t place = H5Dget_space(table);
    wg_hdf_checked(file, H5Sselect_hyperslab(place, H5S_SELECT_SET, start, NULL, count, NULL));
    if (!file->failed)
        wg_hdf_checked(file, H5Dwrite(table, given.type, given.space, place, H5P_DEFAULT, given.data));
    H5Sclose(place);
    wg_hdf_discard(&given);
}

static void seal_tables(wg_hdf *file) {
    for (const wg_hdf_table *table = file->tables; table && !file->failed; table = table->next) {
        const size_t bytes = H5Dget_storage_size(table->id);
        if (bytes > 0 && !wg_hdf_is_compact(bytes))
            wg_hdf_seal_written(file, table->id);
    }
}

bool wg_hdf_copy(wg_hdf *file, const char *path, const wg_hdf *source, const char *source_path) {
    if (!path || !wg_hdf_is_whole(source, source_path))
        return false;
    if (!file->failed)
        wg_hdf_checked(file,
                       H5Ocopy(source->id, source_path, use_parent(file, path), path, H5P_DEFAULT, file->link_options));
    return true;
}

void wg_hdf_move(wg_hdf *file, const char *from, const char *to) {
    wg_hdf_forget_group(file);
    if (!file->failed)
        wg_hdf_checked(file, H5Lmove(file->id, from, file->id, to, file->link_options, H5P_DEFAULT));
}

typedef struct {
    const char *path;
    wg_hdf_filler *fill;
    const void *content;
    wg_hdf **reader;
} job;

static wgmode_status write_draft(int draft, void *context, wgmode_error *error) {
    const job *work = context;
    const unsigned long before = wg_shortages();
    wg_hdf file = wg_hdf_prepare();
    hid_t access = wg_hdf_disk_access();
    wg_hdf_checked(&file, wg_hdf_use_descriptor(access, draft, &file.disk_failure));
    if (!file.failed)
        file.id = wg_hdf_checked(&file, wg_hdf_create_file(work->path, access));
    H5Pclose(access);
    const wgmode_status status = file.failed ? WGMODE_OK : work->fill(&file, work->content, error);
    seal_tables(&file);
    wg_hdf_release(&file);
    WG_TRY(wg_unless_short(before, status, error));
    *work->reader = file.failed ? NULL : wg_hdf_open_through(work->path, draft);
    WG_TRY(wg_unless_short(before, WGMODE_OK, error));
    return *work->reader ? WGMODE_OK : wg_cannot_write(work->path, file.disk_failure ? file.disk_failure : EIO, error);
}

wgmode_status wg_hdf_save_large(const char *path, const char *workshop, wg_hdf_filler *fill, const void *content,
                                wg_hdf **reader, wgmode_error *error) {
    wg_hdf_enter();
    wgmode_status status = wg_replace_through(path, workshop, write_draft, &(job){path, fill, content, reader}, error);
    wg_hdf_leave();
    return status;
}
