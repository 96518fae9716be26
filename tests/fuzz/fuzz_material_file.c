/* The input is a refractiveindex.info file. One that is accepted is evaluated and listed. */
#include "materials.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_enter_folder();
    fuzz_write_file("input.yml", data, size);
    wgmode_error error = {0};
    char *text = NULL;
    const wgmode_format format = (wgmode_format)(size % 3);
    if (fuzz_try_spec("input.yml") &&
        fuzz_succeeded(wgmode_materials_report("input.yml", 1.55, format, &text, &error), &error))
        fuzz_require_utf8(text);
    wgmode_text_free(text);
    fuzz_leave_folder();
    return 0;
}
