/* What the command line asks for. */
#ifndef WG_CLI_REQUEST_H
#define WG_CLI_REQUEST_H

#include "entries.h"
#include "wgmode.h"

#include <stdint.h>

typedef wgmode_status cli_guide_setter(wgmode_guide *guide, const char *target, const char *value, wgmode_error *error);

/* Something said about a region or a curve. It waits until the mesh has been read. */
typedef struct {
    const char *option; /* its long name */
    cli_guide_setter *set;
    char *target; /* owned */
    const char *value;
} cli_setting;

typedef enum { CLI_QUIET, CLI_NORMAL, CLI_VERBOSE } cli_verbosity;

/* The part of a result that --point, --mode and --window pick. */
typedef struct {
    bool has_point, has_window;
    int point;           /* from 0, which is also its value if unset */
    int *modes;          /* [mode_count], distinct, from 0, in the order given; owned */
    int mode_count;      /* 0 if unset */
    double window_um[4]; /* x0 < x1, y0 < y1 */
} cli_selection;

typedef struct {
    double offset_um[2];
    int points[2], point_count; /* how many numbers --point gave; a single one stands in both places */
    double index;               /* 0 if unset */
    wgmode_complex polarisation[2];
    const char *beam_option; /* the name of one that was given, or null */
} cli_overlap_request;

/* Where an export samples. */
typedef struct {
    int grid[2], samples; /* 0 if unset */
    bool has_line;
    double line_um[4]; /* x0, y0, x1, y1 */
} cli_sampling;

/* Strings point into the entries, unless they are owned. */
typedef struct {
    enum { CLI_RUN, CLI_HELP, CLI_ALL_HELP, CLI_VERSION } action;
    cli_entries typed, configured; /* from the command line, and from --config */
    const char *config;
    char *program; /* as it was called */
    const struct cli_command *command;
    const char **inputs; /* [input_count]: the words that are no options; the list is owned */
    int input_count;
    const char *input; /* the first of them, or null */
    cli_selection selection;
    cli_overlap_request overlap;
    cli_sampling sampling;
    double unit_um;
    wgmode_parameter *parameters; /* [parameter_count], of the .geo file; owned, with their names */
    int parameter_count;
    cli_setting *settings; /* [setting_count], owned */
    int setting_count;
    wgmode_wall other_walls; /* 0 if unset */
    wgmode_options solve;    /* its list of derivatives is owned */
    wgmode_report_options report;
    const char *output; /* null for the default */
    bool no_output;
    const char *picture;      /* from --plot, or null */
    wgmode_plot_options plot; /* those of wgmode plot, but for the size and the selection */
    cli_verbosity verbosity;
    wgmode_axis axes[WGMODE_MAX_AXES]; /* of a sweep; their names and values are owned */
    int axis_count;
    int jobs;               /* 0 for all cores */
    int shard, shard_count; /* 0 if unset */
    bool resume, series, no_interpolation;
    uint64_t fingerprint; /* of the options that decide the results, in any order */
} cli_request;

cli_request cli_request_defaults(void);
void cli_request_release(cli_request *request);

/* The target is the first `target_length` bytes of `target`. Refuses a second, different value for it. */
wgmode_status cli_request_add_setting(cli_request *request, const char *option, cli_guide_setter *set,
                                      const char *target, size_t target_length, const char *value, wgmode_error *error);
/* The name is the first `name_length` bytes of `name`. */
wgmode_status cli_request_add_parameter(cli_request *request, const char *name, size_t name_length, double value,
                                        wgmode_error *error);
wgmode_status cli_request_add_derivative(cli_request *request, const char *name, wgmode_error *error);

#endif
