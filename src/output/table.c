/* The table of modes. It shows a column only where some mode has something to say in it. */
#include "output/table.h"

#include "output/columns.h"
#include "output/escape.h"

#include <math.h>
#include <stdlib.h>

enum { TITLE_ROWS = 2, MAX_POWER_COLUMNS = 4, PLAIN_DECIMALS = 6, LOSS_DIGITS = 4, IMAGINARY_DIGITS = 6 };
enum { DERIVATIVE_DIGITS = 5, BOX_DECIMALS = 3 };

typedef struct {
    const wgmode_mode *mode; /* null in the row of a sweep's point that has none */
    int index;
    double wavelength_um, bend_radius_um;
    const wg_report_point *point;
    int item; /* the region or the parameter that the column is about */
} row;

static int clamp(double value, int lowest, int highest) {
    return (int)fmax(lowest, fmin(highest, value));
}

/* The decimals that an error leaves right, and one more: three for 0.005. */
static double decimals_for(double error) {
    return floor(-log10(error)) + 1;
}

static void add_fixed(wg_text *cell, double value, int decimals) {
    if (isfinite(value))
        wg_text_print(cell, "%.*f", decimals, fabs(value) < 0.5 * pow(10, -decimals) ? 0 : value);
}

/* Keeps trailing zeros, since they are significant, but no trailing point. */
static void add_significant(wg_text *cell, double value, int digits) {
    if (!isfinite(value))
        return;
    double exponent = floor(log10(fabs(value) * (1 + 0.5 * pow(10, -digits))));
    if (value == 0)
        wg_text_print(cell, "0");
    else if (exponent < -3 || exponent >= digits)
        wg_text_print(cell, "%.*e", digits - 1, value);
    else
        wg_text_print(cell, "%.*f", digits - 1 - (int)exponent, value);
}

/* Two digits, rounded up, so that it stays a bound. */
static void add_bound(wg_text *cell, const char *prefix, double bound) {
    if (!isfinite(bound))
        return;
    double last_digit = pow(10, floor(log10(bound)) - 1);
    wg_text_print(cell, "%s%.1e", prefix, last_digit > 0 ? last_digit * ceil(bound / last_digit - 1e-9) : bound);
}

/* Im neff, or a multiple of it. */
static void add_decay(wg_text *cell, const wgmode_mode *mode, double scale, int most_digits) {
    double size = fabs(mode->neff.im), error = mode->neff_imag_error;
    if (error > size) {
        add_bound(cell, "< ", scale * (size + error));
        return;
    }
    int digits = error > 0 ? clamp(floor(log10(size)) + 1 + decimals_for(error), 1, most_digits) : most_digits;
    add_significant(cell, scale * mode->neff.im, digits);
}

static void add_index(wg_text *cell, const row *at) {
    wg_text_print(cell, "%d", at->index);
}

static void add_parameter(wg_text *cell, const row *at) {
    wg_text_print(cell, "%.9g", at->point->parameters[at->item].value);
}

static void add_track(wg_text *cell, const row *at) {
    wg_text_print(cell, "%d", at->mode->track);
}

static void add_label(wg_text *cell, const row *at) {
    wg_text_print(cell, "%s", at->mode->label);
}

static void add_kind(wg_text *cell, const row *at) {
    wg_text_print(cell, "%s", wg_kind_name(at->mode->kind));
}

/* The larger error decides, but the window's leaves enough decimals to tell its own modes apart. */
static void add_neff(wg_text *cell, const row *at) {
    const double error = at->mode->neff_error;
    double decimals = isnan(error) ? PLAIN_DECIMALS : decimals_for(error);
    if (at->mode->window_error > 0)
        decimals = fmin(decimals, fmax(decimals_for(at->mode->window_error), BOX_DECIMALS));
    add_fixed(cell, at->mode->neff.re, clamp(decimals, 0, 14));
}

static void add_neff_error(wg_text *cell, const row *at) {
    add_bound(cell, "", at->mode->neff_error);
}

static void add_window_error(wg_text *cell, const row *at) {
    add_bound(cell, "", at->mode->window_error);
}

static void add_imaginary(wg_text *cell, const row *at) {
    if (at->mode->neff.im != 0)
        add_decay(cell, at->mode, 1, IMAGINARY_DIGITS);
}

