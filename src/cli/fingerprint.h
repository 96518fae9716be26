/* Tells whether two runs are of the same sweep, wherever their files lie and however the work is divided. */
#ifndef WG_CLI_FINGERPRINT_H
#define WG_CLI_FINGERPRINT_H

#include "request.h"

/* To be summed over the options given that bear on the results. `value` may be null. */
uint64_t cli_option_fingerprint(const char *name, const char *value);
/* That sum, with the contents of the input and of the materials' files. */
uint64_t cli_request_fingerprint(const cli_request *request);

#endif
