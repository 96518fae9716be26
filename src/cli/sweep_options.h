/* The options of sweeps, for the table in options.c. */
#ifndef WG_CLI_SWEEP_OPTIONS_H
#define WG_CLI_SWEEP_OPTIONS_H

#include "option.h"

wgmode_status cli_add_axis(const cli_use *use);
wgmode_status cli_set_jobs(const cli_use *use);
wgmode_status cli_set_shard(const cli_use *use);
wgmode_status cli_set_resume(const cli_use *use);
wgmode_status cli_set_no_interpolation(const cli_use *use);
wgmode_status cli_set_series(const cli_use *use);

#endif
