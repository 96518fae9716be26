/* Refinement, and the exponents of corners, on fans of triangles round the origin. */
#include "mesh/refine.h"
#include "mode/corners.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

enum { MOST_SECTORS = 8 };

/* Cell k has the corners origin, k and k + 1, and is its own patch. A fan that is not closed has PEC at both ends. */
static wg_grid make_fan(int count, double step, bool closed, wg_pool *pool) {
    double nodes[MOST_SECTORS + 2][2] = {{0}};
    int triangles[MOST_SECTORS][3], patches[MOST_SECTORS], across[3 * MOST_SECTORS];
    unsigned char marks[3 * MOST_SECTORS];
    for (int k = 0; k <= count; k++) {
        nodes[k + 1][0] = cos(k * step);
        nodes[k + 1][1] = sin(k * step);
    }
    for (int side = 0; side < 3 * count; side++) {
        int cell = side / 3, k = side % 3, other = k == 0 ? side - 1 : side + 1;
        bool outer = k == 1 || (!closed && (other < 0 || other == 3 * count));
        triangles[cell][k] = k == 0 ? 0 : cell + k;
        patches[cell] = cell;
        across[side] = outer ? -1 : (other + 3 * count) % (3 * count);
        marks[side] = outer ? WG_SIDE_PEC : WG_SIDE_INNER;
    }
    wgmode_mesh mesh = {
        .nodes = nodes, .triangle_count = count, .triangles = triangles, .patch_of = patches, .across = across};
    wg_grid grid;
    assert_true(wg_grid_from_mesh(&mesh, marks, 2, pool, &grid));
    return grid;
}

static double area_of(const wg_grid *grid, int cell) {
    double p[3][2];
    wg_grid_corners(grid, cell, p);
    return ((p[1][0] - p[0][0]) * (p[2][1] - p[0][1]) - (p[2][0] - p[0][0]) * (p[1][1] - p[0][1])) / 2;
}

static double gap_between_starts(const wg_grid *grid, int side, const wg_grid *other_grid, int other) {
    double a[3][2], b[3][2];
    wg_grid_corners(grid, side / 3, a);
    wg_grid_corners(other_grid, other / 3, b);
    return hypot(a[side % 3][0] - b[other % 3][0], a[side % 3][1] - b[other % 3][1]);
}

static void assert_children_fill_parents(const wg_grid *grid, const wg_refinement *fine) {
    int child = 0;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        double rest = area_of(grid, cell);
        for (; child < fine->grid.cell_count && fine->parent_of[child] == cell; child++) {
            assert_true(area_of(&fine->grid, child) > 0);
            rest -= area_of(&fine->grid, child);
        }
        assert_true(fabs(rest) < 1e-14);
    }
    assert_int_equal(child, fine->grid.cell_count);
    for (int side = 0; side < 3 * child; side++)
        if (fine->corner_of[side] >= 0)
            assert_true(gap_between_starts(&fine->grid, side, grid, fine->corner_of[side]) < 1e-14);
}

static void assert_sides_meet(const wg_grid *grid, double outline) {
    int outer = 0;
    for (int side = 0; side < 3 * grid->cell_count; side++) {
        int other = grid->across[side];
        assert_int_equal(grid->marks[side], other < 0 ? WG_SIDE_PEC : WG_SIDE_INNER);
        if (other < 0) {
            outline -= wg_grid_side_length(grid, side);
            outer++;
            continue;
        }
        assert_int_equal(grid->across[other], side);
        assert_int_equal(grid->vertex_of[side], grid->vertex_of[wg_next_side(other)]);
        assert_true(gap_between_starts(grid, side, grid, wg_next_side(other)) < 1e-14);
    }
    assert_true(fabs(outline) < 1e-12);
    /* Euler's formula for a disc. */
    assert_int_equal(grid->vertex_count - (3 * grid->cell_count + outer) / 2 + grid->cell_count, 1);
}