/* dB/cm = (20 / ln 10) k0 Im neff, with k0 in 1/cm. A bound needs the factor where the loss itself is zero. */
static void add_loss(wg_text *cell, const row *at) {
    if (!isnan(at->mode->loss_db_per_cm))
        add_decay(cell, at->mode, 20 / M_LN10 * 2e4 * M_PI / at->wavelength_um, LOSS_DIGITS);
}

/* Over the length pi R / 2. */
static void add_bend_loss(wg_text *cell, const row *at) {
    if (at->bend_radius_um != 0)
        add_decay(cell, at->mode, 20 / M_LN10 * M_PI * M_PI * fabs(at->bend_radius_um) / at->wavelength_um,
                  LOSS_DIGITS);
}

void wg_add_table_figure(wg_text *text, const wgmode_summary *summary, const wgmode_mode *mode,
                         wg_table_figure figure) {
    static void (*const adders[])(wg_text *, const row *) = {[WG_FIGURE_NEFF] = add_neff,
                                                             [WG_FIGURE_NEFF_ERROR] = add_neff_error,
                                                             [WG_FIGURE_WINDOW_ERROR] = add_window_error,
                                                             [WG_FIGURE_IMAGINARY] = add_imaginary,
                                                             [WG_FIGURE_LOSS] = add_loss,
                                                             [WG_FIGURE_BEND_LOSS] = add_bend_loss};
    const row at = {.mode = mode, .wavelength_um = summary->wavelength_um, .bend_radius_um = summary->bend_radius_um};
    adders[figure](text, &at);
}

static void add_group_index(wg_text *cell, const row *at) {
    add_fixed(cell, at->mode->group_index, 4);
}

static void add_dispersion(wg_text *cell, const row *at) {
    add_significant(cell, at->mode->dispersion_ps_per_nm_km, DERIVATIVE_DIGITS);
}

static void add_beta2(wg_text *cell, const row *at) {
    add_significant(cell, at->mode->beta2_ps2_per_km, DERIVATIVE_DIGITS);
}

static void add_te_fraction(wg_text *cell, const row *at) {
    add_fixed(cell, 100 * at->mode->te_fraction, 1);
}

static void add_area(wg_text *cell, const row *at) {
    add_significant(cell, at->mode->area_um2, 4);
}

static void add_share(wg_text *cell, const row *at) {
    add_fixed(cell, 100 * at->mode->power_fraction[at->item], 1);
}

static void add_remark(wg_text *cell, const row *at) {
    if (!at->mode)
        wg_text_print(cell, "no modes");
    else if (!at->mode->converged)
        wg_text_print(cell, "not converged");
}

typedef struct {
    const char *title, *units;
    bool flush_right;
    void (*add)(wg_text *cell, const row *at);
} column;

/* Where a mode has no value, a column with a title shows a dash. */
static const column leading_columns[] = {
    {"label", "", false, add_label},
    {"kind", "", false, add_kind},
    {"neff", "", false, add_neff},
    {"error", "", true, add_neff_error},
    {"window", "error", true, add_window_error},
    {"Im neff", "", true, add_imaginary},
    {"loss", "dB/cm", true, add_loss},
    {"loss", "dB/90deg", true, add_bend_loss},
    {"group", "index", true, add_group_index},
    {"D", "ps/nm/km", true, add_dispersion},
    {"beta2", "ps^2/km", true, add_beta2},
    {"TE", "%", true, add_te_fraction},
    {"area", "um^2", true, add_area},
};
static const column remark_column = {"", "", false, add_remark};
enum { LEADING_COLUMNS = sizeof leading_columns / sizeof *leading_columns };
enum { MAX_COLUMNS = WGMODE_MAX_AXES + 2 + LEADING_COLUMNS + MAX_POWER_COLUMNS + 1 };

typedef struct {
    const row *rows;
    int row_count;
    int count;
    column columns[MAX_COLUMNS];
    int items[MAX_COLUMNS];
    bool flush_right[MAX_COLUMNS];
} table;

static void add_value(wg_text *cell, const table *shown, int place, int index) {
    row at = shown->rows[index];
    void (*add)(wg_text *, const row *) = shown->columns[place].add;
    at.item = shown->items[place];
    if (at.mode || add == add_parameter || add == add_remark)
        add(cell, &at);
}

