#include "materials.h"

#include "shared_options.h"

#include <stdio.h>

static cli_exit print_materials(const cli_request *request, const char *command_text) {
    (void)command_text;
    wgmode_error error = {0};
    char *text;
    if (wgmode_materials_report(request->input, request->solve.wavelength_um, request->report.format, &text, &error) !=
        WGMODE_OK)
        return cli_fail(NULL, &error);
    fputs(text, stdout);
    wgmode_text_free(text);
    return cli_flush_output();
}

static const cli_option options[] = {{CLI_WAVELENGTH}, {CLI_FREQUENCY}, {CLI_JSON}, {CLI_CSV}, {CLI_NO_NOTES}, {0}};

const cli_command cli_materials_command = {
    .name = "materials",
    .arguments = "[NAME]",
    .help = "list the library, or show one material",
    .most_inputs = 1,
    .files = "yml|yaml",
    .tables = {options},
    .run = print_materials,
};
