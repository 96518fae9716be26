/* A cell is quartered until its pieces are small, dropping those outside the window. The polynomials are evaluated on a
 * lattice in each piece, about a quarter of a millimetre apart on paper, and interpolated linearly between its nodes.
 */
#include "output/plot/raster.h"

#include <math.h>

enum { MAX_STEPS = 16, NODES_ACROSS = 240, MAX_NODES = (MAX_STEPS + 1) * (MAX_STEPS + 2) / 2, MAX_DEPTH = 40 };
enum { UNCOVERED, NEARLY_COVERED, COVERED };

/* The chords of a curved side differ between its two cells. A triangle fills the crack from this far, in pixels. */
static const double reach = 0.3;

typedef struct {
    const wgmode_result *result;
    wg_raster *raster;
    int cell, stride;
    wg_sample *samples;     /* [node][stride] */
    double complex *values; /* [node][layer] */
    double pixels[MAX_NODES][2];
} painter;

/* Corners, in the cell's area coordinates. */
typedef struct {
    double corners[3][3];
    int depth;
} piece;

static void point_in(const piece *part, const double weights[3], double point[3]) {
    for (int k = 0; k < 3; k++)
        point[k] =
            weights[0] * part->corners[0][k] + weights[1] * part->corners[1][k] + weights[2] * part->corners[2][k];
}

static int probe_at(const wg_raster *raster, int axis, int pixel) {
    const int offset = pixel - wg_probe_pixel(raster, axis, 0), probe = offset / raster->probe_spacing;
    return offset >= 0 && offset % raster->probe_spacing == 0 && probe < raster->probe_count[axis] ? probe : -1;
}

static void set_pixel(const painter *p, const int nodes[3], const double weights[3], int column, int row) {
    const wg_raster *raster = p->raster;
    const int probe_row = probe_at(raster, 1, row), probe_column = probe_row < 0 ? -1 : probe_at(raster, 0, column);
    for (int k = 0; k < raster->layer_count; k++) {
        const wg_layer *layer = &raster->layers[k];
        double complex value = 0;
        for (int corner = 0; corner < 3; corner++)
            value += weights[corner] * p->values[nodes[corner] * raster->layer_count + k];
        layer->values[(size_t)row * raster->size[0] + column] = (float complex)value;
        for (int axis = 0; probe_column >= 0 && axis < 2; axis++) {
            value = 0;
            for (int corner = 0; corner < 3; corner++) {
                const wg_sample *sample = &p->samples[nodes[corner] * p->stride + layer->mode];
                value += weights[corner] * (layer->component.field == 'H' ? sample->H : sample->E)[axis];
            }
            layer->probes[probe_row * raster->probe_count[0] + probe_column][axis] = (float complex)value;
        }
    }
}

static void paint_triangle(const painter *p, const int nodes[3]) {
    const wg_raster *raster = p->raster;
    const double *at[3] = {p->pixels[nodes[0]], p->pixels[nodes[1]], p->pixels[nodes[2]]};
    const double area = (at[1][0] - at[0][0]) * (at[2][1] - at[0][1]) - (at[2][0] - at[0][0]) * (at[1][1] - at[0][1]);
    int first[2], last[2];
    for (int axis = 0; axis < 2; axis++) {
        first[axis] = (int)fmax(0, ceil(fmin(fmin(at[0][axis], at[1][axis]), at[2][axis]) - reach));
        last[axis] =
            (int)fmin(raster->size[axis] - 1, floor(fmax(fmax(at[0][axis], at[1][axis]), at[2][axis]) + reach));
    }
    for (int row = first[1]; area != 0 && row <= last[1]; row++)
        for (int column = first[0]; column <= last[0]; column++) {
            unsigned char *cover = &raster->cover[(size_t)row * raster->size[0] + column], here = COVERED;
            double weights[3] = {0}, sum = 0;
            for (int k = 0; k < 3 && here > *cover; k++) {
                const double *a = at[(k + 1) % 3], *b = at[(k + 2) % 3], dx = b[0] - a[0], dy = b[1] - a[1];
                const double cross = dx * (row - a[1]) - dy * (column - a[0]);
                if (cross * area < 0)
                    here = cross * cross > reach * reach * (dx * dx + dy * dy) ? UNCOVERED : NEARLY_COVERED;
                sum += weights[k] = cross * area < 0 ? 0 : cross / area;
            }
            if (here <= *cover)
                continue;
            *cover = here;
            set_pixel(p, nodes, (double[3]){weights[0] / sum, weights[1] / sum, weights[2] / sum}, column, row);
        }
}

