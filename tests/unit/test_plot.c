/* Colour maps, ticks and lettering. Whole pictures are tested in tests/program/test_plot.py. */
#include "output/plot/scale.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

/* By Ottosson's forward matrices, which the library does not have. */
static void to_oklab(wg_colour colour, double lab[3]) {
    static const double cones[3][3] = {{0.4122214708, 0.5363325363, 0.0514459929},
                                       {0.2119034982, 0.6806995451, 0.1073969566},
                                       {0.0883024619, 0.2817188376, 0.6299787005}};
    static const double mix[3][3] = {{0.2104542553, 0.7936177850, -0.0040720468},
                                     {1.9779984951, -2.4285922050, 0.4505937099},
                                     {0.0259040371, 0.7827717662, -0.8086757660}};
    double response[3] = {0};
    for (int k = 0; k < 9; k++) {
        const double c = (colour >> (16 - 8 * (k % 3)) & 255) / 255.0;
        response[k / 3] += cones[k / 3][k % 3] * (c <= 0.04045 ? c / 12.92 : pow((c + 0.055) / 1.055, 2.4));
    }
    for (int i = 0; i < 3; i++)
        lab[i] = mix[i][0] * cbrt(response[0]) + mix[i][1] * cbrt(response[1]) + mix[i][2] * cbrt(response[2]);
}

/* Eight bits round the lightness by up to 0.003. */
static void lightness_is_linear(void **state) {
    (void)state;
    for (int k = 0; k <= 200; k++) {
        double lab[3];
        to_oklab(wg_colour_at(WG_SEQUENTIAL, k / 200.0), lab);
        assert_true(fabs(lab[0] - (0.16 + 0.81 * k / 200)) < 0.003);
        to_oklab(wg_colour_at(WG_DIVERGING, k / 200.0), lab);
        assert_true(fabs(lab[0] - (0.98 - 0.53 * fabs(k / 100.0 - 1))) < 0.003);
    }
}

static void equal_steps_look_equal(void **state) {
    (void)state;
    for (wg_colour_map map = WG_SEQUENTIAL; map <= WG_FOR_LINES; map++) {
        double least = INFINITY, most = 0;
        for (int k = 0; k < 10; k++) {
            double a[3], b[3];
            to_oklab(wg_colour_at(map, k / 10.0), a);
            to_oklab(wg_colour_at(map, (k + 1) / 10.0), b);
            const double step = hypot(a[0] - b[0], hypot(a[1] - b[1], a[2] - b[2]));
            least = fmin(least, step);
            most = fmax(most, step);
        }
        assert_true(most < 1.06 * least);
    }
}

static double draw_number(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(*seed >> 11) / 0x1p53;
}

static void any_range_has_distinct_labels_inside_it(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 1000; trial++) {
        wg_canvas canvas = {0};
        const bool is_log = trial % 2;
        const double size = pow(10, 30 * draw_number(&seed) - 20), spread = pow(10, 10 * draw_number(&seed) - 9);
        const double low = is_log || trial % 4 ? size : -size;
        const wg_scale scale = {low, is_log ? low * pow(10, 3 * spread) : low + size * spread, is_log, "q", ""};
        const wg_ticks ticks = wg_scale_ticks(&canvas, &scale, 120, false);
        int labelled = 0;
        const char *previous = "";
        for (int k = 0; k < ticks.count; k++) {
            assert_true(fabs(wg_scale_fraction(&scale, ticks.values[k]) - 0.5) < 0.5001);
            if (!ticks.labels[k])
                continue;
            assert_string_not_equal(ticks.labels[k], previous);
            previous = ticks.labels[k];
            labelled++;
        }
        assert_in_range(labelled, 2, 12);
        wg_canvas_release(&canvas);
    }
}

static void a_common_power_of_ten_goes_into_the_title(void **state) {
    (void)state;
    wg_canvas canvas = {0};
    const wg_ticks ticks = wg_scale_ticks(&canvas, &(wg_scale){-1.2e-8, 1.2e-8, false, "S", "W"}, 120, false);
    assert_string_equal(ticks.title, "S (10" WG_SUPER("−8") " W)");
    assert_int_equal(ticks.count, 5);
    assert_string_equal(ticks.labels[0], "−1.0");
    assert_string_equal(ticks.labels[2], "0.0");
    assert_string_equal(wg_typeset_number(&canvas, "< 2.5e-07"), "< 2.5×10" WG_SUPER("−7"));
    wg_canvas_release(&canvas);
}

static void names_lose_what_cairo_refuses(void **state) {
    (void)state;
    wg_canvas canvas = {0};
    assert_string_equal(wg_plain(&canvas, "µ%s\xff\002\xef\xbf\xbe\xe2"), "µ%s\uFFFD\uFFFD\uFFFD\uFFFD");
    wg_canvas_release(&canvas);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lightness_is_linear),
        cmocka_unit_test(equal_steps_look_equal),
        cmocka_unit_test(any_range_has_distinct_labels_inside_it),
        cmocka_unit_test(a_common_power_of_ten_goes_into_the_title),
        cmocka_unit_test(names_lose_what_cairo_refuses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
