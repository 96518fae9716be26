/* Reading an HDF5 file by paths. What is missing, malformed or damaged gives null or false; a lack of memory also shows
 * in the pool, which owns all that is read. A null path counts as missing. */
#ifndef WG_OUTPUT_HDF_READ_H
#define WG_OUTPUT_HDF_READ_H

#include "base/pool.h"
#include "output/hdf.h"

wg_hdf *wg_hdf_open(const char *path);
void wg_hdf_close(wg_hdf *file);

/* Also true where damage hides the answer, so that reading it fails and it is not taken for absent. */
bool wg_hdf_has(const wg_hdf *file, const char *path);
/* Whether the group and all below it pass their checksums. */
bool wg_hdf_is_whole(const wg_hdf *file, const char *group);
/* The names in a group, sorted; null, and a count of 0, for anything else. */
const char **wg_hdf_list(const wg_hdf *file, const char *group, wg_pool *pool, int *count);
const char *wg_hdf_read_text_attribute(const wg_hdf *file, const char *path, const char *key, wg_pool *pool);
/* Whether this is a dataset that is known to have no such attribute of fixed-length text. */
bool wg_hdf_lacks_text(const wg_hdf *file, const char *path, const char *key);
bool wg_hdf_read_int_attribute(const wg_hdf *file, const char *path, const char *key, int *value);

enum { WG_HDF_ALL_ROWS = -1 };

/* A dataset, or one row of it, whose rank is then one less. Numbers come as int, int64_t, float, double or complex. */
bool wg_hdf_read(const wg_hdf *file, const char *path, int row, wg_pool *pool, wg_hdf_array *array);
/* The same if it has that type and at least `least` items; else null. */
const void *wg_hdf_read_items(const wg_hdf *file, const char *path, int row, wg_hdf_type type, size_t least,
                              wg_pool *pool);
/* A whole dataset of the type, rank and shape that `array` names. A length of WG_HDF_ANY is filled in. */
#define WG_HDF_ANY ((size_t)-1)
bool wg_hdf_read_shaped(const wg_hdf *file, const char *path, wg_pool *pool, wg_hdf_array *array);
/* A whole list of that type. */
const void *wg_hdf_read_list(const wg_hdf *file, const char *path, wg_hdf_type type, wg_pool *pool, int *count);

#endif
