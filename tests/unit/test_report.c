/* The text formats, on modes whose numbers and errors are chosen here. */
#include "output/escape.h"
#include "output/report.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static const wgmode_summary summary = {
    .input = "a.msh", .wavelength_um = 1.55, .triangles = 10, .unknowns = 50, .mode_count = 1, .region_count = 2};
static const wgmode_region regions[] = {
    {.name = "c\u0153ur", .material = "3.476", .mu = {{{1, 0}}, {[1] = {2, 0.5}}, {[2] = {1, 0}}}},
    {.name = "clad", .material = "eps:2.1", .mu = {{{1, 0}}, {[1] = {1, 0}}, {[2] = {1, 0}}}}};
static const double shares[] = {0.79, 0.21};
static const wgmode_mode plain_mode = {.label = "TE0",
                                       .converged = true,
                                       .neff = {2.442141492489, 0},
                                       .neff_error = NAN,
                                       .neff_imag_error = NAN,
                                       .window_error = NAN,
                                       .group_index = 4.05,
                                       .dispersion_ps_per_nm_km = NAN,
                                       .beta2_ps2_per_km = NAN,
                                       .te_fraction = 0.98,
                                       .area_um2 = 0.14,
                                       .power_fraction = shares};

static wg_text table_of(const wgmode_mode *mode) {
    wg_text text = {0};
    wg_report_one(&text, &wg_table_format, &(wg_report_point){.summary = &summary, .regions = regions, .modes = mode});
    return text;
}

static void assert_shows(const wgmode_mode *mode, const char *words) {
    wg_text text = table_of(mode);
    if (!strstr(wg_text_string(&text), words))
        fail_msg("'%s' is not in:\n%s", words, wg_text_string(&text));
    wg_text_release(&text);
}

static void the_table_lines_up_and_drops_empty_columns(void **state) {
    (void)state;
    wg_text text = table_of(&plain_mode);
    assert_string_equal(wg_text_string(&text),
                        "a.msh: 10 triangles, 50 unknowns\n"
                        "wavelength 1.55 um (193.414 THz)\n"
                        "  c\u0153ur  n = 3.476  mu = 1,2+0.5i,1\n"
                        "  clad  eps = 2.1\n"
                        "\n"
                        "mode  label  kind    neff       loss   group    TE    area     c\u0153ur     clad\n"
                        "                               dB/cm   index     %    um^2  power %  power %\n"
                        "   0  TE0    guided  2.442141      0  4.0500  98.0  0.1400     79.0     21.0\n");
    wg_text_release(&text);
}

static void neff_has_the_digits_that_its_error_supports_and_one_more(void **state) {
    (void)state;
    const struct {
        double error;
        const char *shown;
    } cases[] = {{0.005, " 2.442  5.0e-03 "},
                 {0.301, " 2.4   3.1e-01 "},
                 {2.5e-9, " 2.442141492  2.5e-09 "},
                 {0, " 2.44214149248900  "}};
    wgmode_mode mode = plain_mode;
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        mode.neff_error = cases[k].error;
        assert_shows(&mode, cases[k].shown);
    }
    mode.neff_error = 1e-12;
    mode.window_error = 2e-5;
    assert_shows(&mode, " 2.44214  1.0e-12 ");
    mode.window_error = 0.3;
    assert_shows(&mode, " 2.442  1.0e-12 ");
}

/* At 1.55 um, Im neff = 1 is 352 097 dB/cm. */
static void loss_below_its_error_is_a_bound(void **state) {
    (void)state;
    wgmode_mode mode = plain_mode;
    mode.neff.im = 1.234567e-6;
    assert_shows(&mode, " 1.23457e-06  0.4347 ");
    mode.neff_imag_error = 5e-8;
    assert_shows(&mode, " 1.23e-06  0.435 ");
    mode.neff.im = -1e-6;
    mode.neff_imag_error = 2e-6;
    assert_shows(&mode, " < 3.0e-06  < 1.1e+00 ");
    mode.neff.im = 0;
    assert_shows(&mode, " < 7.1e-01 ");
}

static void a_mode_that_did_not_converge_is_marked(void **state) {
    (void)state;
    wgmode_mode mode = plain_mode;
    mode.converged = false;
    assert_shows(&mode, "  not converged\n");
}

static void reals_are_short_exact_and_never_integers(void **state) {
    (void)state;
    const double values[] = {1.55, 0.1 + 0.2, -0.0, 3, 1e-13, 1e22, NAN, INFINITY};
    wg_text text = {0};
    for (size_t k = 0; k < sizeof values / sizeof *values; k++) {
        wg_add_real(&text, values[k], "null");
        wg_text_print(&text, " ");
    }
    assert_string_equal(wg_text_string(&text), "1.55 0.30000000000000004 0.0 3.0 1e-13 1e+22 null null ");
    wg_text_release(&text);
}

static void names_are_escaped_and_made_valid_utf8(void **state) {
    (void)state;
    wg_text text = {0};
    /* A Latin-1 letter, an overlong slash, and a character that is cut short. */
    wg_add_json_string(&text, "\"\\\n\u0153 \xe9 \xc0\xaf \xe2\x82");
    wg_add_csv_cell(&text, "p.", "a,\"b\"");
    wg_add_printable(&text, "\x1b[0m");
    assert_string_equal(wg_text_string(&text),
                        "\"\\\"\\\\\\u000a\u0153 \ufffd \ufffd\ufffd \ufffd\ufffd\"\"p.a,\"\"b\"\"\"?[0m");
    wg_text_release(&text);
}

static void a_point_without_modes_keeps_its_csv_row(void **state) {
    (void)state;
    wgmode_summary failed = summary;
    failed.mode_count = 0;
    failed.shortfall = "none, sadly";
    wg_text text = {0};
    wg_csv_format.point(&text, &(wg_report_point){.summary = &failed, .regions = regions});
    const char *row = wg_text_string(&text);
    size_t commas = strspn(row + strlen("1.55"), ",");
    assert_int_equal(commas, 1 + wg_quantity_count + summary.region_count);
    assert_string_equal(row + strlen("1.55") + commas, "10,50,false,\"none, sadly\"\n");
    wg_text_release(&text);
}

static void options_from_an_older_header_keep_the_later_defaults(void **state) {
    (void)state;
    wgmode_report_options options = {offsetof(wgmode_report_options, wavelength_is_default), WGMODE_FORMAT_CSV, true};
    const wg_report_format *format;
    bool is_default;
    assert_int_equal(wg_report_choose(&options, &format, &is_default, NULL), WGMODE_OK);
    assert_ptr_equal(format, &wg_csv_format);
    assert_false(is_default);
    options.size = sizeof options + 8;
    assert_int_equal(wg_report_choose(&options, &format, &is_default, NULL), WGMODE_BAD_ARGUMENT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_table_lines_up_and_drops_empty_columns),
        cmocka_unit_test(neff_has_the_digits_that_its_error_supports_and_one_more),
        cmocka_unit_test(loss_below_its_error_is_a_bound),
        cmocka_unit_test(a_mode_that_did_not_converge_is_marked),
        cmocka_unit_test(reals_are_short_exact_and_never_integers),
        cmocka_unit_test(names_are_escaped_and_made_valid_utf8),
        cmocka_unit_test(a_point_without_modes_keeps_its_csv_row),
        cmocka_unit_test(options_from_an_older_header_keep_the_later_defaults),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