static void add_cell(wg_text *cell, int line, int place, const void *context) {
    const table *shown = context;
    const column *chosen = &shown->columns[place];
    if (line < TITLE_ROWS) {
        wg_text_print(cell, "%s", line == 0 ? chosen->title : chosen->units);
        return;
    }
    add_value(cell, shown, place, line - TITLE_ROWS);
    if (cell->length == 0 && chosen->title[0])
        wg_text_print(cell, "-");
}

/* Appends the column unless it is empty. Trial cells go to `scratch`. */
static void offer(table *shown, column candidate, int item, wg_text *scratch) {
    int place = shown->count;
    shown->columns[place] = candidate;
    shown->items[place] = item;
    shown->flush_right[place] = candidate.flush_right;
    size_t length = scratch->length;
    for (int index = 0; index < shown->row_count && scratch->length == length; index++)
        add_value(scratch, shown, place, index);
    shown->count += scratch->length > length;
}

/* The columns that tell which mode a row is about. */
static void offer_names(table *shown, wg_text *scratch) {
    const wg_report_point *point = shown->rows->point;
    for (int k = 0; k < point->parameter_count; k++)
        offer(shown, (column){point->parameters[k].name, "", false, add_parameter}, k, scratch);
    if (point->parameter_count > 0)
        offer(shown, (column){"track", "", true, add_track}, 0, scratch);
    offer(shown, (column){"mode", "", true, add_index}, 0, scratch);
}

static double largest_share(const table *shown, int region) {
    double share = 0;
    for (const row *at = shown->rows; at < shown->rows + shown->row_count; at++)
        share = fmax(share, at->mode ? fabs(at->mode->power_fraction[region]) : 0);
    return share;
}

static bool is_among_the_brightest(const table *shown, int region) {
    double share = largest_share(shown, region);
    int brighter = 0;
    for (int other = 0; other < shown->rows->point->summary->region_count && brighter < MAX_POWER_COLUMNS; other++) {
        double other_share = largest_share(shown, other);
        brighter += other_share > share || (other_share == share && other < region);
    }
    return brighter < MAX_POWER_COLUMNS;
}

static void add_rows(wg_text *text, const row *rows, int row_count) {
    const wg_report_point *point = rows->point;
    int region_count = point->summary->region_count;
    table shown = {.rows = rows, .row_count = row_count};
    wg_text scratch = {0};
    offer_names(&shown, &scratch);
    for (int k = 0; k < LEADING_COLUMNS; k++)
        offer(&shown, leading_columns[k], 0, &scratch);
    for (int region = 0; region_count > 1 && region < region_count; region++)
        if (is_among_the_brightest(&shown, region))
            offer(&shown, (column){point->regions[region].name, "power %", true, add_share}, region, &scratch);
    offer(&shown, remark_column, 0, &scratch);
    text->failed |= scratch.failed;
    wg_text_release(&scratch);
    wg_add_columns(text, &(wg_columns){.row_count = TITLE_ROWS + row_count,
                                       .column_count = shown.count,
                                       .add_cell = add_cell,
                                       .context = &shown,
                                       .flush_right = shown.flush_right});
    if (region_count > MAX_POWER_COLUMNS)
        wg_text_print(text, "\nThe power in all %d regions is in --json and --csv.\n", region_count);
}

static void add_derivative(wg_text *cell, int line, int derivative, int part, const table *shown) {
    bool has_values = part == 0;
    for (const row *at = shown->rows; at < shown->rows + shown->row_count && !has_values; at++)
        has_values = at->mode && fabs(wg_derivative_part(at->mode, derivative, part)) > 0;
    if (!has_values)
        return;
    if (line == 0)
        wg_text_print(cell, "%s", part ? "d Im neff" : "d neff");
    else if (line == 1)
        wg_text_print(cell, "/ d %s", shown->rows->point->summary->derivative_names[derivative]);
    else if (shown->rows[line - TITLE_ROWS].mode)
        add_significant(cell, wg_derivative_part(shown->rows[line - TITLE_ROWS].mode, derivative, part),
                        DERIVATIVE_DIGITS);
    if (cell->length == 0)
        wg_text_print(cell, "-");
}

