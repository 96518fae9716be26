#include "material/samples.h"

#include "base/error.h"
#include "base/number.h"
#include "material/sheet.h"

#include <stdio.h>
#include <string.h>

enum { X, Y, N, K, COLUMNS, MAX_LINE = 4096, MAX_SAMPLES = 1 << 22, MAX_TITLE_LINES = 1000 };

static const char *const column_names[COLUMNS] = {"x", "y", "n", "k"};

typedef struct {
    const char *path;
    int line;
    char separator;                   /* 0 until the header or the first row of numbers */
    int columns[COLUMNS];             /* -1 where there is none */
    int width;                        /* no row has more cells */
    double units[COLUMNS];            /* micrometres for x and y, else 1 */
    const char *others[WG_MAX_CELLS]; /* the titles of columns that are none of the four */
    wg_pool *pool;
    bool has_title, has_dot, has_comma;
} reader;

static int filled_width(const wg_row *row) {
    int width = row->count;
    while (width > 0 && !row->cells[width - 1][0])
        width--;
    return width;
}

/* A comma that is left within a cell is a decimal one. */
static bool read_number(const char *cell, double *value) {
    char copy[128];
    size_t length = strlen(cell);
    if (length >= sizeof copy)
        return false;
    memcpy(copy, cell, length + 1);
    char *comma = strchr(copy, ',');
    if (comma)
        *comma = '.';
    const char *rest = wg_scan_real(copy, 0, value);
    return rest && !*wg_skip_spaces(rest);
}

/* Without its brackets. */
static void copy_note(const char *text, char note[32]) {
    text += strspn(text, " _/([");
    snprintf(note, 32, "%.*s", (int)strcspn(text, ")]"), text);
}

/* The column that a title such as "x", "X (nm)" or "y_um" names, or -1. `note` is what follows the name. */
static int column_of(const char *title, char note[32]) {
    title += strspn(title, "#% ");
    for (int column = 0; column < COLUMNS; column++) {
        const char *rest = wg_after_prefix(title, column_names[column]);
        if (!rest || !strchr(" _/([", *rest))
            continue;
        copy_note(rest, note);
        return column;
    }
    return -1;
}

static bool is_header(const wg_row *row) {
    unsigned seen = 1U << K;
    char note[32];
    for (int k = 0; k < row->count; k++) {
        int column = column_of(row->cells[k], note);
        seen |= column < 0 ? 0 : 1U << column;
    }
    return seen == (1U << COLUMNS) - 1;
}

/* `note` is from a column's title, or from a row of units below the titles. */
static wgmode_status take_unit(reader *r, int column, const char *note, wgmode_error *error) {
    double unit;
    const bool is_length = wgmode_parse_unit(note, &unit, NULL) == WGMODE_OK;
    if (column <= Y && note[strspn(note, "- ")] && !is_length)
        return WG_FAIL(error, WGMODE_BAD_INPUT, "'%.300s', line %d: the unit of %s is none of nm, um, mm, cm and m",
                       r->path, r->line, column_names[column]);
    if (column <= Y && is_length)
        r->units[column] = unit;
    /* A wavelength may stand there, as in "n (1550 nm)". */
    const bool has_digit = strpbrk(note, "0123456789");
    if (column > Y && (is_length ? !has_digit
                                 : strpbrk(note, "/^%") || (has_digit && strchr(note, '-')) || strstr(note, "⁻") ||
                                       strstr(note, "dB")))
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "'%.300s', line %d: %s has the unit or factor '%s', but n and k are the plain parts of the "
                       "index n + ik; convert the column",
                       r->path, r->line, column_names[column], note);
    return WGMODE_OK;
}

