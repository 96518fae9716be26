/* What the fuzz targets share. Each runs in a temporary folder of its own, and can open no file outside it. */
#ifndef WG_FUZZ_HARNESS_H
#define WG_FUZZ_HARNESS_H

#include "wgmode.h"

#include <stdint.h>

/* libFuzzer calls these, or else replay.c does. The harness defines the first, and each target the second. */
int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
/* Only libFuzzer calls this. It is in mutator.c, unless the target has its own. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed);

/* A random number below `count`, from Knuth's linear congruential generator for MMIX. */
static inline size_t fuzz_draw(uint64_t *state, size_t count) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(*state >> 33) % count;
}
#define FUZZ_PICK(state, list) (list)[fuzz_draw(state, sizeof(list) / sizeof *(list))]

_Noreturn void fuzz_fail(const char *file, int line, const char *claim);
#define FUZZ_REQUIRE(claim) ((claim) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #claim))

/* Between these the working folder is the temporary one. */
void fuzz_enter_folder(void);
void fuzz_leave_folder(void);
void fuzz_write_file(const char *name, const void *data, size_t size);
/* The input with a terminator. The caller frees it. */
char *fuzz_string(const uint8_t *data, size_t size);

void fuzz_require_utf8(const char *text);
/* Whether the call succeeded. A failure must have left its status and a message in UTF-8. It clears `error`. */
bool fuzz_succeeded(wgmode_status status, wgmode_error *error);

#endif
