/* Precedes each source of a coverage build. A sweep's workers and Gmsh's child leave through _exit, which would skip
 * the handler that writes their counts. */
#ifndef WG_TESTS_COVERAGE_H
#define WG_TESTS_COVERAGE_H

void __gcov_dump(void);
_Noreturn void _exit(int status);

static inline _Noreturn void exit_with_counts(int status) {
    __gcov_dump();
    _exit(status);
}
#define _exit exit_with_counts

#endif