static void random_cuts_keep_areas_and_neighbours(void **state) {
    (void)state;
    uint32_t random = 1;
    for (int closed = 0; closed < 2; closed++) {
        wg_pool pool = {0};
        wg_grid grid = make_fan(6, M_PI / 3, closed, &pool);
        for (int round = 0; round < 6; round++) {
            double *cuts;
            assert_true(WG_TAKE(&pool, cuts, 3 * (size_t)grid.cell_count));
            for (int side = 0; side < 3 * grid.cell_count; side++) {
                random = 1664525 * random + 1013904223;
                if (random >> 30 == 0)
                    wg_cut_side(&grid, side, 0.25 + 0.5 * random / (1 << 30), cuts);
            }
            wg_refinement fine;
            assert_true(wg_refine(&grid, cuts, &pool, &fine));
            assert_children_fill_parents(&grid, &fine);
            grid = fine.grid;
            assert_sides_meet(&grid, closed ? 6 : 8);
        }
        assert_true(grid.cell_count > 200);
        wg_pool_release(&pool);
    }
}

/* At the origin, among quadrants of which the first `filled` have the permittivity eps. `start` is the first wall. */
static double exponent_among(int quadrants, wg_side_kind start, int filled, double eps) {
    wg_pool pool = {0};
    wg_grid grid = make_fan(quadrants, M_PI / 2, start == WG_SIDE_INNER, &pool);
    grid.marks[0] = start;
    wg_filling fillings[MOST_SECTORS] = {0};
    for (int k = 0; k < quadrants; k++)
        for (int i = 0; i < 3; i++) {
            fillings[k].eps.at[i][i] = k < filled ? eps : 1;
            fillings[k].mu.at[i][i] = 1;
        }
    double exponents[MOST_SECTORS + 2];
    assert_true(wg_corner_exponents(&(wg_physics){.fillings = fillings}, &grid, exponents));
    double exponent = exponents[grid.vertex_of[0]];
    wg_pool_release(&pool);
    return exponent;
}

static void a_wedge_of_walls_has_pi_over_its_angle(void **state) {
    (void)state;
    assert_float_equal(exponent_among(3, WG_SIDE_PEC, 0, 1), 2.0F / 3, 1e-6F);
    assert_float_equal(exponent_among(4, WG_SIDE_PEC, 0, 1), 0.5F, 1e-6F);
    assert_float_equal(exponent_among(2, WG_SIDE_PMC, 0, 1), 0.5F, 1e-6F);
    assert_float_equal(exponent_among(3, WG_SIDE_PMC, 0, 1), 1.0F / 3, 1e-6F);
}

static void flat_interfaces_and_mirrored_corners_are_smooth(void **state) {
    (void)state;
    assert_true(isinf(exponent_among(1, WG_SIDE_PEC, 0, 1)));
    assert_true(isinf(exponent_among(1, WG_SIDE_PMC, 0, 1)));
    assert_true(isinf(exponent_among(2, WG_SIDE_PEC, 1, 12)));
    assert_true(isinf(exponent_among(4, WG_SIDE_INNER, 2, 12)));
    assert_true(isinf(exponent_among(4, WG_SIDE_INNER, 4, 12)));
}

/* cos(exponent pi / 2) = |eps - 1| / (2 |eps + 1|), which has no real root for eps between -3 and -1/3. */
static void a_right_angle_of_a_material_has_its_closed_form(void **state) {
    (void)state;
    const double permittivities[] = {1.2, 2.25, 12, 1e4, 0.1, -100, -10, -3.5, -0.2};
    for (size_t k = 0; k < sizeof permittivities / sizeof *permittivities; k++) {
        double eps = permittivities[k], exact = 2 / M_PI * acos(fabs((eps - 1) / (eps + 1)) / 2);
        assert_true(fabs(exponent_among(4, WG_SIDE_INNER, 1, eps) - exact) < 0.011);
    }
    const double critical[] = {-2.9, -2, -1.2, -1.02, -0.98, -0.5};
    for (size_t k = 0; k < sizeof critical / sizeof *critical; k++)
        assert_true(exponent_among(4, WG_SIDE_INNER, 1, critical[k]) == wg_critical_exponent);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_cuts_keep_areas_and_neighbours),
        cmocka_unit_test(a_wedge_of_walls_has_pi_over_its_angle),
        cmocka_unit_test(flat_interfaces_and_mirrored_corners_are_smooth),
        cmocka_unit_test(a_right_angle_of_a_material_has_its_closed_form),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
