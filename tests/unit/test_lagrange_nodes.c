/* The nodes of VTK's Lagrange triangle. The expected orders are what vtkLagrangeTriangle::GetParametricCoords gives. */
#include "output/lagrange_grid.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#include <cmocka.h>

enum { MAX_ORDER = 10, MAX_NODES = (MAX_ORDER + 1) * (MAX_ORDER + 2) / 2 };

/* Each node is written as the two digits order * L2 and order * L3. */
static void nodes_come_in_the_order_of_vtk(void **state) {
    (void)state;
    const char *const expected[] = {
        "00 10 01",
        "00 20 02 10 11 01",
        "00 30 03 10 20 21 12 02 01 11",
        "00 40 04 10 20 30 31 22 13 03 02 01 11 21 12",
        "00 50 05 10 20 30 40 41 32 23 14 04 03 02 01 11 31 13 21 22 12",
        "00 60 06 10 20 30 40 50 51 42 33 24 15 05 04 03 02 01 11 41 14 21 31 32 23 13 12 22",
        "00 70 07 10 20 30 40 50 60 61 52 43 34 25 16 06 05 04 03 02 01 11 51 15 21 31 41 42 33 24 14 13 12 22 32 23",
    };
    for (int order = 1; order <= (int)(sizeof expected / sizeof *expected); order++) {
        double nodes[MAX_NODES][3];
        char text[3 * MAX_NODES + 1] = "";
        int count = wg_lagrange_nodes(order, nodes);
        for (int i = 0; i < count; i++)
            snprintf(text + 3 * i, 4, " %ld%ld", lround(order * nodes[i][1]), lround(order * nodes[i][2]));
        assert_string_equal(text + 1, expected[order - 1]);
    }
}

static void every_lattice_point_comes_once(void **state) {
    (void)state;
    for (int order = 1; order <= MAX_ORDER; order++) {
        double nodes[MAX_NODES][3];
        int visits[MAX_ORDER + 1][MAX_ORDER + 1] = {{0}};
        int count = wg_lagrange_nodes(order, nodes);
        assert_int_equal(count, (order + 1) * (order + 2) / 2);
        for (int i = 0; i < count; i++) {
            assert_true(nodes[i][0] >= 0 && fabs(nodes[i][0] + nodes[i][1] + nodes[i][2] - 1) < 1e-15);
            int earlier = visits[lround(order * nodes[i][1])][lround(order * nodes[i][2])]++;
            assert_int_equal(earlier, 0);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nodes_come_in_the_order_of_vtk),
        cmocka_unit_test(every_lattice_point_comes_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
