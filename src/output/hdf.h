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
    WG_HDF_TEXT,    /* a pointer to UTF-8 for each item */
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

typedef wgmode_status wg_hdf_filler(wg_hdf *file, const void *content, wgmode_error *error);

/* Lets `fill` write a new file, which then replaces `path` whole. Threads may call this at once. */
wgmode_status wg_hdf_save(const char *path, wg_hdf_filler *fill, const void *content, wgmode_error *error);

#endif
