#include "sweep/signature.h"

#include "base/dense.h"
#include "mesh/mesh.h"
#include "mode/result.h"

#include <math.h>
#include <stdlib.h>

enum { FEWEST_BOXES = 24 };

/* Where the density along an axis changes. */
typedef struct {
    double place, change;
} step;

/* Cells count as straight here: they still tile the plane, and a signature needs no more. */
typedef struct {
    const wgmode_result *result;
    int cell_count, mode_count;
    double (*corners)[3][2]; /* [cell] */
    double *weights;         /* [cell][mode]: the integral of |H| */
    wg_sample *samples;      /* [6][mode] */
    step *steps;             /* [2 cell_count] */
} survey;

static void extent(const survey *s, int cell, int axis, double *low, double *high) {
    double(*corners)[2] = s->corners[cell];
    *low = fmin(corners[0][axis], fmin(corners[1][axis], corners[2][axis]));
    *high = fmax(corners[0][axis], fmax(corners[1][axis], corners[2][axis]));
}

static void weigh_cell(const survey *s, int cell) {
    static const double points[6][3] = {
        {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {4 / 6., 1 / 6., 1 / 6.}, {1 / 6., 4 / 6., 1 / 6.}, {1 / 6., 1 / 6., 4 / 6.}};
    wg_result_sample(s->result, cell, 6, points, s->samples);
    double(*corners)[2] = s->corners[cell];
    for (int k = 0; k < 6; k++)
        corners[k / 2][k % 2] = s->samples[k / 2 * s->mode_count].position[k % 2];
    double area = fabs(wg_turn(corners[0], corners[1], corners[2])) / 2;
    for (int k = 3 * s->mode_count; k < 6 * s->mode_count; k++)
        s->weights[(size_t)cell * s->mode_count + k % s->mode_count] +=
            area / 3 * sqrt(wg_abs2(s->samples[k].H[0]) + wg_abs2(s->samples[k].H[1]));
}

static int by_place(const void *a, const void *b) {
    const step *first = a, *second = b;
    return (first->place > second->place) - (first->place < second->place);
}

/* Equal shares of the weight lie between the lines, and a thousandth of it beyond each end. */
static void place_lines(const survey *s, int mode, int axis, int boxes, double *lines) {
    int count = 0, line = 0;
    double total = 0, passed = 0, density = 0;
    for (int cell = 0; cell < s->cell_count; cell++) {
        double low, high, weight = s->weights[(size_t)cell * s->mode_count + mode];
        extent(s, cell, axis, &low, &high);
        if (!(high > low) || !isfinite(weight))
            continue;
        s->steps[count++] = (step){low, weight / (high - low)};
        s->steps[count++] = (step){high, -weight / (high - low)};
        total += weight;
    }
    qsort(s->steps, (size_t)count, sizeof *s->steps, by_place);
    for (int k = 0; k + 1 < count; k++) {
        density += s->steps[k].change;
        double gain = fmax(density, 0) * (s->steps[k + 1].place - s->steps[k].place);
        for (; line <= boxes; line++) {
            double missing = total * (0.001 + 0.998 * line / boxes) - passed;
            if (!(missing < gain))
                break;
            lines[line] = s->steps[k].place + missing / density;
        }
        passed += gain;
    }
    for (; line <= boxes; line++)
        lines[line] = line > 0 ? lines[line - 1] : 0;
}

static double middle(const double *lines, int box) {
    return (lines[box] + lines[box + 1]) / 2;
}

/* The boxes from range[0] up to, but without, range[1] have their middles within the cell's extent. */
static void boxes_within(const survey *s, int cell, int axis, const double *lines, int boxes, int range[2]) {
    double low, high;
    extent(s, cell, axis, &low, &high);
    for (range[0] = 0; range[0] < boxes && middle(lines, range[0]) < low;)
        range[0]++;
    for (range[1] = range[0]; range[1] < boxes && middle(lines, range[1]) <= high;)
        range[1]++;
}

static void sample_cell(const survey *s, int cell, int mode, int boxes, const double *lines, float *field) {
    const double *ys = lines + boxes + 1;
    double(*c)[2] = s->corners[cell], whole = wg_turn(c[0], c[1], c[2]);
    int columns[2], rows[2];
    boxes_within(s, cell, 0, lines, boxes, columns);
    boxes_within(s, cell, 1, ys, boxes, rows);
    for (int i = columns[0]; i < columns[1]; i++)
        for (int j = rows[0]; j < rows[1]; j++) {
            const double at[2] = {middle(lines, i), middle(ys, j)};
            const double point[3] = {wg_turn(at, c[1], c[2]) / whole, wg_turn(c[0], at, c[2]) / whole,
                                     wg_turn(c[0], c[1], at) / whole};
            if (!(point[0] >= -1e-12 && point[1] >= -1e-12 && point[2] >= -1e-12))
                continue;
            wg_result_sample(s->result, cell, 1, &point, s->samples);
            float *box = field + WG_BOX_VALUES * (i * boxes + j);
            for (int k = 0; k < 2; k++) {
                box[2 * k] = (float)creal(s->samples[mode].H[k]);
                box[2 * k + 1] = (float)cimag(s->samples[mode].H[k]);
            }
        }
}

static double *lines_of(const wg_signature *signature, int mode, int axis) {
    return signature->lines + (2 * mode + axis) * (signature->boxes + 1);
}

static float *field_of(const wg_signature *signature, int mode) {
    return signature->field + (size_t)mode * signature->boxes * signature->boxes * WG_BOX_VALUES;
}

static void take_mode(const survey *s, int mode, const wg_signature *signature) {
    const int boxes = signature->boxes;
    float *field = field_of(signature, mode);
    for (int axis = 0; axis < 2; axis++)
        place_lines(s, mode, axis, boxes, lines_of(signature, mode, axis));
    for (int cell = 0; cell < s->cell_count; cell++)
        sample_cell(s, cell, mode, boxes, lines_of(signature, mode, 0), field);
    double norm = pow(wg_signature_overlap(signature, mode, signature, mode), 0.25);
    for (int k = 0; k < boxes * boxes * WG_BOX_VALUES; k++)
        field[k] = norm > 0 ? (float)(field[k] / norm) : 0;
}

bool wg_signature_take(const wgmode_result *result, wg_pool *pool, wg_signature *signature) {
    const int modes = wgmode_result_summary(result)->mode_count;
    /* The last of N modes has about sqrt(N) lobes along an axis. */
    const int boxes = (int)fmin(WG_MAX_BOXES, fmax(FEWEST_BOXES, 6 * sqrt(modes)));
    *signature = (wg_signature){.mode_count = modes, .boxes = boxes};
    survey s = {.result = result, .cell_count = wg_result_cell_count(result), .mode_count = modes};
    if (!WG_TAKE(pool, signature->lines, 2 * modes * (boxes + 1)) ||
        !WG_TAKE(pool, signature->field, (size_t)modes * boxes * boxes * WG_BOX_VALUES) ||
        !WG_TAKE(pool, s.corners, s.cell_count) || !WG_TAKE(pool, s.weights, (size_t)s.cell_count * modes) ||
        !WG_TAKE(pool, s.samples, 6 * modes) || !WG_TAKE(pool, s.steps, 2 * (size_t)s.cell_count))
        return false;
    for (int cell = 0; modes > 0 && cell < s.cell_count; cell++)
        weigh_cell(&s, cell);
    for (int mode = 0; mode < modes; mode++)
        take_mode(&s, mode, signature);
    return true;
}

/* A stretch of an axis that lies in one box of each grid. */
typedef struct {
    int box_a, box_b;
    double length;
} stretch;

static int common_stretches(const double *a, int boxes_a, const double *b, int boxes_b, stretch *stretches) {
    int count = 0;
    for (int i = 0, j = 0; i < boxes_a && j < boxes_b;) {
        double length = fmin(a[i + 1], b[j + 1]) - fmax(a[i], b[j]);
        if (length > 0)
            stretches[count++] = (stretch){i, j, length};
        if (a[i + 1] < b[j + 1])
            i++;
        else
            j++;
    }
    return count;
}

double wg_signature_overlap(const wg_signature *a, int mode_a, const wg_signature *b, int mode_b) {
    stretch along[2][2 * WG_MAX_BOXES];
    int counts[2];
    for (int axis = 0; axis < 2; axis++)
        counts[axis] =
            common_stretches(lines_of(a, mode_a, axis), a->boxes, lines_of(b, mode_b, axis), b->boxes, along[axis]);
    double re = 0, im = 0;
    for (const stretch *x = along[0]; x < along[0] + counts[0]; x++)
        for (const stretch *y = along[1]; y < along[1] + counts[1]; y++) {
            const float *p = field_of(a, mode_a) + WG_BOX_VALUES * (x->box_a * a->boxes + y->box_a);
            const float *q = field_of(b, mode_b) + WG_BOX_VALUES * (x->box_b * b->boxes + y->box_b);
            for (int k = 0; k < WG_BOX_VALUES; k += 2) {
                re += x->length * y->length * ((double)p[k] * q[k] + (double)p[k + 1] * q[k + 1]);
                im += x->length * y->length * ((double)p[k] * q[k + 1] - (double)p[k + 1] * q[k]);
            }
        }
    return re * re + im * im;
}
