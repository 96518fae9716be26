/* Rebuilding a result from /solutions/K. The file is not trusted. Each step returns false if it is damaged, and leaves
 * the path of the dataset at fault in `last`. */
#ifndef WG_OUTPUT_LOAD_H
#define WG_OUTPUT_LOAD_H

#include "mode/solution.h"
#include "output/saved.h"
#include "sweep/nodes.h"

typedef struct {
    const wgmode_saved *saved;
    int row;               /* in the tables */
    int point;             /* whose group is read: that of the row, or its nearest anchor */
    wgmode_result *result; /* its pool owns all that is read */
    const char *last;
    int anchor_count; /* 0 unless the row is interpolated */
    const int *anchors;
    double weights[WG_MOST_NODES];
    wg_hdf_array phases;
} wg_loader;

/* Each number must be finite and far from overflow, unless NaN has a meaning in the dataset. */
typedef enum { WG_FINITE, WG_MAY_BE_NAN } wg_load_numbers;

/* The items of a dataset in the point's group, as wg_hdf_read_shaped reads them; else null. */
void *wg_load_array(wg_loader *loader, const char *name, wg_load_numbers numbers, wg_hdf_array *array);
/* The same for a shape that is fully known. */
#define WG_LOAD(loader, name, type, rank, ...)                                                                         \
    wg_load_array(loader, name, WG_FINITE, &(wg_hdf_array){type, NULL, rank, {__VA_ARGS__}})
/* A list of `*count` numbers from `low` to below `end`. The count may be WG_HDF_ANY. */
int *wg_load_indices(wg_loader *loader, const char *name, int low, int end, size_t *count);
bool wg_load_has(wg_loader *loader, const char *name);

/* Finds the anchors, if the row has any. */
bool wg_load_span(wg_loader *loader);
/* Fields have a column for each mode. Tensors may be NaN. */
typedef enum { WG_BLEND_TENSORS, WG_BLEND_FIELDS, WG_BLEND_UNSCALED_FIELDS } wg_load_blend;
/* As wg_load_array, for complex numbers that vary with the wavelength. */
void *wg_load_blended(wg_loader *loader, const char *name, wg_load_blend blend, wg_hdf_array *array);

bool wg_load_media(wg_loader *loader, wg_medium **media, int *patch_count);
bool wg_load_grid(wg_loader *loader, int patch_count, wg_grid *grid);
bool wg_load_symmetry(wg_loader *loader, wg_symmetry *symmetry);

#endif
