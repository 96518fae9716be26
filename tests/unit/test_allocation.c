/* Fails one allocation of a route at a time. The run must end in WGMODE_NO_MEMORY, in a shortfall that names memory, or
 * in the very same answer, and must leave nothing behind. By default each place in the source is tried once for each of
 * its callers; WGMODE_EVERY_ALLOCATION=1 tries them all. An argument selects routes, as in `test_allocation 'open*'`.
 */
#include "routes.h"

#include <SuiteSparse_config.h>
#include <errno.h>
#include <execinfo.h>
#include <fcntl.h>
#include <hdf5.h>
#include <pthread.h>
#include <setjmp.h>

#include <cmocka.h>

enum { FRAMES = 6, MOST_ALLOCATIONS = 1 << 16, PLACES = 1 << 14 };

static struct {
    bool on, surveying;
    long count, doomed;
    int live_count;
    void *live[MOST_ALLOCATIONS];
    bool first_of_its_place[MOST_ALLOCATIONS];
} watch;

static bool is_new_place(void *const *frames, int count) {
    static uintptr_t seen[PLACES];
    uintptr_t hash = 1;
    for (int k = 0; k < count; k++)
        hash = hash * 1099511628211U + (uintptr_t)frames[k];
    size_t slot = hash % PLACES;
    while (seen[slot] && seen[slot] != hash)
        slot = (slot + 1) % PLACES;
    bool is_new = !seen[slot];
    seen[slot] = hash;
    return is_new;
}

__attribute__((noinline)) static bool must_fail(void) {
    if (!watch.on)
        return false;
    if (watch.count == MOST_ALLOCATIONS)
        abort();
    if (watch.surveying) {
        void *frames[FRAMES];
        watch.first_of_its_place[watch.count] = is_new_place(frames, backtrace(frames, FRAMES));
    }
    if (watch.count++ != watch.doomed)
        return false;
    errno = ENOMEM;
    return true;
}

static void *remember(void *block) {
    if (watch.on && block)
        watch.live[watch.live_count++] = block;
    return block;
}

static void forget(const void *block) {
    for (int k = watch.live_count - 1; k >= 0; k--)
        if (watch.live[k] == block) {
            watch.live[k] = watch.live[--watch.live_count];
            return;
        }
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's --wrap chooses these names
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
char *__real_strdup(const char *text);
char *__real_strndup(const char *text, size_t length);
void __real_free(void *block);

void *__wrap_malloc(size_t size) {
    return must_fail() ? NULL : remember(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size) {
    return must_fail() ? NULL : remember(__real_calloc(count, size));
}

void *__wrap_realloc(void *block, size_t size) {
    if (must_fail())
        return NULL;
    forget(block);
    return remember(__real_realloc(block, size));
}

char *__wrap_strdup(const char *text) {
    return must_fail() ? NULL : remember(__real_strdup(text));
}

char *__wrap_strndup(const char *text, size_t length) {
    return must_fail() ? NULL : remember(__real_strndup(text, length));
}

void __wrap_free(void *block) {
    forget(block);
    __real_free(block);
}

static void hook_suitesparse(void) {
#if SUITESPARSE_MAIN_VERSION >= 7
    SuiteSparse_config_malloc_func_set(__wrap_malloc);
    SuiteSparse_config_calloc_func_set(__wrap_calloc);
    SuiteSparse_config_realloc_func_set(__wrap_realloc);
    SuiteSparse_config_free_func_set(__wrap_free);
#else
    SuiteSparse_config.malloc_func = __wrap_malloc;
    SuiteSparse_config.calloc_func = __wrap_calloc;
    SuiteSparse_config.realloc_func = __wrap_realloc;
    SuiteSparse_config.free_func = __wrap_free;
#endif
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static void stop_watching(void) {
    watch.on = false;
}

static int open_files(void) {
    int count = (int)H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_FILE);
    for (int file = 0; file < 32; file++)
        count += fcntl(file, F_GETFD) >= 0;
    return count;
}

static bool run(const route *r, long doomed, trial *t) {
    *t = (trial){.name = "out/trial"};
    mkdir("out", 0700);
    watch.count = watch.live_count = 0;
    watch.doomed = doomed;
    watch.on = true;
    bool done = r->run(r, t);
    stop_watching();
    remove_tree("out");
    return done;
}

static const char *fault_of(bool done, const trial *t, const trial *right) {
    if (watch.live_count > 0)
        return "a leak";
    if (!done)
        return t->error.status == WGMODE_NO_MEMORY && t->error.message[0] ? NULL : "another error";
    return t->short_of_memory || strcmp(t->answer, right->answer) == 0 ? NULL : "another answer";
}

static void print_difference(const char *answer, const char *right) {
    size_t start = 0;
    for (size_t k = 0; answer[k] && answer[k] == right[k]; k++)
        start = answer[k] == '\n' ? k + 1 : start;
    print_error("    %.*s\nfor %.*s\n", (int)strcspn(answer + start, "\n"), answer + start,
                (int)strcspn(right + start, "\n"), right + start);
}

static void survives_each_failure(void **state) {
    const route *r = *state;
    static trial right, t;
    /* The first run also makes what a result keeps from its first use. */
    if (!run(r, -1, &right))
        fail_msg("%s", right.error.message);
    watch.surveying = true;
    assert_true(run(r, -1, &t));
    watch.surveying = false;
    assert_string_equal(t.answer, right.answer);
    assert_int_equal(watch.live_count, 0);
    long total = watch.count, tried = 0, faults = 0;
    int files = open_files();
    for (long doomed = 0; doomed < total; doomed++) {
        if (!watch.first_of_its_place[doomed] && !getenv("WGMODE_EVERY_ALLOCATION"))
            continue;
        bool done = run(r, doomed, &t);
        const char *fault = open_files() != files ? "an open file" : fault_of(done, &t, &right);
        tried++;
        if (fault && faults++ < 10) {
            print_error("allocation %ld: %s. %s\n", doomed, fault, t.error.message);
            if (done)
                print_difference(t.answer, right.answer);
        }
    }
    print_message("failed %ld of %ld allocations\n", tried, total);
    assert_true(total > 0);
    assert_int_equal(faults, 0);
}

int main(int argc, char **argv) {
    struct CMUnitTest tests[ROUTE_COUNT];
    for (int k = 0; k < ROUTE_COUNT; k++)
        tests[k] = (struct CMUnitTest){routes[k].name, survives_each_failure, .initial_state = (void *)&routes[k]};
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    hook_suitesparse();
    pthread_atfork(NULL, NULL, stop_watching);
    return cmocka_run_group_tests(tests, open_routes, close_routes);
}
