#include "sweep_options.h"

#include "messages.h"
#include "numbers.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NUMBER = 80 };

/* Copies what comes before the separator, and moves past it. Too long a word is cut to none. */
static const char *next_word(const char **text, const char *separator, char word[LONGEST_NUMBER]) {
    size_t length = strcspn(*text, separator);
    snprintf(word, LONGEST_NUMBER, "%.*s", length < LONGEST_NUMBER ? (int)length : 0, *text);
    *text += length + ((*text)[length] != '\0');
    return word;
}

static wgmode_status read_value(const char *name, const char *word, double *value, wgmode_error *error) {
    if (strcmp(name, "wavelength") == 0)
        return wgmode_parse_length(word, value, error);
    if (strcmp(name, "bend-radius") == 0)
        return cli_read_radius(word, value, error);
    wgmode_complex number = {0};
    if (wgmode_parse_complex(word, &number, NULL) != WGMODE_OK || number.im != 0)
        return cli_refuse(error, "'%s' is not a value for %s, which takes plain real numbers without a unit%s", word,
                          name, cli_comma_hint(word));
    *value = number.re;
    return WGMODE_OK;
}

/* Rounded to 14 digits of the ends, so that 0.3:1:8 holds 0.6 itself, and the same values as 1:0.3:8. */
static double between(double from, double to, int step, int steps) {
    if (step == 0 || step == steps)
        return step == 0 ? from : to;
    double value = from * ((double)(steps - step) / steps) + to * ((double)step / steps);
    double lost = floor(log10(fmax(fabs(from), fabs(to)))) - floor(log10(fabs(value)));
    if (value == 0 || lost > 13)
        return 0;
    char digits[32];
    snprintf(digits, sizeof digits, "%.*e", 13 - (int)fmax(lost, 0), value);
    return strtod(digits, NULL);
}

static int count_of(const char *text, char letter) {
    int count = 0;
    for (; *text; text++)
        count += *text == letter;
    return count;
}

static wgmode_status read_range(const char *text, wgmode_axis *axis, wgmode_error *error) {
    char word[LONGEST_NUMBER];
    double from = 0, to = 0;
    int count;
    if (count_of(text, ':') != 2)
        return cli_refuse(error, "'%s' needs a start, an end and a count of points, as in 0.3:1:71", text);
    if (read_value(axis->name, next_word(&text, ":", word), &from, error) != WGMODE_OK ||
        read_value(axis->name, next_word(&text, ":", word), &to, error) != WGMODE_OK)
        return error->status;
    if (wgmode_parse_count(text, &count, NULL) != WGMODE_OK || count > WGMODE_MAX_POINTS || (count == 1 && from != to))
        return cli_refuse(error, "'%s' is not a count of points from 2 to %d; a range is A:B:COUNT, with no step", text,
                          WGMODE_MAX_POINTS);
    double *values = calloc((size_t)count, sizeof *values);
    if (!values)
        return cli_no_memory(error);
    for (int k = 0; k < count; k++)
        values[k] = between(from, to, k, count - 1);
    *axis = (wgmode_axis){axis->name, count, values};
    return WGMODE_OK;
}

static wgmode_status read_list(const char *text, wgmode_axis *axis, wgmode_error *error) {
    char word[LONGEST_NUMBER];
    const int count = count_of(text, ',') + 1;
    double *values = calloc((size_t)count, sizeof *values);
    if (!values)
        return cli_no_memory(error);
    *axis = (wgmode_axis){axis->name, count, values};
    wgmode_status status = WGMODE_OK;
    for (int k = 0; status == WGMODE_OK && k < count; k++)
        status = read_value(axis->name, next_word(&text, ",", word), &values[k], error);
    return status;
}

/* Signs that a list is not what was meant: 1,05 by its zero; 0,4,0,5 by its repeat; 1,55 as wavelengths or indices. */
static bool has_decimal_commas(const char *name, const char *text) {
    if (!*cli_comma_hint(text))
        return false;
    const char *second = strchr(text, ',') + 1, *third = strchr(second, ',');
    const size_t whole = (size_t)(second - text) - 1, length = strlen(name);
    if (strchr(text, ';') || (second[0] == '0' && strspn(second, "0123456789") > 1))
        return true;
    if (third)
        return strncmp(text, third + 1 + strspn(third + 1, " "), whole + 1) == 0;
    const bool is_small = strcmp(name, "wavelength") == 0 || (length > 2 && strcmp(name + length - 2, ".n") == 0);
    return is_small && whole == 1 && strspn(second, "0123456789") > 1;
}

wgmode_status cli_add_axis(const cli_use *use) {
    cli_request *request = use->request;
    const char *equals = strchr(use->value, '=');
    size_t length = equals ? (size_t)(equals - use->value) : 0;
    if (length == 0 || !equals[1])
        return cli_refuse(use->error, "'%s' needs a name and its values, as in w=0.3:1:71 or wavelength=1.31,1.55",
                          use->value);
    if (request->axis_count == WGMODE_MAX_AXES)
        return cli_refuse(use->error, "at most %d names can be swept at once", WGMODE_MAX_AXES);
    wgmode_axis *axis = &request->axes[request->axis_count];
    axis->name = strndup(use->value, length);
    if (!axis->name)
        return cli_no_memory(use->error);
    request->axis_count++;
    const char *values = equals + 1, *last_colon = strrchr(values, ':');
    if (!last_colon && has_decimal_commas(axis->name, values))
        return cli_refuse(
            use->error,
            "'%s' seems to have a decimal comma: write a point instead. If it is a list, put a space after each comma",
            use->value);
    const wgmode_status status =
        last_colon ? read_range(values, axis, use->error) : read_list(values, axis, use->error);
    return status == WGMODE_OK
               ? cli_check_units(values, last_colon ? (size_t)(last_colon - values) : strlen(values), use->error)
               : status;
}

wgmode_status cli_set_jobs(const cli_use *use) {
    return wgmode_parse_count(use->value, &use->request->jobs, use->error);
}

wgmode_status cli_set_shard(const cli_use *use) {
    cli_request *request = use->request;
    char word[LONGEST_NUMBER];
    const char *rest = use->value;
    if (wgmode_parse_count(next_word(&rest, "/", word), &request->shard, NULL) != WGMODE_OK ||
        wgmode_parse_count(rest, &request->shard_count, NULL) != WGMODE_OK || request->shard > request->shard_count)
        return cli_refuse(use->error, "'%s' is not K/N with K from 1 to N, such as 2/8", use->value);
    return WGMODE_OK;
}

wgmode_status cli_set_resume(const cli_use *use) {
    use->request->resume = true;
    return WGMODE_OK;
}

wgmode_status cli_set_no_interpolation(const cli_use *use) {
    use->request->no_interpolation = true;
    return WGMODE_OK;
}

wgmode_status cli_set_series(const cli_use *use) {
    use->request->series = true;
    return WGMODE_OK;
}
