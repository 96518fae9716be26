/* Options that several commands take. Each macro starts a row: {CLI_JSON}, or {CLI_MODE, .help = "..."}. */
#ifndef WG_CLI_SHARED_OPTIONS_H
#define WG_CLI_SHARED_OPTIONS_H

#include "option.h"

#define CLI_WAVELENGTH "wavelength", 'w', "L", cli_set_wavelength, .help = "in um, or as 1550nm (default 1.55)"
#define CLI_FREQUENCY                                                                                                  \
    "frequency", 0, "F", cli_set_frequency, .help = "instead of -w: 193.4THz, 5GHz", .excludes = "wavelength"
#define CLI_JSON "json", 0, NULL, cli_set_json, .help = "print JSON instead of the table", .incidental = true
#define CLI_CSV                                                                                                        \
    "csv", 0, NULL, cli_set_csv, .help = "print CSV instead of the table", .excludes = "json", .incidental = true
#define CLI_NO_NOTES                                                                                                   \
    "quiet", 'q', NULL, cli_set_quiet, .help = "no notes; warnings and errors remain", .incidental = true

/* These leave .help to the command, which knows the default. */
#define CLI_OUTPUT "output", 'o', "FILE", cli_set_output, .incidental = true
#define CLI_RESULT_OUTPUT "output", 'o', "FILE", cli_set_result_output, .incidental = true
#define CLI_POINT "point", 0, "N", cli_set_point, .incidental = true
#define CLI_MODE "mode", 0, "I,J,..", cli_set_mode_list, .incidental = true
#define CLI_WINDOW "window", 0, "X0:X1,Y0:Y1", cli_set_window, .incidental = true

wgmode_status cli_set_wavelength(const cli_use *use);
wgmode_status cli_set_frequency(const cli_use *use);
wgmode_status cli_set_json(const cli_use *use);
wgmode_status cli_set_csv(const cli_use *use);
wgmode_status cli_set_quiet(const cli_use *use);
wgmode_status cli_set_output(const cli_use *use);
/* Refuses a name that promises another format than HDF5. */
wgmode_status cli_set_result_output(const cli_use *use);
wgmode_status cli_set_point(const cli_use *use);
wgmode_status cli_set_mode_list(const cli_use *use);
wgmode_status cli_set_window(const cli_use *use);
wgmode_status cli_ask_for_help(const cli_use *use);

/* Refuses a value that cannot be meant as a file's name. */
wgmode_status cli_check_file_name(const cli_use *use);

#endif
