/* Finite element fields jump between cells: by physics at an interface, and elsewhere by their error. Two cells share a
 * point only if they are of one patch and every mode's E and H agree there, so the picture hides neither jump. */
#include "output/lagrange_grid.h"

#include "base/error.h"
#include "mode/result.h"

#include <math.h>

/* The largest jump that sharing may hide, relative to the mode's typical field: a quarter of one of 256 colours. */
static const double hidden_jump = 1e-3;
enum { SURVEYED_CELLS = 2000 };

/* Where a point lies on the outline of its cells. At a corner, `far_vertex` is that corner too. */
typedef struct {
    int patch, near_vertex, far_vertex;
    double fraction;
} place;

typedef struct {
    place place;
    int64_t next; /* among the points of the same near_vertex, or -1 */
} listed_point;

typedef struct {
    const wgmode_result *result;
    wg_lagrange_grid *grid;
    wg_node_sampler *at_nodes;
    double (*nodes)[3];
    wg_sample *samples;
    int samples_per_point;
    double (*squared_jumps)[2]; /* [mode_count]: the limits for E and H */
    int64_t *first_listed;      /* [vertex] */
    listed_point *listed;       /* [point] */
} sampler;

static int node_count(int order) {
    return (order + 1) * (order + 2) / 2;
}

/* Corners, then sides, then the same again for the triangle of the nodes that are left inside. */
int wg_lagrange_nodes(int order, double (*nodes)[3]) {
    int count = 0;
    for (int ring = 0; 3 * ring <= order; ring++) {
        int side = order - 3 * ring, ring_nodes = side ? 3 * side : 1;
        for (int i = 0; i < ring_nodes; i++, count++) {
            int k = i < 3 ? i : (i - 3) / (side - 1), step = i < 3 ? 0 : 1 + (i - 3) % (side - 1);
            nodes[count][k] = (double)(ring + side - step) / order;
            nodes[count][(k + 1) % 3] = (double)(ring + step) / order;
            nodes[count][(k + 2) % 3] = (double)ring / order;
        }
    }
    return count;
}

static double squared_norm(const double complex v[3]) {
    double sum = 0;
    for (int axis = 0; axis < 3; axis++)
        sum += creal(v[axis]) * creal(v[axis]) + cimag(v[axis]) * cimag(v[axis]);
    return sum;
}

/* Sets the limits on jumps. A field's typical square is int |F|^4 / int |F|^2, which a singular corner does not inflate
 * as it does the peak. A sample of the cells tells it well enough. `sums` is zeroed room for those integrals. */
static void survey(sampler *s, double (*sums)[2][2]) {
    static const double points[3][3] = {
        {2.0 / 3, 1.0 / 6, 1.0 / 6}, {1.0 / 6, 2.0 / 3, 1.0 / 6}, {1.0 / 6, 1.0 / 6, 2.0 / 3}};
    const int modes = s->grid->mode_count;
    const wg_sample *at[3] = {s->samples, s->samples + s->samples_per_point, s->samples + 2 * s->samples_per_point};
    const size_t step = 1 + s->grid->cell_count / SURVEYED_CELLS;
    for (size_t cell = 0; cell < s->grid->cell_count; cell += step) {
        wg_result_sample(s->result, (int)cell, 3, points, s->samples);
        const double *a = at[0]->position, *b = at[1]->position, *c = at[2]->position;
        double weight = fabs((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]));
        for (int i = 0; i < 3 * modes; i++)
            for (int field = 0; field < 2; field++) {
                double square = squared_norm(field ? s->samples[i].H : s->samples[i].E);
                sums[i % modes][field][0] += weight * square;
                sums[i % modes][field][1] += weight * square * square;
            }
    }
    for (int mode = 0; mode < modes; mode++)
        for (int field = 0; field < 2; field++) {
            const double *sum = sums[mode][field];
            s->squared_jumps[mode][field] = sum[0] > 0 ? hidden_jump * hidden_jump * sum[1] / sum[0] : 0;
        }
}

/* Fills the first free point, without taking it. */
static void draft_point(wg_lagrange_grid *grid, const wg_sample *samples) {
    grid->positions[grid->point_count][0] = samples->position[0];
    grid->positions[grid->point_count][1] = samples->position[1];
    for (int mode = 0; mode < grid->mode_count; mode++) {
        float(*parts)[3] = grid->fields[grid->point_count * grid->mode_count + mode].parts;
        for (int axis = 0; axis < 3; axis++) {
            parts[WG_E_RE][axis] = (float)creal(samples[mode].E[axis]);
            parts[WG_E_IM][axis] = (float)cimag(samples[mode].E[axis]);
            parts[WG_H_RE][axis] = (float)creal(samples[mode].H[axis]);
            parts[WG_H_IM][axis] = (float)cimag(samples[mode].H[axis]);
        }
    }
}

