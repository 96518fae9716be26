#include "eigen/triangular.h"

#include "base/lanes.h"

#include <string.h>

enum { MOST_VECTORS = WG_PANEL_DOUBLES / WG_LANES };

static long triangle_size(long width) {
    return width * (width - 1) / 2;
}

/* Where the entries of a row that start at k leave their panel, which ends before the column `limit`. */
static long end_of_run(const int *columns, long k, long end, int limit) {
    long last = k + limit - 1 - columns[k];
    last = last < end ? last : end - 1;
    while (columns[last] >= limit)
        last--;
    return last + 1;
}

/* Puts a run of entries into a dense row of a panel. */
static void spread(wg_scalar scalar, const wg_rows *given, long k, long end, int first, double *row) {
    for (; k < end; k++)
        wg_put(scalar, row, given->columns[k] - first, wg_get(scalar, given->values, k));
}

/* Counts the rows under each panel, and stores them too once the factor has its values. */
static void deal_rows(const wg_rows *given, const int *panel_of, int *counts, wg_triangular *factor) {
    const wg_panels *panels = &factor->panels;
    memset(counts, 0, panels->count * sizeof *counts);
    for (int row = 0; row < panels->first[panels->count]; row++)
        for (long k = given->starts[row], end = given->starts[row + 1] - 1, next; k < end; k = next) {
            int panel = panel_of[given->columns[k]], first = panels->first[panel];
            int limit = panels->first[panel + 1];
            next = end_of_run(given->columns, k, end, limit);
            long width = limit - first, place = row < limit ? -1 : counts[panel]++;
            if (!factor->values)
                continue;
            if (place >= 0)
                factor->rows[factor->row_starts[panel] + place] = row;
            long offset = place < 0 ? triangle_size(row - first) : triangle_size(width) + width * place;
            spread(factor->scalar, given, k, next, first,
                   factor->values + factor->value_starts[panel] + factor->scalar * offset);
        }
}

bool wg_triangular_pack(const wg_rows *rows, wg_pool *pool, wg_triangular *factor) {
    const int *first = factor->panels.first;
    int count = factor->panels.count, *panel_of, *counts;
    wg_pool scratch = {0};
    bool done = WG_TAKE(&scratch, panel_of, first[count]) && WG_TAKE(&scratch, counts, count) &&
                WG_TAKE(pool, factor->row_starts, count + 1) && WG_TAKE(pool, factor->value_starts, count + 1);
    if (done) {
        for (int panel = 0; panel < count; panel++)
            for (int column = first[panel]; column < first[panel + 1]; column++)
                panel_of[column] = panel;
        deal_rows(rows, panel_of, counts, factor);
        for (int panel = 0; panel < count; panel++) {
            long width = first[panel + 1] - first[panel], entries = triangle_size(width) + width * counts[panel];
            factor->row_starts[panel + 1] = factor->row_starts[panel] + counts[panel];
            factor->value_starts[panel + 1] = factor->value_starts[panel] + factor->scalar * entries;
        }
        done = WG_TAKE(pool, factor->rows, factor->row_starts[count]) &&
               WG_TAKE(pool, factor->values, factor->value_starts[count] + WG_LANES);
    }
    if (done)
        deal_rows(rows, panel_of, counts, factor);
    wg_pool_release(&scratch);
    return done;
}

/* A row is read in whole vectors, and so together with the start of the next one. */
typedef struct {
    long width, length; /* of a row, in entries and in doubles */
    long count;         /* of the rows under the triangle */
    const int *rows;
    const double *triangle, *rest;
    double *own; /* its part of x */
} panel_view;

WG_SPECIALISED panel_view view(wg_scalar scalar, const wg_triangular *factor, int panel, double *x) {
    long first = factor->panels.first[panel], width = factor->panels.first[panel + 1] - first;
    const double *triangle = factor->values + factor->value_starts[panel];
    return (panel_view){width,
                        scalar * width,
                        factor->row_starts[panel + 1] - factor->row_starts[panel],
                        factor->rows + factor->row_starts[panel],
                        triangle,
                        triangle + scalar * triangle_size(width),
                        x + scalar * first};
}

/* Ones in the lanes of a row's last vector that are its own. */
static const double *last_lanes(long length) {
    static const double ramp[] = {1, 1, 1, 1, 0, 0, 0};
    return ramp + (-length & (WG_LANES - 1));
}

WG_SPECIALISED void subtract_product(wg_scalar scalar, double *restrict sum, const double *a, const double *b) {
    sum[0] -= scalar == WG_REAL ? a[0] * b[0] : a[0] * b[0] - a[1] * b[1];
    if (scalar == WG_COMPLEX)
        sum[1] -= a[0] * b[1] + a[1] * b[0];
}

