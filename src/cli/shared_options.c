#include "shared_options.h"

#include "messages.h"
#include "numbers.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

wgmode_status cli_set_wavelength(const cli_use *use) {
    use->request->report.wavelength_is_default = false;
    return wgmode_parse_length(use->value, &use->request->solve.wavelength_um, use->error);
}

wgmode_status cli_set_frequency(const cli_use *use) {
    use->request->report.wavelength_is_default = false;
    return wgmode_parse_frequency(use->value, &use->request->solve.wavelength_um, use->error);
}

wgmode_status cli_set_json(const cli_use *use) {
    use->request->report.format = WGMODE_FORMAT_JSON;
    return WGMODE_OK;
}

wgmode_status cli_set_csv(const cli_use *use) {
    use->request->report.format = WGMODE_FORMAT_CSV;
    return WGMODE_OK;
}

wgmode_status cli_set_quiet(const cli_use *use) {
    use->request->verbosity = CLI_QUIET;
    return WGMODE_OK;
}

wgmode_status cli_ask_for_help(const cli_use *use) {
    use->request->action = CLI_HELP;
    return WGMODE_OK;
}

wgmode_status cli_check_file_name(const cli_use *use) {
    /* In "-o --json" the name has been forgotten. */
    if (use->value[0] == '\0' || use->value[0] == '-')
        return cli_refuse(use->error, "'%s' is not a file's name; put ./ before one that starts with a dash",
                          use->value);
    return WGMODE_OK;
}

wgmode_status cli_set_output(const cli_use *use) {
    use->request->output = use->value;
    return cli_check_file_name(use);
}

wgmode_status cli_set_result_output(const cli_use *use) {
    static const struct {
        const char *ending, *cure;
    } others[] = {
        {".csv", "--csv >"}, {".json", "--json >"}, {".png", "--plot"}, {".svg", "--plot"}, {".pdf", "--plot"}};
    const char *ending = strrchr(use->value, '.');
    for (size_t k = 0; ending && k < sizeof others / sizeof *others; k++)
        if (strcasecmp(ending, others[k].ending) == 0)
            return cli_refuse(use->error, "the result is an HDF5 file, such as modes.hdf; for %s, use %s %s", ending,
                              others[k].cure, use->value);
    return cli_set_output(use);
}

wgmode_status cli_set_point(const cli_use *use) {
    use->request->selection.has_point = true;
    if (cli_read_index(use->value, strlen(use->value), &use->request->selection.point))
        return WGMODE_OK;
    return cli_refuse(use->error, "'%s' is not the number of a point of a sweep, counted from 0", use->value);
}

wgmode_status cli_set_mode_list(const cli_use *use) {
    cli_selection *chosen = &use->request->selection;
    free(chosen->modes);
    chosen->mode_count = 0;
    chosen->modes = calloc(strlen(use->value) + 1, sizeof *chosen->modes);
    if (!chosen->modes)
        return cli_no_memory(use->error);
    const char *rest = use->value;
    do {
        const size_t length = strcspn(rest, ",");
        int mode;
        if (!cli_read_index(rest, length, &mode))
            return cli_refuse(use->error, "'%s' is not a list of modes counted from 0, such as 0 or 0,2", use->value);
        for (int k = 0; k < chosen->mode_count; k++)
            if (chosen->modes[k] == mode)
                return cli_refuse(use->error, "'%s' has mode %d twice", use->value, mode);
        chosen->modes[chosen->mode_count++] = mode;
        rest += length;
    } while (*rest++);
    return WGMODE_OK;
}

wgmode_status cli_set_window(const cli_use *use) {
    double *edges = use->request->selection.window_um;
    use->request->selection.has_window = true;
    if (cli_read_coordinates(use->value, ":,:", "X0:X1,Y0:Y1 in um, such as -1:1,-0.5:0.5", edges, use->error) !=
        WGMODE_OK)
        return use->error->status;
    if (edges[0] >= edges[1] || edges[2] >= edges[3])
        return cli_refuse(use->error, "'%s' is empty: X0 must be below X1, and Y0 below Y1", use->value);
    return WGMODE_OK;
}