static bool fields_agree(const sampler *s, size_t point, size_t other) {
    const int modes = s->grid->mode_count;
    for (int mode = 0; mode < modes; mode++) {
        const wg_point_field *a = &s->grid->fields[point * modes + mode], *b = &s->grid->fields[other * modes + mode];
        double squares[2] = {0, 0};
        for (int part = 0; part < WG_FIELD_PARTS; part++)
            for (int axis = 0; axis < 3; axis++) {
                double jump = a->parts[part][axis] - b->parts[part][axis];
                squares[part >= WG_H_RE] += jump * jump;
            }
        if (squares[0] > s->squared_jumps[mode][0] || squares[1] > s->squared_jumps[mode][1])
            return false;
    }
    return true;
}

/* For one of the first 3 * order nodes. Both cells at a side get the same place, to the last bit. */
static place place_of(const wg_result_cell *cell, int node, const double coordinates[3]) {
    int near = node < 3 ? node : (node - 3) / (cell->order - 1), far = node < 3 ? node : (near + 1) % 3;
    if (cell->vertices[far] < cell->vertices[near])
        return (place){cell->patch, cell->vertices[far], cell->vertices[near], coordinates[near]};
    return (place){cell->patch, cell->vertices[near], cell->vertices[far], coordinates[far]};
}

/* An earlier point that can stand for the drafted one; else the drafted one, now taken. */
static int64_t share_point(sampler *s, place here) {
    const size_t drafted = s->grid->point_count;
    for (int64_t point = s->first_listed[here.near_vertex]; point >= 0; point = s->listed[point].next) {
        const place *there = &s->listed[point].place;
        if (there->far_vertex == here.far_vertex && there->fraction == here.fraction && there->patch == here.patch &&
            fields_agree(s, (size_t)point, drafted))
            return point;
    }
    s->listed[drafted] = (listed_point){here, s->first_listed[here.near_vertex]};
    s->first_listed[here.near_vertex] = (int64_t)drafted;
    return (int64_t)s->grid->point_count++;
}

static void add_cell(sampler *s, int number) {
    wg_lagrange_grid *grid = s->grid;
    const wg_result_cell cell = wg_result_cell_at(s->result, number);
    const int count = wg_lagrange_nodes(cell.order, s->nodes);
    wg_sample_nodes(s->at_nodes, number, (const double(*)[3])s->nodes, s->samples);
    int64_t *points = grid->connectivity + grid->offsets[number];
    for (int node = 0; node < count; node++) {
        draft_point(grid, s->samples + node * s->samples_per_point);
        bool on_outline = node < 3 * cell.order;
        points[node] =
            on_outline ? share_point(s, place_of(&cell, node, s->nodes[node])) : (int64_t)grid->point_count++;
    }
    grid->offsets[number + 1] = grid->offsets[number] + count;
    grid->region_tags[number] = cell.region_tag;
    grid->indices[number] = creal(s->samples[(count - 1) * s->samples_per_point].index);
}

wgmode_status wg_lagrange_grid_sample(const wgmode_result *result, wg_pool *pool, wg_lagrange_grid *grid,
                                      wgmode_error *error) {
    const int cells = wg_result_cell_count(result), modes = wgmode_result_summary(result)->mode_count;
    size_t all_nodes = 0;
    int most_nodes = node_count(1), vertex_count = 0;
    for (int number = 0; number < cells; number++) {
        const wg_result_cell cell = wg_result_cell_at(result, number);
        all_nodes += node_count(cell.order);
        most_nodes = node_count(cell.order) > most_nodes ? node_count(cell.order) : most_nodes;
        for (int k = 0; k < 3; k++)
            vertex_count = cell.vertices[k] >= vertex_count ? cell.vertices[k] + 1 : vertex_count;
    }

    *grid = (wg_lagrange_grid){.cell_count = (size_t)cells, .mode_count = modes};
    sampler s = {.result = result, .grid = grid, .samples_per_point = modes ? modes : 1};
    double(*sums)[2][2] = NULL;
    s.at_nodes = wg_node_sampler_create(result, pool);
    if (!s.at_nodes || !WG_TAKE(pool, grid->offsets, cells + 1) || !WG_TAKE(pool, grid->connectivity, all_nodes) ||
        !WG_TAKE(pool, grid->region_tags, cells) || !WG_TAKE(pool, grid->indices, cells) ||
        !WG_TAKE(pool, grid->positions, all_nodes) || !WG_TAKE(pool, grid->fields, all_nodes * modes) ||
        !WG_TAKE(pool, s.nodes, most_nodes) || !WG_TAKE(pool, s.samples, most_nodes * s.samples_per_point) ||
        !WG_TAKE(pool, s.squared_jumps, modes) || !WG_TAKE(pool, sums, modes) ||
        !WG_TAKE(pool, s.first_listed, vertex_count) || !WG_TAKE(pool, s.listed, all_nodes))
        return WG_NO_MEMORY(error);

    for (int vertex = 0; vertex < vertex_count; vertex++)
        s.first_listed[vertex] = -1;
    survey(&s, sums);
    for (int number = 0; number < cells; number++)
        add_cell(&s, number);
    return WGMODE_OK;
}
