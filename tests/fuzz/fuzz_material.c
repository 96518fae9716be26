/* The input is a SPEC, and also the value of --mu. */
#include "materials.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = fuzz_string(data, size);
    fuzz_enter_folder();
    wg_is_material_spec(text);
    fuzz_try_spec(text);
    wgmode_error error = {0};
    wg_material *mu;
    if (fuzz_succeeded(wg_material_parse_mu(text, &mu, &error), &error))
        fuzz_use_material(mu);
    fuzz_leave_folder();
    free(text);
    return 0;
}
