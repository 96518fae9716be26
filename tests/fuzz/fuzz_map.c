/* The input is an index map. One that is accepted is interpolated. */
#include "materials.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_enter_folder();
    fuzz_write_file("input.csv", data, size);
    fuzz_try_spec("map:input.csv");
    fuzz_leave_folder();
    return 0;
}
