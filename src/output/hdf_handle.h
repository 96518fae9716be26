/* What the files that call HDF5 itself have in common. */
#ifndef WG_OUTPUT_HDF_HANDLE_H
#define WG_OUTPUT_HDF_HANDLE_H

#include "output/hdf.h"

#include <hdf5.h>

struct wg_hdf {
    hid_t id;
    hid_t link_options, dataset_options;
    bool failed;
};

/* Between these, which may be nested, no other thread is in HDF5 and it prints no errors. */
void wg_hdf_enter(void);
void wg_hdf_leave(void);

/* HDF5 returns a negative identifier or status on failure, and fails again when it is handed that identifier. */
static inline hid_t wg_hdf_checked(wg_hdf *file, hid_t outcome) {
    if (outcome < 0)
        file->failed = true;
    return outcome;
}

/* A handle for writing, all but its `id`. */
wg_hdf wg_hdf_prepare(void);
void wg_hdf_release(wg_hdf *file);
hid_t wg_hdf_create_type(wg_hdf *file, const wg_hdf_array *array);
/* Access to a file on disk, with no locks, which many cluster file systems lack, and a cache that does not grow. */
hid_t wg_hdf_disk_access(void);

#endif
