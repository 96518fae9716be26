/* Writing an HDF5 file by paths. A failure is remembered and reported once, at the end. */
#ifndef WG_OUTPUT_HDF_H
#define WG_OUTPUT_HDF_H

#include "wgmode.h"

typedef struct wg_hdf wg_hdf;

typedef enum {
    WG_HDF_UINT8,
    WG_HDF_INT,
    WG_HDF_INT64,
    WG_HDF_FLOAT,
    WG_HDF_DOUBLE,
    WG_HDF_COMPLEX, /* two doubles, stored as h5py does: a compound of r and i */
    WG_HDF_TEXT,    /* a pointer to UTF-8 for each item, stored at the length of the longest */
    WG_HDF_WORD     /* one ASCII string itself, stored at its fixed length */
} wg_hdf_type;

enum { WG_HDF_MAX_RANK = 4 };

typedef struct {
    wg_hdf_type type;
    const void *data;
    int rank; /* 0 for a scalar */
    size_t shape[WG_HDF_MAX_RANK];
} wg_hdf_array;

/* Each creates the groups on the way to its path. */
void wg_hdf_group(wg_hdf *file, const char *path);
void wg_hdf_dataset(wg_hdf *file, const char *group, const char *name, const char *units, wg_hdf_array array);

/* `name` in `group` must exist; "." is the group itself. */
void wg_hdf_attribute(wg_hdf *file, const char *group, const char *name, const char *key, wg_hdf_array value);
void wg_hdf_text_attribute(wg_hdf *file, const char *group, const char *name, const char *key, const char *text);

/* Lets a long writer stop early. */
bool wg_hdf_has_failed(const wg_hdf *file);

typedef wgmode_status wg_hdf_filler(wg_hdf *file, const void *content, wgmode_error *error);

/* Lets `fill` write a new file, which then replaces `path` whole. Threads may call this at once. */
wgmode_status wg_hdf_save(const char *path, wg_hdf_filler *fill, const void *content, wgmode_error *error);

/* As wg_hdf_save, for a file too large for memory.
 * `reader` has that very file open, even if another run replaces it at once. Close it also after a failure. */
wgmode_status wg_hdf_save_large(const char *path, const char *workshop, wg_hdf_filler *fill, const void *content,
                                wg_hdf **reader, wgmode_error *error);

typedef struct {
    size_t rows, width;
    size_t text_bytes; /* of the longest text that it will hold */
} wg_hdf_table_size;

/* Sets one row of a table of shape (rows) or, unless `width` is 0, (rows, width), which the first use creates.
 * What is never set reads as NaN, -1 or empty text. Only for wg_hdf_save_large, and fastest in rising order. */
void wg_hdf_put_row(wg_hdf *file, const char *path, const char *units, wg_hdf_table_size size, size_t row,
                    wg_hdf_array values);
/* Copies a group, with all in it, from a file that is open for reading. False if that is damaged. */
bool wg_hdf_copy(wg_hdf *file, const char *path, const wg_hdf *source, const char *source_path);
void wg_hdf_move(wg_hdf *file, const char *from, const char *to);

#endif
