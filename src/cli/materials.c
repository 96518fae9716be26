#include "materials.h"

#include "help.h"
#include "parse.h"

#include <stdio.h>

static cli_exit print_materials(const cli_request *request) {
    wgmode_error error = {0};
    char *text;
    if (wgmode_materials_report(request->input, request->solve.wavelength_um, request->report.format, &text, &error) !=
        WGMODE_OK)
        return cli_fail(NULL, &error);
    fputs(text, stdout);
    wgmode_text_free(text);
    return cli_flush_output();
}

cli_exit cli_materials(int argc, char **argv) {
    static const char *const options[] = {"wavelength", "frequency", "json", "csv", "quiet", "help", NULL};
    cli_request request = cli_request_defaults();
    cli_exit status = cli_parse_subcommand(argc, argv, options, &request);
    if (status == CLI_DONE && request.action == CLI_HELP) {
        cli_print_help();
        status = cli_flush_output();
    } else if (status == CLI_DONE) {
        status = print_materials(&request);
    }
    cli_request_release(&request);
    return status;
}
