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

/* For all types but text. */
static const void *padding_of(wg_hdf_type kind) {
    static const int64_t all_bits = -1; /* -1 in an integer of any size */
    static const double nothing[2] = {NAN, NAN};
    static const float no_float = NAN;
    if (kind == WG_HDF_INT || kind == WG_HDF_INT64)
        return &all_bits;
    return kind == WG_HDF_FLOAT ? (const void *)&no_float : nothing;
}

static wg_hdf_table *create_table(wg_hdf *file, const char *path, const char *units, wg_hdf_type kind,
                                  wg_hdf_table_size size) {
    const hsize_t shape[2] = {size.rows, size.width ? size.width : 1};
    hid_t type = wg_hdf_create_type(file, kind, size.text_bytes);
    hid_t space = H5Screate_simple(size.width ? 2 : 1, shape, NULL);
    const bool compact = wg_hdf_is_compact(shape[0] * shape[1] * H5Tget_size(type));
    hid_t options = H5Pcopy(compact ? file->compact_options : file->contiguous_options);
    wg_hdf_checked(file, H5Pset_fill_time(options, H5D_FILL_TIME_ALLOC));
    if (kind != WG_HDF_TEXT)
        wg_hdf_checked(file, H5Pset_fill_value(options, type, padding_of(kind)));
    hid_t table = H5Dcreate2(use_parent(file, path), path, type, space, file->link_options, options, H5P_DEFAULT);
    wg_hdf_attach(file, table, "units", (wg_hdf_array){.type = WG_HDF_TEXT, .data = &units});
    H5Pclose(options);
    H5Sclose(space);
    H5Tclose(type);
    return wg_hdf_add_table(file, path, wg_hdf_checked(file, table));
}

static void flush_block(wg_hdf *file, wg_hdf_table *table) {
    const hsize_t start[2] = {table->first_row, 0}, count[2] = {table->block.shape[0], table->block.shape[1]};
    if (count[0] == 0)
        return;
    hid_t type = wg_hdf_create_type(file, table->block.type, table->text_bytes);
    hid_t room = H5Screate_simple(2, count, NULL), place = H5Dget_space(table->id);
    wg_hdf_checked(file, H5Sselect_hyperslab(place, H5S_SELECT_SET, start, NULL, count, NULL));
    if (!file->failed)
        wg_hdf_checked(file, H5Dwrite(table->id, type, room, place, H5P_DEFAULT, table->block.data));
    H5Sclose(place);
    H5Sclose(room);
    H5Tclose(type);
    table->block.shape[0] = 0;
}

/* Room for the row at the end of the block, or null. */
static char *add_row(wg_hdf *file, wg_hdf_table *table, size_t row, wg_hdf_type type, size_t width, size_t item_size) {
    wg_hdf_array *block = &table->block;
    const size_t capacity = wg_hdf_block_rows(width);
    if (!block->data || row != table->first_row + block->shape[0] || block->shape[0] == capacity ||
        type != block->type || width != block->shape[1]) {
        flush_block(file, table);
        wg_pool_release(&table->pool);
        *block = (wg_hdf_array){type, wg_pool_take(&table->pool, capacity * width, item_size), 2, {0, width}};
        table->first_row = row;
        table->text_bytes = item_size;
    }
    return block->data ? (char *)block->data + block->shape[0]++ * width * item_size : NULL;
}

void wg_hdf_put_row(wg_hdf *file, const char *path, const char *units, wg_hdf_table_size size, size_t row,
                    wg_hdf_array values) {
    if (file->failed)
        return;
    wg_hdf_table *table = wg_hdf_find_table(file, path);
    if (!table)
        table = create_table(file, path, units, values.type, size);
    const bool is_text = values.type == WG_HDF_TEXT;
    const size_t width = size.width ? size.width : 1, given = size.width ? values.shape[0] : 1;
    const size_t item_size = !is_text ? wg_hdf_item_size(values.type) : size.text_bytes ? size.text_bytes : 1;
    char *item = table ? add_row(file, table, row, values.type, width, item_size) : NULL;
    file->failed |= !item;
    for (size_t k = 0; item && k < width; k++, item += item_size) {
        const char *text = is_text && k < given ? ((const char *const *)values.data)[k] : "";
        if (is_text)
            memcpy(item, text, strnlen(text, item_size));
        else
            memcpy(item, k < given ? (const char *)values.data + k * item_size : padding_of(values.type), item_size);
    }
}

static void seal_tables(wg_hdf *file) {
    for (wg_hdf_table *table = file->tables; table && !file->failed; table = table->next) {
        flush_block(file, table);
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