/* After the columns that name the mode, each derivative has its real and its imaginary part. */
static void add_derivative_cell(wg_text *cell, int line, int place, const void *context) {
    const table *shown = context;
    if (place < shown->count)
        add_cell(cell, line, place, shown);
    else
        add_derivative(cell, line, (place - shown->count) / 2, (place - shown->count) % 2, shown);
}

static void add_derivatives(wg_text *text, const row *rows, int row_count) {
    table shown = {.rows = rows, .row_count = row_count};
    wg_text scratch = {0};
    offer_names(&shown, &scratch);
    int count = shown.count + 2 * rows->point->summary->derivative_count;
    bool *flush_right = malloc((size_t)count * sizeof *flush_right);
    text->failed |= !flush_right || scratch.failed;
    wg_text_release(&scratch);
    for (int place = 0; flush_right && place < count; place++)
        flush_right[place] = place >= shown.count || shown.flush_right[place];
    wg_text_print(text, "\n");
    wg_add_columns(text, &(wg_columns){.row_count = TITLE_ROWS + row_count,
                                       .column_count = count,
                                       .add_cell = add_derivative_cell,
                                       .context = &shown,
                                       .flush_right = flush_right});
    free(flush_right);
}

/* A point without modes keeps a row. */
static void add_modes(wg_text *text, const wg_report_point *points, int count) {
    size_t room = 0;
    for (int k = 0; k < count; k++)
        room += (size_t)points[k].summary->mode_count + 1;
    row *rows = room > 0 ? calloc(room, sizeof *rows) : NULL;
    int row_count = 0;
    for (const wg_report_point *point = points; rows && point < points + count; point++) {
        const wgmode_summary *summary = point->summary;
        for (int index = 0; index == 0 || index < summary->mode_count; index++)
            rows[row_count++] = (row){summary->mode_count ? &point->modes[index] : NULL,
                                      index,
                                      summary->wavelength_um,
                                      summary->bend_radius_um,
                                      point,
                                      0};
    }
    if (row_count > 0)
        add_rows(text, rows, row_count);
    if (row_count > 0 && points->summary->derivative_count > 0)
        add_derivatives(text, rows, row_count);
    text->failed |= !rows;
    free(rows);
}

static void suggest_tolerance(wg_text *text, const wg_report_point *points, int count) {
    double worst = 0;
    for (const wg_report_point *point = points; point < points + count; point++)
        for (int index = 0; point->summary->tolerance == 0 && index < point->summary->mode_count; index++)
            worst = fmax(worst, point->modes[index].neff_error);
    if (worst > 1e-5)
        wg_text_print(text, "\nFew digits are right on this mesh. %s --tol 1e-6 to get six decimals.\n",
                      points->summary->element == WGMODE_ELEMENT_KOSHIBA ? "Replace --element koshiba by" : "Add");
}

static void add_point(wg_text *text, const wg_report_point *point) {
    wg_text_print(text, "\n");
    if (point->summary->mode_count > 0)
        add_modes(text, point, 1);
    else
        wg_text_print(text, "No modes.\n");
    suggest_tolerance(text, point, 1);
    if (point->summary->shortfall) {
        wg_text_print(text, "\nIncomplete: ");
        wg_add_printable(text, point->summary->shortfall);
        wg_text_print(text, "\n");
    }
}

void wg_add_table_page(wg_text *text, const wg_report_point *points, int count, bool is_last) {
    wg_text_print(text, "\n");
    add_modes(text, points, count);
    const char *gap = "\n";
    for (const wg_report_point *point = points; point < points + count; point++) {
        if (!point->summary->shortfall)
            continue;
        wg_text_print(text, "%sIncomplete at ", gap);
        for (int k = 0; k < point->parameter_count; k++) {
            wg_add_printable(text, point->parameters[k].name);
            wg_text_print(text, "=%.9g%s ", point->parameters[k].value, k + 1 < point->parameter_count ? "," : ":");
        }
        wg_add_printable(text, point->summary->shortfall);
        wg_text_print(text, "\n");
        gap = "";
    }
    if (is_last)
        suggest_tolerance(text, points, count);
}

const wg_report_format wg_table_format = {.head = wg_add_table_header, .point = add_point};