WG_SPECIALISED void forward_rest(wg_scalar scalar, long vectors, const panel_view *p, double *x) {
    wg_lanes own[MOST_VECTORS];
    for (long v = 0; v < vectors; v++)
        own[v] = WG_LANES_AT(p->own + WG_LANES * v);
    own[vectors - 1] *= WG_LANES_AT(last_lanes(p->length));
    for (long k = 0; k < p->count; k++) {
        const double *row = p->rest + p->length * k;
        wg_lanes plain = WG_LANES_AT(row) * own[0], crossed = WG_LANES_AT(row) * WG_PARTS_SWAPPED(own[0]);
        for (long v = 1; v < vectors; v++) {
            plain += WG_LANES_AT(row + WG_LANES * v) * own[v];
            crossed += WG_LANES_AT(row + WG_LANES * v) * WG_PARTS_SWAPPED(own[v]);
        }
        double *target = x + scalar * (long)p->rows[k], even = plain[0] + plain[2], odd = plain[1] + plain[3];
        target[0] -= scalar == WG_REAL ? even + odd : even - odd;
        if (scalar == WG_COMPLEX)
            target[1] -= (crossed[0] + crossed[2]) + (crossed[1] + crossed[3]);
    }
}

WG_SPECIALISED void backward_rest(wg_scalar scalar, long vectors, const panel_view *p, const double *x) {
    wg_lanes sums[2][MOST_VECTORS] = {{{0}}};
    for (long k = p->count - 1; k >= 0; k--)
        for (long part = 0; part < scalar; part++)
            for (long v = 0; v < vectors; v++)
                sums[part][v] +=
                    WG_LANES_AT(p->rest + p->length * k + WG_LANES * v) * x[scalar * (long)p->rows[k] + part];
    for (long v = 0; v < vectors; v++) {
        wg_lanes sum = sums[0][v];
        if (scalar == WG_COMPLEX)
            sum += WG_PARTS_SWAPPED(sums[1][v]) * (wg_lanes){-1, 1, -1, 1};
        if (v == vectors - 1)
            sum *= WG_LANES_AT(last_lanes(p->length));
        WG_LANES_AT(p->own + WG_LANES * v) -= sum;
    }
}

WG_SPECIALISED void apply_rest(wg_scalar scalar, bool forward, long vectors, const panel_view *p, double *x) {
    if (forward)
        forward_rest(scalar, vectors, p, x);
    else
        backward_rest(scalar, vectors, p, x);
}

/* With a constant number of vectors, they stay in registers. */
WG_SPECIALISED void choose_rest(wg_scalar scalar, bool forward, const panel_view *p, double *x) {
    long vectors = (p->length + WG_LANES - 1) / WG_LANES;
    if (vectors == 1)
        apply_rest(scalar, forward, 1, p, x);
    else if (vectors == 2)
        apply_rest(scalar, forward, 2, p, x);
    else if (vectors == 3)
        apply_rest(scalar, forward, 3, p, x);
    else
        apply_rest(scalar, forward, MOST_VECTORS, p, x);
}

/* The loops over the triangle have constant bounds, so that they unroll whole and leave one branch to predict. */
WG_SPECIALISED void forward(wg_scalar scalar, const wg_triangular *factor, double *x) {
    const long widest = WG_PANEL_DOUBLES / scalar;
    for (int panel = 0; panel < factor->panels.count; panel++) {
        panel_view p = view(scalar, factor, panel, x);
        const double *entry = p.triangle;
#pragma GCC unroll 16
        for (long i = 1; i < widest; i++) {
            if (i >= p.width)
                break;
#pragma GCC unroll 16
            for (long j = 0; j < i; j++, entry += scalar)
                subtract_product(scalar, p.own + scalar * i, entry, p.own + scalar * j);
        }
        choose_rest(scalar, true, &p, x);
    }
}

WG_SPECIALISED void backward(wg_scalar scalar, const wg_triangular *factor, double *x) {
    const long widest = WG_PANEL_DOUBLES / scalar;
    for (int panel = factor->panels.count - 1; panel >= 0; panel--) {
        panel_view p = view(scalar, factor, panel, x);
        choose_rest(scalar, false, &p, x);
#pragma GCC unroll 16
        for (long i = widest - 1; i > 0; i--) {
            if (i >= p.width)
                continue;
#pragma GCC unroll 16
            for (long j = 0; j < i; j++)
                subtract_product(scalar, p.own + scalar * j, p.triangle + scalar * (triangle_size(i) + j),
                                 p.own + scalar * i);
        }
    }
}

WG_VECTORISED void wg_triangular_forward(const wg_triangular *factor, double *x) {
    if (factor->scalar == WG_REAL)
        forward(WG_REAL, factor, x);
    else
        forward(WG_COMPLEX, factor, x);
}

WG_VECTORISED void wg_triangular_backward(const wg_triangular *factor, double *x) {
    if (factor->scalar == WG_REAL)
        backward(WG_REAL, factor, x);
    else
        backward(WG_COMPLEX, factor, x);
}
