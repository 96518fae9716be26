/* An interpolated point is loaded as its nearest anchor would be, but what varies is a weighted sum over all anchors.
 */
#include "output/load.h"

#include "base/dense.h"
#include "output/span_file.h"

#include <math.h>
#include <stdlib.h>

static double wavelength_of(const wg_points *points, int point) {
    const int axis = points->axis_count - 1;
    return points->axes[axis].values[wg_points_place(points, point, axis)];
}

static bool weigh_anchors(wg_loader *loader) {
    const wg_points *points = &loader->saved->points;
    const int own = points->first + loader->row;
    wg_nodes nodes = {0};
    for (int k = 0; k < loader->anchor_count; k++) {
        const int anchor = loader->anchors[k];
        if (anchor < points->first || anchor >= points->first + points->count)
            return false;
        wg_nodes_add(&nodes, wavelength_of(points, anchor));
        if (k == 0 || abs(anchor - own) < abs(loader->point - own))
            loader->point = anchor;
    }
    wg_nodes_weigh(&nodes, wavelength_of(points, own), loader->weights);
    for (int k = 0; k < loader->anchor_count; k++)
        if (!(fabs(loader->weights[k]) < 1e6))
            return false;
    return wavelength_of(points, own) > 1e-60;
}

bool wg_load_span(wg_loader *loader) {
    const wgmode_saved *saved = loader->saved;
    wg_pool *pool = &loader->result->pool;
    int first;
    loader->last = "/points/span";
    if (!wg_read_span_of(saved->file, loader->row, pool, &first))
        return false;
    if (first < 0)
        return true;
    loader->last = wg_span_path(pool, first, "");
    loader->anchors =
        wg_hdf_read_list(saved->file, wg_span_path(pool, first, "anchors"), WG_HDF_INT, pool, &loader->anchor_count);
    loader->phases = (wg_hdf_array){WG_HDF_COMPLEX, NULL, 2, {(size_t)loader->anchor_count, WG_HDF_ANY}};
    return saved->points.axis_count > 0 && loader->anchor_count >= 2 && loader->anchor_count <= WG_MOST_NODES &&
           wg_hdf_read_shaped(saved->file, wg_span_path(pool, first, "phases"), pool, &loader->phases) &&
           weigh_anchors(loader);
}

/* factors[column] */
static bool find_factors(const wg_loader *loader, wg_load_blend blend, int anchor, const double complex *nearest,
                         const double complex *items, size_t count, size_t width, double complex *factors) {
    for (size_t column = 0; column < width; column++) {
        factors[column] = 1;
        if (blend == WG_BLEND_FIELDS)
            factors[column] = ((const double complex *)loader->phases.data)[anchor * width + column];
        if (blend == WG_BLEND_UNSCALED_FIELDS) {
            double complex own = 0, product = 0;
            for (size_t k = column; k < count; k += width) {
                own += wg_abs2(nearest[k]);
                product += conj(nearest[k]) * items[k];
            }
            factors[column] = own / product;
        }
        if (!(cabs(factors[column]) < 1e60))
            return false;
    }
    return true;
}

/* The differences from the nearest are summed, so that what is the same in all stays exactly so. */
static bool add_anchor(wg_loader *loader, const char *name, wg_load_blend blend, int anchor,
                       const wg_hdf_array *nearest, size_t count, double complex *sum) {
    const size_t width = blend == WG_BLEND_TENSORS ? 1 : nearest->shape[1];
    wg_pool pool = {0};
    wg_hdf_array array = *nearest;
    double complex *factors;
    loader->last = wg_solution_path(&loader->result->pool, loader->anchors[anchor], name);
    const bool read = WG_TAKE(&pool, factors, width) &&
                      wg_hdf_read_shaped(loader->saved->file, loader->last, &pool, &array) &&
                      find_factors(loader, blend, anchor, nearest->data, array.data, count, width, factors);
    const double complex *items = array.data, *base = nearest->data;
    bool is_sound = read;
    for (size_t k = 0; is_sound && k < count; k++) {
        sum[k] += loader->weights[anchor] * (factors[k % width] * items[k] - base[k]);
        is_sound = wg_abs2(sum[k]) < 1e120 || isnan(creal(base[k]));
    }
    loader->result->pool.failed |= pool.failed;
    wg_pool_release(&pool);
    return is_sound;
}

void *wg_load_blended(wg_loader *loader, const char *name, wg_load_blend blend, wg_hdf_array *array) {
    void *nearest = wg_load_array(loader, name, blend == WG_BLEND_TENSORS ? WG_MAY_BE_NAN : WG_FINITE, array);
    if (!nearest || loader->anchor_count == 0)
        return nearest;
    size_t count = 1;
    for (int axis = 0; axis < array->rank; axis++)
        count *= array->shape[axis];
    double complex *sum;
    if ((blend == WG_BLEND_FIELDS && loader->phases.shape[1] != array->shape[1]) ||
        !WG_COPY(&loader->result->pool, sum, nearest, count))
        return NULL;
    for (int anchor = 0; anchor < loader->anchor_count; anchor++)
        if (!add_anchor(loader, name, blend, anchor, array, count, sum))
            return NULL;
    return sum;
}
