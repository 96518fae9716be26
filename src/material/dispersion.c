#include "material/dispersion.h"

#include "base/dense.h"
#include "base/number.h"
#include "base/unicode.h"
#include "material/spline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A table's last piece goes on by this share of the wavelength, so that its ends have derivatives too. */
static const double MARGIN = 0.01;
/* Absorption that spans more than this ratio falls off exponentially, and is interpolated in its logarithm. */
static const double WIDE_SPAN = 100;

/* ---- Formulas ---- */

/* An absent term is 0, even where its denominator is. */
static double term(double amplitude, double factor) {
    return amplitude == 0 ? 0 : amplitude * factor;
}

/* The sum over the pairs of coefficients from c[first]. */
static double series(int formula, const double *c, int first, double l) {
    double sum = 0;
    for (int j = first; j < WG_MAX_COEFFICIENTS; j += 2) {
        double b = c[j + 1];
        sum += term(c[j], formula == 1   ? l * l / (l * l - b * b)
                          : formula == 2 ? l * l / (l * l - b)
                          : formula == 6 ? 1 / (b - 1 / (l * l))
                                         : pow(l, b));
    }
    return sum;
}

static double formula_at(int formula, const double *c, double l) {
    double l2 = l * l, u;
    switch (formula) {
    case 1:
    case 2:
        return sqrt(1 + c[1] + series(formula, c, 2, l));
    case 3:
        return sqrt(c[1] + series(formula, c, 2, l));
    case 4:
        return sqrt(c[1] + term(c[2], pow(l, c[3]) / (l2 - pow(c[4], c[5]))) +
                    term(c[6], pow(l, c[7]) / (l2 - pow(c[8], c[9]))) + series(formula, c, 10, l));
    case 5:
        return c[1] + series(formula, c, 2, l);
    case 6:
        return 1 + c[1] + series(formula, c, 2, l);
    case 7:
        u = 1 / (l2 - 0.028);
        return c[1] + u * (c[2] + u * c[3]) + l2 * (c[4] + l2 * (c[5] + l2 * c[6]));
    case 8:
        u = c[1] + term(c[2], l2 / (l2 - c[3])) + c[4] * l2; /* (n^2 - 1) / (n^2 + 2) */
        return sqrt((1 + 2 * u) / (1 - u));
    default:
        u = l - c[5];
        return sqrt(c[1] + term(c[2], 1 / (l2 - c[3])) + term(c[4], u / (u * u + c[6])));
    }
}

/* Reads to `end`. Gives the count, or -1 if there is anything else or too many. */
static int read_row(const char *text, const char *end, int capacity, double *values) {
    for (int count = 0;; count++) {
        while (text < end && wg_after_space(text))
            text = wg_after_space(text);
        if (text >= end || *text == '#')
            return count;
        text = count < capacity ? wg_scan_real(text, 0, &values[count]) : NULL;
        if (!text || text > end || (text < end && !wg_after_space(text)))
            return -1;
    }
}

static const char decimal_comma[] =
    "this looks like a decimal comma; write numbers with points, and spaces between them";

const char *wg_dispersion_set_formula(wg_dispersion *dispersion, int formula, const char *coefficients,
                                      const char *range) {
    static const int capacities[WG_FORMULAS] = {17, 17, 17, 17, 17, 17, 6, 4, 6};
    if (dispersion->formula || dispersion->n.count)
        return "n is given a second time";
    if (read_row(coefficients, strchr(coefficients, 0), WG_MAX_COEFFICIENTS, dispersion->c + 1) < 1)
        return wg_may_hold_decimal_comma(coefficients, strlen(coefficients))
                   ? decimal_comma
                   : "the coefficients must be 1 to 17 numbers, with spaces between them";
    for (int k = capacities[formula - 1] + 1; k <= WG_MAX_COEFFICIENTS; k++)
        if (dispersion->c[k] != 0)
            return "there are more coefficients than this formula has";
    double *ends = dispersion->range;
    if (read_row(range, strchr(range, 0), 2, ends) != 2 || ends[0] < 0 || ends[1] < ends[0])
        return wg_may_hold_decimal_comma(range, strlen(range))
                   ? decimal_comma
                   : "a formula needs a wavelength_range: the shortest and the longest wavelength, in um";
    dispersion->formula = formula;
    return NULL;
}

/* ---- Tables ---- */

static int by_wavelength(const void *a, const void *b) {
    const double *first = a, *second = b;
    int k = 0;
    while (k < 2 && first[k] == second[k])
        k++;
    return (first[k] > second[k]) - (first[k] < second[k]);
}

/* Sorts the rows, and takes the mean where measured ranges meet at one wavelength. Returns how many remain. */
static int put_in_order(double (*rows)[3], int count) {
    qsort(rows, (size_t)count, sizeof *rows, by_wavelength);
    int kept = 0;
    for (int k = 0, repeats = 0; k < count; k++) {
        repeats = kept > 0 && rows[k][0] == rows[kept - 1][0] ? repeats + 1 : 0;
        kept += repeats == 0;
        for (int i = 0; i < 3; i++)
            rows[kept - 1][i] =
                repeats ? rows[kept - 1][i] + (rows[k][i] - rows[kept - 1][i]) / (repeats + 1) : rows[k][i];
    }
    return kept;
}

