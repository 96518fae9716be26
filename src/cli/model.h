/* The model that a command line describes. */
#ifndef WG_CLI_MODEL_H
#define WG_CLI_MODEL_H

#include "request.h"

/* The request must outlive the model. */
wgmode_status cli_model_create(const cli_request *request, wgmode_model **model, wgmode_error *error);

#endif
