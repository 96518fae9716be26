/* What the files that call HDF5 itself have in common. */
#ifndef WG_OUTPUT_HDF_HANDLE_H
#define WG_OUTPUT_HDF_HANDLE_H

#include "base/pool.h"
#include "output/hdf.h"

#include <hdf5.h>

#if !H5_VERSION_GE(1, 10, 2)
#error "HDF5 1.10.2 or later is needed, to ask for the file layout of 1.8"
#endif

/* A dataset that is written, or read, row by row. It stays open as long as its file. */
typedef struct wg_hdf_table {
    struct wg_hdf_table *next;
    const char *path;
    hid_t id;
    /* A call of HDF5 costs as much as hundreds of rows, so they pass through a block. */
    wg_pool pool;
    wg_hdf_array block; /* its first axis counts the rows that it holds */
    size_t first_row;
    size_t text_bytes; /* for writing: the block's texts are padded to this length, and not pointed to */
} wg_hdf_table;

static inline size_t wg_hdf_block_rows(size_t items_in_row) {
    return 1024 / (items_in_row + 2) + 1;
}

/* In memory. */
size_t wg_hdf_item_size(wg_hdf_type type);

struct wg_hdf {
    hid_t id;
    hid_t group_access, dataset_access; /* these follow no link to another file */
    wg_pool pool;
    wg_hdf_table *tables;
    /* Only for writing: */
    hid_t link_options, group_options, compact_options, contiguous_options;
    hid_t group; /* the last one used, if group_path is not null */
    char *group_path;
    bool failed;
    int disk_failure; /* an errno, or 0 */
};

/* Between these, which may be nested, no other thread is in HDF5 and it prints no errors. */
void wg_hdf_enter(void);
void wg_hdf_leave(void);

/* HDF5 returns a negative identifier or status on failure, and fails again when it is handed that identifier. */
static inline hid_t wg_hdf_checked(wg_hdf *file, hid_t outcome) {
    if (outcome < 0 || file->disk_failure)
        file->failed = true;
    return outcome;
}

/* A handle for reading, all but its `id`. */
wg_hdf wg_hdf_prepare_reading(void);
void wg_hdf_release_reading(wg_hdf *file);
/* The table, or null if it has not been added. */
wg_hdf_table *wg_hdf_find_table(const wg_hdf *file, const char *path);
/* Takes over the dataset; without memory it closes it and returns null. */
wg_hdf_table *wg_hdf_add_table(wg_hdf *file, const char *path, hid_t dataset);

/* A handle for writing, all but its `id`. */
wg_hdf wg_hdf_prepare(void);
void wg_hdf_release(wg_hdf *file);
/* Makes `access` write the layout of HDF5 1.8, the first whose metadata carry checksums. */
herr_t wg_hdf_choose_layout(hid_t access);
hid_t wg_hdf_create_file(const char *name, hid_t access);
/* Creates the groups on the way. The handle keeps the group; do not close it. */
hid_t wg_hdf_use_group(wg_hdf *file, const char *path, size_t length);
void wg_hdf_forget_group(wg_hdf *file);
/* `text_bytes` is the length of each item of a text. */
hid_t wg_hdf_create_type(wg_hdf *file, wg_hdf_type kind, size_t text_bytes);
void wg_hdf_attach(wg_hdf *file, hid_t object, const char *key, wg_hdf_array value);

/* A small dataset lies in its own header, under HDF5's checksum. A larger one carries the attribute crc32. */
static inline bool wg_hdf_is_compact(size_t bytes) {
    return bytes > 0 && bytes <= 8192;
}
void wg_hdf_seal(wg_hdf *file, hid_t dataset, const void *data, size_t bytes);
/* The same for data that are in the file already. */
void wg_hdf_seal_written(wg_hdf *file, hid_t dataset);
/* Whether the data lie in this file, need no plugin, and match their crc32 if they have one. */
bool wg_hdf_is_sound(const wg_hdf *file, hid_t dataset);

/* Access to a file on disk, with no locks, which many cluster file systems lack, and a cache that does not grow. */
hid_t wg_hdf_disk_access(void);
/* Makes `access` use a copy of the descriptor, whatever the file's name. The errno of the first write that fails goes
 * to `failure`, which is null for reading. */
herr_t wg_hdf_use_descriptor(hid_t access, int descriptor, int *failure);
/* As wg_hdf_open; through the descriptor, unless that is negative. */
wg_hdf *wg_hdf_open_through(const char *path, int descriptor);

#endif