static void make_table(double (*rows)[3], int count, int column, bool is_k, wg_pool *pool, wg_index_table *table) {
    double *work, least = INFINITY, most = 0;
    if (!WG_TAKE(pool, table->knots, 3 * (size_t)count) || !WG_TAKE(pool, work, 2 * (size_t)count))
        return;
    for (int k = 0; k < count; k++) {
        least = fmin(least, rows[k][column]);
        most = fmax(most, rows[k][column]);
    }
    table->count = count;
    table->never_negative = least >= 0;
    table->logarithmic = is_k && least > 0 && most > WIDE_SPAN * least;
    double *values = table->knots + count;
    for (int k = 0; k < count; k++) {
        table->knots[k] = rows[k][0];
        values[k] = table->logarithmic ? log(rows[k][column]) : rows[k][column];
    }
    if (count > 1)
        wg_spline_slopes(count, table->knots, values, 1, values + count, work);
}

const char *wg_dispersion_add_table(wg_dispersion *dispersion, const char *columns, const char *text, wg_pool *pool,
                                    int *row) {
    bool has_n = strchr(columns, 'n'), has_k = strchr(columns, 'k');
    int width = 1 + has_n + has_k, count = 0;
    size_t lines = 1;
    double(*rows)[3];
    *row = 0;
    if ((has_n && (dispersion->formula || dispersion->n.count)) || (has_k && dispersion->k.count))
        return "n or k is given a second time";
    for (const char *at = text; *at; at++)
        lines += *at == '\n';
    if (!WG_TAKE(pool, rows, lines))
        return NULL;
    for (const char *end; *text; text = end + (*end != '\0'), ++*row) {
        end = text + strcspn(text, "\n");
        int found = read_row(text, end, width, rows[count]);
        if (found < 0 && wg_may_hold_decimal_comma(text, (size_t)(end - text)))
            return decimal_comma;
        if (found != 0 && (found != width || rows[count++][0] <= 0))
            return width == 3 ? "each row of the table needs a positive wavelength, n and k, between spaces"
                              : "each row of the table needs a positive wavelength and one value";
    }
    if (count == 0)
        return "the table is empty";
    count = put_in_order(rows, count);
    if (has_n) {
        make_table(rows, count, 1, false, pool, &dispersion->n);
        dispersion->range[0] = rows[0][0];
        dispersion->range[1] = rows[count - 1][0];
    }
    if (has_k)
        make_table(rows, count, width - 1, true, pool, &dispersion->k);
    return NULL;
}

static double table_at(const wg_index_table *table, double l) {
    int last = table->count - 1, k = 0;
    const double *x = table->knots, *y = x + table->count, *slopes = y + table->count;
    if (last == 0)
        return y[0];
    l = fmax(l, x[0] - fmin(MARGIN * x[0], x[1] - x[0]));
    l = fmin(l, x[last] + fmin(MARGIN * x[last], x[last] - x[last - 1]));
    for (int end = last; end - k > 1;) {
        int middle = (k + end) / 2;
        *(l < x[middle] ? &end : &k) = middle;
    }
    double h = x[k + 1] - x[k], s = (l - x[k]) / h, rise = y[k + 1] - y[k];
    double value = y[k] + s * (rise + (1 - s) * ((1 - s) * (h * slopes[k] - rise) - s * (h * slopes[k + 1] - rise)));
    return table->logarithmic ? exp(value) : table->never_negative ? fmax(value, 0) : value;
}

/* ---- The whole ---- */

bool wg_dispersion_copy(const wg_dispersion *dispersion, wg_pool *pool, wg_dispersion *copy) {
    *copy = *dispersion;
    return WG_COPY(pool, copy->n.knots, dispersion->n.knots, 3 * (size_t)dispersion->n.count) &&
           WG_COPY(pool, copy->k.knots, dispersion->k.knots, 3 * (size_t)dispersion->k.count);
}

static bool lies_within(double l, double low, double high, double margin) {
    return l >= low * (1 - margin) && l <= high * (1 + margin);
}

bool wg_dispersion_covers(const wg_dispersion *dispersion, double wavelength_um) {
    return lies_within(wavelength_um, dispersion->range[0], dispersion->range[1], 1e-12);
}

bool wg_dispersion_lacks_k(const wg_dispersion *dispersion, double wavelength_um) {
    const wg_index_table *k = &dispersion->k;
    double l = fmin(fmax(wavelength_um, dispersion->range[0]), dispersion->range[1]);
    return k->count > 0 && !lies_within(l, k->knots[0], k->knots[k->count - 1], MARGIN);
}

double complex wg_dispersion_at(const wg_dispersion *dispersion, double wavelength_um) {
    double n = dispersion->formula ? formula_at(dispersion->formula, dispersion->c, wavelength_um)
                                   : table_at(&dispersion->n, wavelength_um);
    bool has_k = dispersion->k.count > 0 && !wg_dispersion_lacks_k(dispersion, wavelength_um);
    return wg_complex(n, has_k ? table_at(&dispersion->k, wavelength_um) : 0);
}
