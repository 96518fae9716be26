#include "request.h"

#include "messages.h"

#include <stdlib.h>
#include <string.h>

cli_request cli_request_defaults(void) {
    cli_request request = {
        .unit_um = 1, .solve = WGMODE_OPTIONS_INIT, .report = WGMODE_REPORT_OPTIONS_INIT, .verbosity = CLI_NORMAL};
    request.report.wavelength_is_default = true;
    return request;
}

void cli_request_release(cli_request *request) {
    for (int k = 0; k < request->setting_count; k++)
        free(request->settings[k].target);
    free(request->settings);
    free((void *)request->inputs);
    free(request->selection.modes);
    cli_entries_release(&request->typed);
    cli_entries_release(&request->configured);
    for (int k = 0; k < request->parameter_count; k++)
        free((char *)request->parameters[k].name);
    free(request->parameters);
    free((void *)request->solve.derivatives);
    for (int k = 0; k < request->axis_count; k++) {
        free((char *)request->axes[k].name);
        free((double *)request->axes[k].values);
    }
}

wgmode_status cli_request_add_setting(cli_request *request, const char *option, cli_guide_setter *set,
                                      const char *target, size_t target_length, const char *value,
                                      wgmode_error *error) {
    for (int k = 0; k < request->setting_count; k++) {
        const cli_setting *earlier = &request->settings[k];
        if (earlier->set == set && strlen(earlier->target) == target_length &&
            strncmp(earlier->target, target, target_length) == 0 && strcmp(earlier->value, value) != 0)
            return cli_refuse(error, "'%s' is given both %s and %s; keep one", earlier->target, earlier->value, value);
    }
    cli_setting *settings = realloc(request->settings, (request->setting_count + 1) * sizeof *settings);
    if (settings)
        request->settings = settings;
    char *copy = settings ? strndup(target, target_length) : NULL;
    if (!copy)
        return cli_no_memory(error);
    settings[request->setting_count++] = (cli_setting){option, set, copy, value};
    return WGMODE_OK;
}

wgmode_status cli_request_add_parameter(cli_request *request, const char *name, size_t name_length, double value,
                                        wgmode_error *error) {
    wgmode_parameter *parameters = realloc(request->parameters, (request->parameter_count + 1) * sizeof *parameters);
    if (parameters)
        request->parameters = parameters;
    char *copy = parameters ? strndup(name, name_length) : NULL;
    if (!copy)
        return cli_no_memory(error);
    parameters[request->parameter_count++] = (wgmode_parameter){copy, value};
    return WGMODE_OK;
}

wgmode_status cli_request_add_derivative(cli_request *request, const char *name, wgmode_error *error) {
    wgmode_options *solve = &request->solve;
    for (int k = 0; k < solve->derivative_count; k++)
        if (strcmp(solve->derivatives[k], name) == 0)
            return WGMODE_OK;
    const char **names = realloc((void *)solve->derivatives, (solve->derivative_count + 1) * sizeof *names);
    if (!names)
        return cli_no_memory(error);
    names[solve->derivative_count++] = name;
    solve->derivatives = names;
    return WGMODE_OK;
}
