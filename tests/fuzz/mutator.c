/* Changing bytes seldom gives a well-formed file with an extreme number in it, so half the mutations replace one. */
#include "harness.h"

#include <stdio.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);

static bool is_in_number(uint8_t byte) {
    return byte && strchr("0123456789.e-", byte);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed) {
    static const char *const extremes[] = {
        "0",      "-1",     "1e-9",       "1e-17",      "1e-160",      "1e-308",
        "5e-324", "1e17",   "1e154",      "1e300",      "1.7e308",     "-1.7e308",
        "nan",    "100000", "2147483647", "4294967297", "-2147483648", "1.0000000000000002"};
    uint64_t state = seed;
    size_t start = size && fuzz_draw(&state, 2) ? fuzz_draw(&state, size) : size;
    while (start < size && (data[start] < '0' || data[start] > '9'))
        start++;
    if (start == size)
        return LLVMFuzzerMutate(data, size, capacity);
    size_t end = start;
    while (start > 0 && is_in_number(data[start - 1]))
        start--;
    while (end < size && is_in_number(data[end]))
        end++;
    char small[8];
    snprintf(small, sizeof small, "%zu", fuzz_draw(&state, 24));
    const char *number = fuzz_draw(&state, 3) ? FUZZ_PICK(&state, extremes) : small;
    const size_t length = strlen(number), new_size = start + length + (size - end);
    if (new_size > capacity)
        return LLVMFuzzerMutate(data, size, capacity);
    memmove(data + start + length, data + end, size - end);
    memcpy(data + start, number, length); // NOLINT(bugprone-not-null-terminated-result)
    return new_size;
}
