/* Two threads take every route at once, and must get the digits of one alone. */
#include "base/dense.h"
#include "routes.h"

#include <pthread.h>
#include <setjmp.h>

#include <cmocka.h>

typedef struct {
    trial trial;
    int offset; /* of its route from that of the other */
    const char *differing;
} runner;

static trial serial[ROUTE_COUNT];
static pthread_barrier_t start;

/* A sanitizer's own locks stay held in the child of a fork, and may hang it. */
static bool is_taken(const route *r) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    return strcmp(r->name, "geo") != 0;
#else
    return r != NULL;
#endif
}

static void *take_routes(void *context) {
    runner *self = context;
    for (int step = 0; step < 3 * ROUTE_COUNT; step++) {
        /* First the same route in both threads, then different ones. */
        int k = (step + step / ROUTE_COUNT * self->offset) % ROUTE_COUNT;
        self->trial = (trial){.name = self->trial.name};
        pthread_barrier_wait(&start);
        if (is_taken(&routes[k]) &&
            (!routes[k].run(&routes[k], &self->trial) || strcmp(self->trial.answer, serial[k].answer) != 0))
            self->differing = routes[k].name;
    }
    return NULL;
}

static void two_threads_get_the_serial_digits(void **state) {
    (void)state;
    for (int k = 0; k < ROUTE_COUNT; k++) {
        serial[k].name = "serial";
        assert_true(routes[k].run(&routes[k], &serial[k]));
    }
    static runner runners[2] = {{.trial.name = "one"}, {.trial.name = "two", .offset = 5}};
    pthread_t other;
    pthread_barrier_init(&start, NULL, 2);
    assert_int_equal(pthread_create(&other, NULL, take_routes, &runners[1]), 0);
    take_routes(&runners[0]);
    pthread_join(other, NULL);
    pthread_barrier_destroy(&start);
    for (int k = 0; k < 2; k++)
        if (runners[k].differing)
            fail_msg("the route '%s' differs", runners[k].differing);
}

enum { SIDE = 8, ENTRIES = 2 * SIDE * SIDE };

/* Gives null if every product is exact. */
static void *multiply_often(void *factor) {
    double a[ENTRIES], unit[ENTRIES] = {0}, product[ENTRIES];
    for (int k = 0; k < ENTRIES; k++)
        a[k] = k * *(const double *)factor;
    for (int k = 0; k < SIDE; k++)
        unit[2 * k * (SIDE + 1)] = 1;
    for (int turn = 0; turn < 200000; turn++) {
        wg_gemm(WG_COMPLEX, WG_PLAIN, WG_PLAIN, SIDE, SIDE, SIDE, 1, a, SIDE, unit, SIDE, 0, product, SIDE);
        for (int k = 0; k < ENTRIES; k++)
            if (product[k] != a[k])
                return factor;
    }
    return NULL;
}

/* Without the lock, the serial OpenBLAS fails this. */
static void products_do_not_share_a_buffer(void **state) {
    (void)state;
    double factors[2] = {1, 3};
    pthread_t other;
    assert_int_equal(pthread_create(&other, NULL, multiply_often, &factors[1]), 0);
    void *wrong[2] = {multiply_often(&factors[0])};
    pthread_join(other, &wrong[1]);
    assert_true(!wrong[0] && !wrong[1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(two_threads_get_the_serial_digits),
                                       cmocka_unit_test(products_do_not_share_a_buffer)};
    return cmocka_run_group_tests(tests, open_routes, close_routes);
}
