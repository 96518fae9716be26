#include "model.h"

#include <stdio.h>

static wgmode_status blame(const char *option, wgmode_error *error) {
    wgmode_error cause = *error;
    snprintf(error->message, sizeof error->message, "--%.20s: %.999s", option, cause.message);
    return error->status;
}

static wgmode_status set_up(wgmode_guide *guide, const void *context, wgmode_error *error) {
    const cli_request *request = context;
    if (request->other_walls && wgmode_guide_set_wall(guide, NULL, request->other_walls, error) != WGMODE_OK)
        return blame("walls", error);
    for (int k = 0; k < request->setting_count; k++) {
        const cli_setting *setting = &request->settings[k];
        if (setting->set(guide, setting->target, setting->value, error) != WGMODE_OK)
            return blame(setting->option, error);
    }
    return WGMODE_OK;
}

wgmode_status cli_model_create(const cli_request *request, wgmode_model **model, wgmode_error *error) {
    wgmode_model_setup setup = WGMODE_MODEL_SETUP_INIT;
    setup.input = request->input;
    setup.unit_um = request->unit_um;
    setup.parameters = request->parameters;
    setup.parameter_count = request->parameter_count;
    setup.set_up = set_up;
    setup.context = request;
    return wgmode_model_create(&setup, model, error);
}
