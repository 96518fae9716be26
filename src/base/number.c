#include "base/number.h"

#include "base/error.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DIGITS = 400, MAX_EXPONENT = 9999 };

static size_t count_digits(const char *text) {
    return strspn(text, "0123456789");
}

static const char *skip_sign(const char *text, bool *negative) {
    const char *rest = wg_after_minus(text);
    *negative = rest != NULL;
    return rest ? rest : text + (*text == '+');
}

static const char *scan_exponent(const char *text, int *exponent) {
    *exponent = 0;
    if (*text != 'e' && *text != 'E')
        return text;
    bool negative;
    const char *digit = skip_sign(text + 1, &negative);
    if (!wg_is_digit(*digit))
        return text;
    for (; wg_is_digit(*digit); digit++)
        if (*exponent < MAX_EXPONENT)
            *exponent = 10 * *exponent + (*digit - '0');
    if (negative)
        *exponent = -*exponent;
    return digit;
}

/* strtod gets the digits without their point, which is all that the locale changes. */
static const char *scan_unsigned(const char *text, int power, double *value) {
    int whole = (int)count_digits(text);
    const char *fraction = text + whole + (text[whole] == '.');
    int decimals = (int)count_digits(fraction), exponent;
    if (whole + decimals == 0 || whole > MAX_DIGITS || decimals > MAX_DIGITS)
        return NULL;
    const char *rest = scan_exponent(fraction + decimals, &exponent);
    char digits[2 * MAX_DIGITS + 16];
    snprintf(digits, sizeof digits, "%.*s%.*se%d", whole, text, decimals, fraction, exponent + power - decimals);
    *value = strtod(digits, NULL);
    return isfinite(*value) ? rest : NULL;
}

const char *wg_scan_real(const char *text, int power, double *value) {
    bool negative;
    const char *rest = scan_unsigned(wg_skip_spaces(skip_sign(wg_skip_spaces(text), &negative)), power, value);
    /* No negative zero: it would put a square root on the other side of its branch cut. */
    if (rest && negative && *value != 0)
        *value = -*value;
    return rest;
}

static const char *skip_imaginary_unit(const char *text) {
    text = wg_skip_spaces(text);
    return *text && strchr("ijIJ", *text) ? text + 1 : NULL;
}

static const char *scan_sum(const char *text, double complex *value) {
    double first, second;
    const char *rest = wg_scan_real(text, 0, &first);
    if (!rest)
        return NULL;
    const char *end = skip_imaginary_unit(rest);
    if (end) {
        *value = 0.0 + first * I;
        return end;
    }
    *value = first;
    bool negative;
    const char *sign = wg_skip_spaces(rest);
    if (skip_sign(sign, &negative) == sign)
        return rest;
    end = wg_scan_real(sign, 0, &second);
    if (!end)
        return NULL;
    *value = first + second * I;
    return skip_imaginary_unit(end);
}

/* Python prints a complex number in parentheses. */
static const char *scan_complex(const char *text, double complex *value) {
    text = wg_skip_spaces(text);
    if (*text != '(')
        return scan_sum(text, value);
    const char *end = scan_sum(text + 1, value);
    return end && *end == ')' && end[-1] == 'j' ? end + 1 : NULL;
}

int wg_read_list(const char *text, int capacity, double complex *values) {
    for (int count = 0; count < capacity; count++) {
        text = scan_complex(text, &values[count]);
        if (!text)
            return 0;
        text = wg_skip_spaces(text);
        if (*text != ',')
            return *text ? 0 : count + 1;
        text++;
    }
    return 0;
}

void wg_add_shortest(wg_text *text, double value) {
    size_t start = text->length;
    for (int digits = 15; digits <= 17; digits++) {
        text->length = start;
        wg_text_print(text, "%.*g", digits, value);
        double again;
        if (text->failed || (wg_scan_real(text->bytes + start, 0, &again) && again == value))
            return;
    }
}

/* Nobody mixes decimal points with decimal commas. */
bool wg_may_hold_decimal_comma(const char *text, size_t length) {
    bool found = false;
    for (size_t k = 1; k + 1 < length; k++)
        found |= text[k] == ',' && wg_is_digit(text[k - 1]) && wg_is_digit(text[k + 1]);
    return found && !memchr(text, '.', length);
}

/* One of the `marks`, or a space, between a digit and exactly three more. */
static bool may_group_thousands(const char *text, const char *marks) {
    for (; *text; text++) {
        if (!wg_is_digit(text[0]) || !text[1])
            continue;
        const char *group = strchr(marks, text[1]) ? text + 2 : wg_after_space(text + 1);
        if (group && count_digits(group) == 3 && group[3] != 'e' && group[3] != 'E')
            return true;
    }
    return false;
}

static const char *likely_slip(const char *text) {
    if (wg_may_hold_decimal_comma(text, strlen(text)))
        return may_group_thousands(text, ",") ? ". If that is a decimal comma, write a point instead; if it separates "
                                                "thousands, leave it out"
                                              : ". If that is a decimal comma, write a point instead";
    if (may_group_thousands(text, "'_"))
        return ". Write a number without separators between its thousands";
    if (strstr(text, "10^") || strstr(text, "10⁻") || strstr(text, "×") || strstr(text, "10**"))
        return ". Write a power of ten as in 1.5e-6";
    /* In UTF-8 these bytes start U+FF00 to U+FF7F. */
    return strstr(text, "\xef\xbc") || strstr(text, "\xef\xbd") ? ". Type its full-width characters as plain ones" : "";
}

void wg_explain_number(wgmode_error *error, const char *text, const char *expected) {
    wg_explain(error, WGMODE_BAD_ARGUMENT, "'%.200s' is not %s%s", text, expected, likely_slip(text));
}

wgmode_status wgmode_parse_complex(const char *text, wgmode_complex *value, wgmode_error *error) {
    double complex number;
    if (wg_read_list(text, 1, &number) != 1) {
        wg_explain_number(error, text, "a number, such as 1.45 or 1.45+0.01i");
        return WGMODE_BAD_ARGUMENT;
    }
    *value = (wgmode_complex){creal(number), cimag(number)};
    return WGMODE_OK;
}

wgmode_status wgmode_parse_count(const char *text, int *count, wgmode_error *error) {
    double number;
    const char *rest = wg_scan_real(text, 0, &number);
    /* 500.000 is five hundred to some, and half a million to others. */
    if (may_group_thousands(text, ".,'_"))
        return WG_FAIL(
            error, WGMODE_BAD_ARGUMENT,
            "'%.200s' may have a separator of thousands or a decimal mark: write a whole number with digits alone",
            text);
    if (!rest || *wg_skip_spaces(rest) || number < 1 || number > INT_MAX || number != floor(number))
        return WG_FAIL(error, WGMODE_BAD_ARGUMENT, "'%.200s' is not a whole number from 1 to %d", text, INT_MAX);
    *count = (int)number;
    return WGMODE_OK;
}
