/* Numbers and units as people type them, and text that grows. */
#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static double length_of(const char *text) {
    double value = NAN;
    assert_int_equal(wgmode_parse_length(text, &value, NULL), WGMODE_OK);
    return value;
}

static void every_spelling_of_a_length_is_the_same_double(void **state) {
    (void)state;
    const char *texts[] = {"1.55",     " +1.55 ",   "1550nm",    "1550 nm",    "1550NM",      "1.55um",
                           "1.55e-6m", "1.55E-3MM", "155e-2 um", ".000155 cm", "1.55\u00b5m", "1.55\u03bcm"};
    for (size_t k = 0; k < COUNT(texts); k++)
        assert_true(length_of(texts[k]) == 1.55);
    assert_true(length_of("2.") == 2);
}

static void malformed_lengths_are_refused(void **state) {
    (void)state;
    const char *texts[] = {"",   "nm",    "0",      "-1",     "1.5.5", "1e",  "nan", "inf",    "0x10",
                           "1i", "1e999", "1e-999", "1e305m", "1 2",   "1km", ".",   "1nm nm", "1e99999999999999"};
    for (size_t k = 0; k < COUNT(texts); k++) {
        double value = 7;
        wgmode_error error;
        assert_int_equal(wgmode_parse_length(texts[k], &value, &error), WGMODE_BAD_ARGUMENT);
        assert_non_null(strstr(error.message, texts[k]));
        assert_null(strstr(error.message, "comma"));
        assert_true(value == 7);
    }
}

static void a_decimal_comma_is_named(void **state) {
    (void)state;
    double value;
    wgmode_complex number;
    wgmode_error errors[3];
    assert_int_equal(wgmode_parse_length("1,55um", &value, &errors[0]), WGMODE_BAD_ARGUMENT);
    assert_int_equal(wgmode_parse_frequency("193,4THz", &value, &errors[1]), WGMODE_BAD_ARGUMENT);
    assert_int_equal(wgmode_parse_complex("1,45", &number, &errors[2]), WGMODE_BAD_ARGUMENT);
    for (size_t k = 0; k < COUNT(errors); k++)
        assert_non_null(strstr(errors[k].message, "decimal comma"));
}

static void a_frequency_needs_its_unit(void **state) {
    (void)state;
    double wavelength;
    const char *texts[] = {"299792458Hz", "299792.458 kHz", "299.792458mhz", "0.299792458GHz", "2.99792458e-4THZ"};
    for (size_t k = 0; k < COUNT(texts); k++) {
        assert_int_equal(wgmode_parse_frequency(texts[k], &wavelength, NULL), WGMODE_OK);
        assert_true(wavelength == 1e6);
    }
    const char *wrong[] = {"193.4", "0Hz", "-5GHz", "5G", "1e-320Hz", "1550nm"};
    for (size_t k = 0; k < COUNT(wrong); k++)
        assert_int_equal(wgmode_parse_frequency(wrong[k], &wavelength, NULL), WGMODE_BAD_ARGUMENT);
}

static void a_unit_is_a_name_or_a_multiple(void **state) {
    (void)state;
    const struct {
        const char *text;
        double um;
    } units[] = {{"nm", 1e-3}, {"UM", 1}, {"mm", 1e3}, {"cm", 1e4}, {"m", 1e6}, {"25.4 um", 25.4}};
    double value;
    for (size_t k = 0; k < COUNT(units); k++) {
        assert_int_equal(wgmode_parse_unit(units[k].text, &value, NULL), WGMODE_OK);
        assert_true(value == units[k].um);
    }
    /* A bare 1e-6 may mean metres or micrometres. */
    assert_int_equal(wgmode_parse_unit("1e-6", &value, NULL), WGMODE_BAD_ARGUMENT);
    assert_int_equal(wgmode_parse_unit("inch", &value, NULL), WGMODE_BAD_ARGUMENT);
}

static void complex_numbers_take_i_or_j(void **state) {
    (void)state;
    const struct {
        const char *text;
        double re, im;
    } numbers[] = {{"1.5", 1.5, 0}, {"1.5+0.1j", 1.5, 0.1},    {"1.5 - 0.1 I", 1.5, -0.1}, {"(1.5+0.1j)", 1.5, 0.1},
                   {"-2J", 0, -2},  {"1e+2+1e-2i", 100, 0.01}, {"\u2212129+3i", -129, 3}};
    wgmode_complex value;
    for (size_t k = 0; k < COUNT(numbers); k++) {
        assert_int_equal(wgmode_parse_complex(numbers[k].text, &value, NULL), WGMODE_OK);
        assert_true(value.re == numbers[k].re && value.im == numbers[k].im);
    }
    const char *wrong[] = {"", "i", "1+2", "1+i", "1+-2i", "1 2i", "2i+1", "1+2ii", "(1)", "(1+2j", "1+", "nan", "1,"};
    for (size_t k = 0; k < COUNT(wrong); k++)
        assert_int_equal(wgmode_parse_complex(wrong[k], &value, NULL), WGMODE_BAD_ARGUMENT);
    assert_int_equal(wgmode_parse_complex("-4-0i", &value, NULL), WGMODE_OK);
    assert_false(signbit(value.im));
}

static void counts_are_whole_and_positive(void **state) {
    (void)state;
    int count;
    assert_int_equal(wgmode_parse_count("12", &count, NULL), WGMODE_OK);
    assert_int_equal(count, 12);
    const char *wrong[] = {"", "0", "-1", "2.5", "2x", "2147483648"};
    for (size_t k = 0; k < COUNT(wrong); k++)
        assert_int_equal(wgmode_parse_count(wrong[k], &count, NULL), WGMODE_BAD_ARGUMENT);
}

static void any_double_reads_back_exactly(void **state) {
    (void)state;
    uint64_t bits = 1;
    for (int trial = 0; trial < 5000; trial++) {
        bits = bits * 6364136223846793005U + 1442695040888963407U;
        double value, again;
        memcpy(&value, &bits, sizeof value);
        if (!isfinite(value))
            continue;
        char text[400];
        if (trial % 2 && fabs(value) > 1)
            snprintf(text, sizeof text, "%.17f", value);
        else
            snprintf(text, sizeof text, "%.17g", value);
        assert_ptr_equal(wg_scan_real(text, 0, &again), text + strlen(text));
        assert_true(again == value);
    }
}

static void text_grows_and_is_handed_over(void **state) {
    (void)state;
    wg_text text = {0};
    assert_string_equal(wg_text_string(&text), "");
    for (int k = 0; k < 1000; k++)
        wg_text_print(&text, "%03d", k);
    wg_text_add(&text, "end and more", 3);
    char *string;
    assert_int_equal(wg_text_finish(&text, &string, NULL), WGMODE_OK);
    assert_memory_equal(string, "000001002", 9);
    assert_string_equal(string + 2994, "998999end");
    free(string);
    text.failed = true;
    assert_int_equal(wg_text_finish(&text, &string, NULL), WGMODE_NO_MEMORY);
    assert_null(string);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_of_a_length_is_the_same_double),
        cmocka_unit_test(malformed_lengths_are_refused),
        cmocka_unit_test(a_decimal_comma_is_named),
        cmocka_unit_test(a_frequency_needs_its_unit),
        cmocka_unit_test(a_unit_is_a_name_or_a_multiple),
        cmocka_unit_test(complex_numbers_take_i_or_j),
        cmocka_unit_test(counts_are_whole_and_positive),
        cmocka_unit_test(any_double_reads_back_exactly),
        cmocka_unit_test(text_grows_and_is_handed_over),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
