/* The sparse matrix and its factors, against products with the dense blocks that were added up. */
#include "mesh_asserts.h"

#include "eigen/factors.h"
#include "eigen/fill.h"
#include "eigen/ordering.h"

enum { MOST_WIDTH = 9, MOST_BLOCK = 3 * MOST_WIDTH };

static void *take(wg_pool *pool, int count, size_t size) {
    void *items = wg_pool_take(pool, (size_t)count, size);
    assert_non_null(items);
    return items;
}

static double random_number(unsigned *seed) {
    *seed = *seed * 1664525 + 1013904223;
    return (*seed >> 8) / 8388608.0 - 1;
}

/* A square of side x side vertices, cut into triangles, whose corners are numbered in the order of elimination. */
static wg_cliques ordered_triangles(int side, bool flat, wg_pool *pool) {
    int count = 2 * (side - 1) * (side - 1), vertices = side * side, *members = take(pool, 3 * count, sizeof(int));
    int *order = take(pool, vertices, sizeof(int)), *rank = take(pool, vertices, sizeof(int));
    double(*positions)[2] = take(pool, vertices, sizeof *positions);
    int *next = members;
    for (int v = 0; v < vertices; v++) {
        int row = v / side, column = v % side;
        positions[v][0] = flat ? 0 : column;
        positions[v][1] = flat ? 0 : row;
        const int corners[] = {v, v + 1, v + side, v + 1, v + side + 1, v + side};
        for (int k = 0; k < 6 && row < side - 1 && column < side - 1; k++)
            *next++ = corners[k];
    }
    wg_cliques triangles = {count, 3, members};
    wg_graph graph;
    assert_true(wg_graph_create(vertices, &triangles, pool, &graph));
    assert_true(wg_order_graph(&graph, (const double(*)[2])positions, order));
    for (int k = 0; k < vertices; k++) {
        assert_int_equal(rank[order[k]], 0);
        rank[order[k]] = k + 1;
    }
    for (int k = 0; k < 3 * count; k++)
        members[k] = rank[members[k]] - 1;
    return triangles;
}

/* Node k has the unknowns k, k + nodes and so on, from 1 to `widest` of them. */
static void open_matrix(const wg_cliques *triangles, int nodes, int widest, wg_sparse *matrix) {
    assert_true(wg_graph_create(nodes, triangles, &matrix->pool, &matrix->graph));
    matrix->node_of = take(&matrix->pool, widest * nodes, sizeof(int));
    for (int k = 0; k < widest * nodes; k++)
        if (k / nodes <= k % nodes % widest)
            matrix->node_of[matrix->size++] = k % nodes;
    matrix->sharers = 1;
    assert_true(wg_sparse_open(matrix));
}

static int unknowns_of(const wg_sparse *matrix, const int corners[3], int *unknowns) {
    int count = 0;
    for (int k = 0; k < matrix->size; k++)
        if (matrix->node_of[k] == corners[0] || matrix->node_of[k] == corners[1] || matrix->node_of[k] == corners[2])
            unknowns[count++] = k;
    return count;
}

/* Adds a random block to the matrix, and its products with x to those of the matrix and of its transpose. */
static void add_block(wg_sparse *matrix, const int corners[3], double diagonal, unsigned *seed, const double *x,
                      double *products[2]) {
    wg_scalar scalar = matrix->scalar;
    int unknowns[MOST_BLOCK], n = unknowns_of(matrix, corners, unknowns);
    double block[2 * MOST_BLOCK * MOST_BLOCK] = {0};
    for (int k = 0; k < n * n; k++) {
        int i = k % n, j = k / n, ends[2] = {unknowns[i], unknowns[j]};
        double re = random_number(seed), im = random_number(seed);
        wg_put(scalar, block, k,
               i == j                       ? diagonal
               : i < j && matrix->symmetric ? wg_get(scalar, block, j + n * i)
                                            : wg_complex(re, im));
        for (int t = 0; t < 2; t++)
            wg_put(scalar, products[t], ends[t],
                   wg_get(scalar, products[t], ends[t]) + wg_get(scalar, block, k) * wg_get(scalar, x, ends[!t]));
    }
    wg_sparse_add(matrix, n, unknowns, block, scalar * (size_t)n);
}

static void check_solves(wg_sparse matrix, bool careful, double diagonal, unsigned seed) {
    wg_pool pool = {0};
    wg_cliques triangles = ordered_triangles(6, false, &pool);
    open_matrix(&triangles, 36, MOST_WIDTH, &matrix);
    int length = (int)matrix.scalar * matrix.size;
    double *x = take(&pool, length, sizeof *x),
           *products[2] = {take(&pool, length, sizeof *x), take(&pool, length, sizeof *x)};
    for (int k = 0; k < length; k++)
        x[k] = random_number(&seed);
    for (size_t k = 0; k < (size_t)triangles.count; k++)
        add_block(&matrix, triangles.members + 3 * k, diagonal, &seed, x, products);
    wg_factors *factors;
    assert_int_equal(wg_factorise(&matrix, careful, &factors, NULL), WGMODE_OK);
    assert_non_null(factors);
    for (int transposed = 0; transposed < 2; transposed++) {
        wg_factors_solve(factors, transposed, products[transposed]);
        for (int k = 0; k < length; k++)
            assert_true(fabs(products[transposed][k] - x[k]) < (diagonal > 0 ? 1e-12 : 1e-7));
    }
    wg_factors_free(factors);
    wg_pool_release(&pool);
}

/* A diagonal of zeros forces the pivots off it, and the factors out of the predicted pattern. */
static void every_kind_of_matrix_is_solved(void **state) {
    (void)state;
    for (unsigned kind = 0; kind < 48; kind++)
        check_solves(
            (wg_sparse){.scalar = kind & 1 ? WG_COMPLEX : WG_REAL, .symmetric = kind & 2, .least_class = kind / 16},
            kind & 8, kind & 4 ? 0 : 10, kind);
}

static void a_singular_matrix_has_no_factors(void **state) {
    (void)state;
    wg_sparse matrix = {.scalar = WG_REAL};
    open_matrix(&(wg_cliques){1, 3, (const int[]){0, 1, 2}}, 3, 2, &matrix);
    wg_factors *factors;
    assert_int_equal(wg_factorise(&matrix, false, &factors, NULL), WGMODE_OK);
    assert_null(factors);
}

static double fill_of_square(int side, bool flat) {
    wg_sparse matrix = {.scalar = WG_REAL};
    wg_cliques triangles = ordered_triangles(side, flat, &matrix.pool);
    open_matrix(&triangles, side * side, 1, &matrix);
    wg_fill fill;
    assert_true(wg_fill_predict(&matrix, &matrix.pool, &fill));
    wg_pool_release(&matrix.pool);
    return fill.entries;
}

/* George (1973) counts 31/4 n^2 log2 n entries, less terms in n^2. A band would have n^3. */
static void the_fill_is_that_of_nested_dissection(void **state) {
    (void)state;
    assert_true(fill_of_square(2, false) == 9);
    assert_true(fill_of_square(128, false) < 31. / 4 * 128 * 128 * (7 - 2));
    assert_true(fill_of_square(32, true) < 32 * 32 * 32);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_kind_of_matrix_is_solved),
                                       cmocka_unit_test(a_singular_matrix_has_no_factors),
                                       cmocka_unit_test(the_fill_is_that_of_nested_dissection)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