static void paint_piece(painter *p, const piece *part, int steps) {
    const wg_raster *raster = p->raster;
    const wg_window *window = &raster->window;
    double points[MAX_NODES][3];
    int count = 0;
    for (int j = 0; j <= steps; j++)
        for (int i = 0; i + j <= steps; i++)
            point_in(part, (double[3]){(double)(steps - i - j) / steps, (double)i / steps, (double)j / steps},
                     points[count++]);
    wg_result_sample(p->result, p->cell, count, (const double(*)[3])points, p->samples);
    for (int node = 0; node < count; node++) {
        const wg_sample *at = &p->samples[node * p->stride];
        p->pixels[node][0] =
            (at->position[0] - window->range[0][0]) / wg_window_span(window, 0) * raster->size[0] - 0.5;
        p->pixels[node][1] =
            (window->range[1][1] - at->position[1]) / wg_window_span(window, 1) * raster->size[1] - 0.5;
        for (int k = 0; k < raster->layer_count; k++)
            p->values[node * raster->layer_count + k] =
                wg_component_value(raster->layers[k].component, at + raster->layers[k].mode);
    }
    for (int j = 0, node = 0; j < steps; j++, node++)
        for (int i = 0; i + j < steps; i++, node++) {
            const int above = node + steps - j + 1;
            paint_triangle(p, (int[3]){node, node + 1, above});
            if (i + j + 1 < steps)
                paint_triangle(p, (int[3]){node + 1, above + 1, above});
        }
}

static double nodes_across(const wg_raster *raster, const wg_window *box) {
    const double spacing = fmax(1, fmax(raster->size[0], raster->size[1]) / NODES_ACROSS); /* in pixels */
    return fmax(wg_window_span(box, 0) / wg_window_span(&raster->window, 0) * raster->size[0],
                wg_window_span(box, 1) / wg_window_span(&raster->window, 1) * raster->size[1]) /
           spacing;
}

static void paint_cell(painter *p) {
    static const int quarters[4][3] = {{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {3, 4, 5}};
    piece stack[3 * MAX_DEPTH + 1] = {{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, 0}};
    for (int count = 1; count > 0;) {
        const piece part = stack[--count];
        double points[6][3];
        for (int k = 0; k < 6; k++)
            point_in(&part, wg_six_points[k], points[k]);
        wg_result_sample(p->result, p->cell, 6, (const double(*)[3])points, p->samples);
        const wg_window box = wg_window_of_triangle(p->samples, p->stride);
        const double steps = fmax(1, ceil(nodes_across(p->raster, &box)));
        if (!wg_windows_meet(&box, &p->raster->window))
            continue;
        if (steps <= MAX_STEPS)
            paint_piece(p, &part, (int)steps);
        else if (part.depth < MAX_DEPTH)
            for (int quarter = 0; quarter < 4; quarter++, count++) {
                stack[count].depth = part.depth + 1;
                for (int k = 0; k < 9; k++)
                    stack[count].corners[k / 3][k % 3] = points[quarters[quarter][k / 3]][k % 3];
            }
    }
}

bool wg_raster_fill(const wgmode_result *result, const wg_survey *survey, wg_pool *pool, wg_raster *raster) {
    const size_t pixels = (size_t)raster->size[0] * raster->size[1];
    for (int axis = 0; axis < 2; axis++) /* An odd count puts one in the middle. */
        raster->probe_count[axis] = (raster->size[axis] / raster->probe_spacing - 1) | 1;
    painter p = {.result = result, .raster = raster, .stride = wg_samples_per_point(result)};
    for (wg_layer *layer = raster->layers; layer < raster->layers + raster->layer_count; layer++)
        if (!WG_TAKE(pool, layer->values, pixels) ||
            !WG_TAKE(pool, layer->probes, raster->probe_count[0] * raster->probe_count[1]))
            return false;
    if (!WG_TAKE(pool, raster->cover, pixels) || !WG_TAKE(pool, p.samples, MAX_NODES * p.stride) ||
        !WG_TAKE(pool, p.values, MAX_NODES * raster->layer_count))
        return false;
    for (p.cell = 0; p.cell < wg_result_cell_count(result); p.cell++)
        if (wg_windows_meet(&survey->cells[p.cell], &raster->window))
            paint_cell(&p);
    return true;
}
