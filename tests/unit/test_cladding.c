/* The waves along an outline, against the dispersion relations of slabs. k0 is 1. */
#include "mode/cladding.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

enum { MAX_LAYERS = 5, COLUMNS = 2, MAX_TRIANGLES = 2 * COLUMNS * MAX_LAYERS };

/* Flat layers from the bottom up, in a window two columns wide. */
typedef struct {
    int count;
    double complex eps[MAX_LAYERS];
    double thickness[MAX_LAYERS];
    double complex extra[3];  /* added to the diagonal of eps in layer 1 */
    wg_side_kind bottom, top; /* a window unless set */
    double angle, bulge;      /* turns everything; bends the left and right side outwards */
    bool one_sided;           /* the left column is all of the first material */
} stack;

static wg_pool pool;

static int release(void **state) {
    (void)state;
    wg_pool_release(&pool);
    return 0;
}

static wg_filling filling_of(const stack *s, int layer, double complex turn) {
    wg_filling filling = {0};
    double complex d[3];
    for (int k = 0; k < 3; k++) {
        d[k] = s->eps[layer] + (layer == 1 ? s->extra[k] : 0);
        filling.mu.at[k][k] = 1;
    }
    filling.eps.at[0][0] = d[0] + (d[1] - d[0]) * cimag(turn) * cimag(turn);
    filling.eps.at[1][1] = d[1] + (d[0] - d[1]) * cimag(turn) * cimag(turn);
    filling.eps.at[0][1] = filling.eps.at[1][0] = (d[0] - d[1]) * creal(turn) * cimag(turn);
    filling.eps.at[2][2] = d[2];
    return filling;
}

static void join_sides(const stack *s, const int *starts, int *across, unsigned char *marks) {
    int sides = 6 * COLUMNS * s->count;
    for (int side = 0; side < sides; side++) {
        int from = starts[side], to = starts[wg_next_side(side)], row = from / (COLUMNS + 1);
        across[side] = -1;
        for (int other = 0; other < sides; other++)
            if (starts[other] == to && starts[wg_next_side(other)] == from)
                across[side] = other;
        wg_side_kind wall = row != to / (COLUMNS + 1) ? WG_SIDE_INNER : row == 0 ? s->bottom : s->top;
        marks[side] = across[side] >= 0 ? WG_SIDE_INNER : wall != WG_SIDE_INNER ? wall : WG_SIDE_WINDOW;
    }
}

static wg_cladding find(const stack *s, unsigned kinds) {
    double complex turn = cexp(I * s->angle);
    double nodes[(COLUMNS + 1) * (MAX_LAYERS + 1)][2], y = 0;
    int triangles[MAX_TRIANGLES][3], patches[MAX_TRIANGLES], across[3 * MAX_TRIANGLES], count = 0;
    unsigned char marks[3 * MAX_TRIANGLES];
    wg_filling fillings[MAX_LAYERS];
    for (int row = 0; row <= s->count; row++) {
        for (int column = 0; column <= COLUMNS; column++) {
            int n = row * (COLUMNS + 1) + column, up = n + COLUMNS + 1;
            double complex node = turn * ((column - 1) * (9 + s->bulge * sqrt(y)) + I * y);
            memcpy(nodes[n], &node, sizeof node);
            for (int half = 0; half < 2 && row < s->count && column < COLUMNS; half++) {
                memcpy(triangles[count], (int[]){n, half ? up + 1 : n + 1, half ? up : up + 1}, sizeof *triangles);
                patches[count++] = s->one_sided && column == 0 ? 0 : row;
            }
        }
        if (row < s->count) {
            fillings[row] = filling_of(s, row, turn);
            y += s->thickness[row];
        }
    }
    join_sides(s, (const int *)triangles, across, marks);
    wgmode_mesh mesh = {
        .triangle_count = count, .nodes = nodes, .triangles = triangles, .patch_of = patches, .across = across};
    wg_physics physics = {.k0 = 1, .fillings = fillings};
    wg_grid grid;
    wg_cladding cladding;
    assert_true(wg_grid_from_mesh(&mesh, marks, 2, &pool, &grid));
    assert_true(wg_cladding_find(&physics, &grid, kinds, &pool, &cladding));
    return cladding;
}

static wg_cladding at_window(const stack *s) {
    return find(s, 1 << WG_SIDE_WINDOW);
}

static int count_of(const wg_cladding *cladding, unsigned kind) {
    int count = 0;
    for (int k = 0; k < cladding->count; k++)
        count += cladding->levels[k].kind == kind;
    return count;
}

static void assert_near(double complex a, double complex b, double tolerance) {
    if (!(cabs(a - b) <= tolerance))
        fail_msg("%.15g%+.15gi is not %.15g%+.15gi", creal(a), cimag(a), creal(b), cimag(b));
}

/* tan(k d) = k (g1 + g2) / (k^2 - g1 g2), with the decay rates g weighted by the ratio of eps for TM. */
static void assert_three_layer_modes(const stack *s, const wg_cladding *cladding) {
    double complex xx = s->eps[1] + s->extra[0], yy = s->eps[1] + s->extra[1], zz = s->eps[1] + s->extra[2];
    for (int n = 0; n < cladding->count; n++) {
        const wg_level *level = &cladding->levels[n];
        bool te = level->kind == WG_SLAB_TE;
        double complex k = csqrt(te ? xx - level->square : zz * (1 - level->square / yy));
        double complex g1 = csqrt(level->square - s->eps[0]) * (te ? 1 : zz / s->eps[0]);
        double complex g2 = csqrt(level->square - s->eps[2]) * (te ? 1 : zz / s->eps[2]);
        if (level->kind != WG_HALF_SPACE)
            assert_near(ctan(k * s->thickness[1]) * (k * k - g1 * g2) / (k * (g1 + g2)), 1, 1e-7);
    }
}