static wgmode_status take_header(reader *r, const wg_row *row, wgmode_error *error) {
    int shift = r->separator == ' ' && !row->cells[0][strspn(row->cells[0], "#%")];
    r->width = filled_width(row) - shift;
    for (int k = shift; k < row->count; k++) {
        char note[32];
        int column = column_of(row->cells[k], note);
        if (column < 0 && row->cells[k][0] && !(r->others[k - shift] = wg_pool_print(r->pool, "%.40s", row->cells[k])))
            return WG_NO_MEMORY(error);
        if (column < 0)
            continue;
        if (r->columns[column] >= 0)
            return WG_FAIL(error, WGMODE_BAD_INPUT, "'%.300s', line %d: two columns are named %s; keep one", r->path,
                           r->line, column_names[column]);
        r->columns[column] = k - shift;
        WG_TRY(take_unit(r, column, note, error));
    }
    return WGMODE_OK;
}

static bool is_plain_data(const wg_row *row) {
    int width = filled_width(row);
    double value;
    for (int k = 0; k < width; k++)
        if (!read_number(row->cells[k], &value))
            return false;
    return width == 3 || width == 4;
}

/* Looks for the start of the table in one line. Anything before it is a title. */
static wgmode_status seek_table(reader *r, const char *line, bool *is_data, wgmode_error *error) {
    *is_data = false;
    if (r->line > MAX_TITLE_LINES)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "'%.300s' holds no map in its first %d lines: it needs the header x,y,n or x,y,n,k", r->path,
                       MAX_TITLE_LINES);
    for (const char *separator = ";\t, "; *separator && strlen(line) < MAX_LINE; separator++) {
        char copy[MAX_LINE];
        wg_row row;
        snprintf(copy, sizeof copy, "%s", line);
        wg_sheet_split(copy, *separator, &row);
        *is_data = is_plain_data(&row);
        if (!*is_data && !is_header(&row))
            continue;
        r->separator = *separator;
        if (!*is_data)
            return take_header(r, &row, error);
        if (r->has_title)
            return WG_FAIL(error, WGMODE_BAD_INPUT,
                           "'%.300s', line %d: the text above these numbers does not name their columns; give it the "
                           "header x,y,n or x,y,n,k",
                           r->path, r->line);
        r->width = filled_width(&row);
        for (int column = 0; column < r->width; column++)
            r->columns[column] = column;
        break;
    }
    r->has_title |= !r->separator && line[strspn(line, " \t,;")];
    return WGMODE_OK;
}

/* A spreadsheet's #N/A or #DIV/0! is no comment. */
static bool is_comment(const char *cell) {
    return cell[0] == '#' && strcmp(cell, "#N/A") != 0 && (strchr(cell, ' ') || !strpbrk(cell, "!?"));
}

/* Such as "nm, nm, -, -" or "[µm];[µm];;". */
static bool is_row_of_units(const reader *r, const wg_row *row) {
    for (int column = X; column <= Y; column++) {
        const char *cell = r->columns[column] < row->count ? row->cells[r->columns[column]] : "";
        if (strpbrk(cell, "0123456789"))
            return false;
    }
    return true;
}

static wgmode_status take_units(reader *r, const wg_row *row, wgmode_error *error) {
    for (int column = 0; column < COLUMNS; column++) {
        if (r->columns[column] < 0 || r->columns[column] >= row->count)
            continue;
        char note[32];
        const char *cell = row->cells[r->columns[column]];
        copy_note(cell, note);
        WG_TRY(take_unit(r, column, note, error));
    }
    return WGMODE_OK;
}

/* A column of remarks is passed over. One of numbers may be the loss, under another name. */
static wgmode_status check_other_columns(const reader *r, const wg_row *row, wgmode_error *error) {
    for (int k = 0; k < row->count; k++) {
        double value;
        double complex number;
        if (r->others[k] && (read_number(row->cells[k], &value) || wg_read_list(row->cells[k], 1, &number)))
            return WG_FAIL(
                error, WGMODE_BAD_INPUT,
                "'%.300s', line %d: the column '%s' holds a number, but is none of x, y, n and k; rename or remove it",
                r->path, r->line, r->others[k]);
    }
    return WGMODE_OK;
}

