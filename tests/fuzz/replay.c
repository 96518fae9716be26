/* Stands in for libFuzzer: runs a target once on each file that is named. */
#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static void replay(const char *path) {
    struct stat found;
    FILE *file = fopen(path, "rb");
    FUZZ_REQUIRE(file && fstat(fileno(file), &found) == 0);
    const size_t size = (size_t)found.st_size;
    uint8_t *data = malloc(size ? size : 1);
    FUZZ_REQUIRE(data && fread(data, 1, size, file) == size);
    fclose(file);
    LLVMFuzzerTestOneInput(data, size);
    free(data);
}

int main(int argc, char **argv) {
    FUZZ_REQUIRE(argc > 1);
    LLVMFuzzerInitialize(&argc, &argv);
    for (int k = 1; k < argc; k++) {
        puts(argv[k]);
        fflush(stdout);
        replay(argv[k]);
    }
    return 0;
}