static void one_material_is_a_half_space(void **state) {
    (void)state;
    stack s = {.count = 2, .eps = {2, 2}, .thickness = {1, 1}};
    assert_near(at_window(&s).highest, 2, 1e-14);
    assert_int_equal(find(&s, 1 << WG_SIDE_PMC).count, 0);
    assert_true(find(&s, 0).highest == -INFINITY);
    s.eps[0] = s.eps[1] = -20 + I;
    assert_true(at_window(&s).highest == -INFINITY);
}

static void a_film_has_all_its_modes_however_it_meets_the_outline(void **state) {
    (void)state;
    for (int variant = 0; variant < 16; variant++) {
        stack s = {.count = 3, .eps = {2.1, 12 + (variant & 1) * 0.3 * I, 2.1}, .thickness = {3, 4.5, 2}};
        s.angle = variant & 2 ? 1.1 : 0;
        s.bulge = variant & 4 ? 3 : 0;
        s.one_sided = variant & 8;
        wg_cladding cladding = at_window(&s);
        int expected = (s.one_sided ? 1 : 2) * (int)ceil(4.5 * sqrt(12 - 2.1) / M_PI);
        assert_int_equal(count_of(&cladding, WG_SLAB_TE), expected);
        assert_int_equal(count_of(&cladding, WG_SLAB_TM), expected);
        assert_three_layer_modes(&s, &cladding);
        assert_near(fabs(cladding.levels[0].direction[0]), cos(s.angle), 1e-12);
    }
}

static void an_anisotropic_film_turns_with_its_tensor(void **state) {
    (void)state;
    for (int k = 0; k < 6; k++) {
        stack s = {.count = 3, .eps = {2.1, 4.5, 1}, .thickness = {3, 2.5, 2}, .extra = {0, 2, 0.7}, .angle = 0.5 * k};
        wg_cladding cladding = at_window(&s);
        assert_int_equal(cladding.levels[0].kind, WG_SLAB_TM);
        assert_true(count_of(&cladding, WG_SLAB_TE) > 0);
        assert_three_layer_modes(&s, &cladding);
    }
}

static void a_film_on_a_wall_is_half_of_one_twice_as_thick(void **state) {
    (void)state;
    wg_cladding whole = at_window(&(stack){.count = 3, .eps = {1, 12, 1}, .thickness = {1, 0.8, 1}});
    stack half = {.count = 2, .eps = {12, 1}, .thickness = {0.4, 1}, .bottom = WG_SIDE_PMC};
    assert_near(at_window(&half).highest, whole.highest, 1e-12);
    half.bottom = WG_SIDE_PEC;
    assert_int_equal(whole.levels[2].kind, WG_SLAB_TM);
    assert_near(at_window(&half).highest, whole.levels[2].square, 1e-12);
}

static void parallel_walls_leave_their_own_modes(void **state) {
    (void)state;
    stack s = {.count = 1, .eps = {2}, .thickness = {0.5}, .bottom = WG_SIDE_PEC, .top = WG_SIDE_PEC};
    assert_near(at_window(&s).highest, 2, 1e-12);
    s.top = WG_SIDE_PMC;
    assert_near(at_window(&s).highest, 2 - M_PI * M_PI, 1e-12);
}

static void a_metal_surface_has_its_plasmon(void **state) {
    (void)state;
    const double complex metals[] = {-115 + 11 * I, -3, -2.6 + 0.3 * I, -1e4 + 1e6 * I};
    for (int k = 0; k < 4; k++) {
        wg_cladding cladding = at_window(&(stack){.count = 2, .eps = {metals[k], 2.085}, .thickness = {1, 1}});
        assert_near(cladding.levels[0].square, metals[k] * 2.085 / (metals[k] + 2.085), 1e-10);
    }
}

static void a_metal_film_has_two_plasmons(void **state) {
    (void)state;
    for (int k = 0; k < 4; k++) {
        stack s = {.count = 3, .eps = {2.085, -115 + 11 * I, 2.085}, .thickness = {1, 0.01 * pow(4, k), 1}};
        wg_cladding cladding = at_window(&s);
        assert_int_equal(count_of(&cladding, WG_SLAB_TM), 4);
        assert_true(creal(cladding.levels[0].square - cladding.levels[2].square) > 1e-5);
        assert_three_layer_modes(&s, &cladding);
    }
}

static void distant_twin_films_both_count(void **state) {
    (void)state;
    wg_cladding one = at_window(&(stack){.count = 3, .eps = {2, 12, 2}, .thickness = {1, 0.8, 1}});
    wg_cladding two = at_window(&(stack){.count = 5, .eps = {2, 12, 2, 12, 2}, .thickness = {1, 0.8, 900, 0.8, 1}});
    assert_int_equal(count_of(&two, WG_SLAB_TE), 2 * count_of(&one, WG_SLAB_TE));
    assert_near(two.highest, one.highest, 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(one_material_is_a_half_space),
                                       cmocka_unit_test(a_film_has_all_its_modes_however_it_meets_the_outline),
                                       cmocka_unit_test(an_anisotropic_film_turns_with_its_tensor),
                                       cmocka_unit_test(a_film_on_a_wall_is_half_of_one_twice_as_thick),
                                       cmocka_unit_test(parallel_walls_leave_their_own_modes),
                                       cmocka_unit_test(a_metal_surface_has_its_plasmon),
                                       cmocka_unit_test(a_metal_film_has_two_plasmons),
                                       cmocka_unit_test(distant_twin_films_both_count)};
    return cmocka_run_group_tests(tests, NULL, release);
}