static wgmode_status refuse_count(const char *path, wgmode_error *error) {
    return WG_FAIL(error, WGMODE_BAD_INPUT, "'%.300s' has more than %d points: sample it more coarsely", path,
                   MAX_SAMPLES);
}

static wgmode_status take_row(reader *r, char *line, wg_map_samples *samples, wgmode_error *error) {
    wg_row row;
    wg_sheet_split(line, r->separator, &row);
    if (filled_width(&row) == 0 || is_comment(row.cells[0]))
        return WGMODE_OK;
    if (samples->count == 0 && is_row_of_units(r, &row))
        return take_units(r, &row, error);
    WG_TRY(check_other_columns(r, &row, error));
    if (filled_width(&row) > r->width)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "'%.300s', line %d has more than the table's %d columns. With decimal commas, separate the "
                       "columns by semicolons",
                       r->path, r->line, r->width);
    if (samples->count == MAX_SAMPLES)
        return refuse_count(r->path, error);
    double values[COLUMNS] = {0};
    for (int column = 0; column < COLUMNS; column++) {
        if (r->columns[column] < 0)
            continue;
        const char *cell = r->columns[column] < row.count ? row.cells[r->columns[column]] : "";
        if (!read_number(cell, &values[column]))
            return WG_FAIL(error, WGMODE_BAD_INPUT, "'%.300s', line %d: %s is '%.40s', which is not a number", r->path,
                           r->line, column_names[column], cell);
        values[column] *= r->units[column];
        r->has_dot |= strchr(cell, '.') != NULL;
        r->has_comma |= strchr(cell, ',') != NULL;
    }
    if (r->has_dot && r->has_comma)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "'%.300s', line %d: the numbers have both points and commas, so either may be the decimal mark; "
                       "save them without thousands separators",
                       r->path, r->line);
    if (values[N] < 0 || (values[N] == 0 && values[K] == 0))
        return WG_FAIL(error, WGMODE_BAD_INPUT, "'%.300s', line %d: the index must be positive", r->path, r->line);
    samples->rows[samples->count++] = (wg_map_sample){{values[X], values[Y]}, {values[N], values[K]}, r->line};
    return WGMODE_OK;
}

/* Comments count too, so that there is room for every row. */
static int count_lines_with_digits(const char *text) {
    int count = 0;
    while ((text = strpbrk(text, "0123456789"))) {
        text += strcspn(text, "\n");
        count++;
    }
    return count;
}

static wgmode_status take_lines(const char *path, char *text, wg_pool *pool, wg_map_samples *samples,
                                wgmode_error *error) {
    reader r = {.path = path, .pool = pool, .columns = {-1, -1, -1, -1}, .units = {1, 1, 1, 1}};
    const int lines = count_lines_with_digits(text);
    if (lines > MAX_SAMPLES + MAX_TITLE_LINES)
        return refuse_count(path, error);
    *samples = (wg_map_samples){0};
    if (!WG_TAKE(pool, samples->rows, lines))
        return WG_NO_MEMORY(error);
    for (char *end; (end = strchr(text, '\n')); text = end + 1) {
        *end = '\0';
        r.line++;
        bool is_data = true;
        if (!r.separator)
            WG_TRY(seek_table(&r, text, &is_data, error));
        if (is_data)
            WG_TRY(take_row(&r, text, samples, error));
    }
    if (samples->count == 0)
        return WG_FAIL(error, WGMODE_BAD_INPUT,
                       "'%.300s' holds no map: it needs the header x,y,n or x,y,n,k and a row for each point of a grid",
                       path);
    return WGMODE_OK;
}

wgmode_status wg_map_samples_read(const char *path, wg_pool *pool, wg_map_samples *samples, wgmode_error *error) {
    wg_text text = {0};
    wgmode_status status = wg_sheet_read(path, &text, error);
    if (status == WGMODE_OK)
        status = take_lines(path, text.bytes, pool, samples, error);
    wg_text_release(&text);
    return status;
}
