#include "overlap.h"

#include "numbers.h"
#include "shared_options.h"

#include <math.h>
#include <stdio.h>
#include <strings.h>

static const char beam_prefix[] = "gaussian:";

static wgmode_status set_offset(const cli_use *use) {
    return cli_read_coordinates(use->value, ",", "DX,DY in um, such as 0.5,0 or 0,-200nm",
                                use->request->overlap.offset_um, use->error);
}

static wgmode_status set_points(const cli_use *use) {
    cli_overlap_request *own = &use->request->overlap;
    const char *comma = strchr(use->value, ','), *second = comma ? comma + 1 : use->value;
    own->point_count = comma ? 2 : 1;
    if (cli_read_index(use->value, strcspn(use->value, ","), &own->points[0]) &&
        cli_read_index(second, strlen(second), &own->points[1]))
        return WGMODE_OK;
    return cli_refuse(use->error, "'%s' is not a point of a sweep, counted from 0, or one for each side, as in 3,0",
                      use->value);
}

static wgmode_status set_index(const cli_use *use) {
    wgmode_complex index;
    if (wgmode_parse_complex(use->value, &index, NULL) != WGMODE_OK || index.im != 0 || index.re <= 0)
        return cli_refuse(use->error, "'%s' is not a real, positive index, such as 1.444%s", use->value,
                          cli_comma_hint(use->value));
    use->request->overlap.index = index.re;
    use->request->overlap.beam_option = use->name;
    return WGMODE_OK;
}

static bool read_jones_vector(const char *text, wgmode_complex vector[2]) {
    char first[80];
    const char *comma = strchr(text, ',');
    if (!comma || comma - text >= (int)sizeof first)
        return false;
    snprintf(first, sizeof first, "%.*s", (int)(comma - text), text);
    return wgmode_parse_complex(first, &vector[0], NULL) == WGMODE_OK &&
           wgmode_parse_complex(comma + 1, &vector[1], NULL) == WGMODE_OK &&
           (vector[0].re != 0 || vector[0].im != 0 || vector[1].re != 0 || vector[1].im != 0);
}

static wgmode_status set_polarisation(const cli_use *use) {
    const char *text = strcasecmp(use->value, "x") == 0 ? "1,0" : strcasecmp(use->value, "y") == 0 ? "0,1" : use->value;
    use->request->overlap.beam_option = use->name;
    if (read_jones_vector(text, use->request->overlap.polarisation))
        return WGMODE_OK;
    return cli_refuse(use->error, "'%s' is not x, y, or EX,EY, such as 1,1 for 45 degrees or 1,1i for circular light%s",
                      use->value, cli_comma_hint(use->value));
}

/* 10,4 may be meant as 10.4, but two similar diameters of several digits each are an ordinary ellipse. */
static bool may_be_one_diameter(const char *text, const double diameters[2]) {
    const double least = fmin(diameters[0], diameters[1]), most = fmax(diameters[0], diameters[1]);
    return cli_may_be_one_number(text) && (least < 10 || most > 3 * least);
}

static cli_exit read_beam(const cli_request *request, wgmode_beam *beam) {
    const char *text = strchr(request->inputs[1], ':');
    text = text ? text + 1 : "";
    const bool round = !strchr(text, ',');
    double *diameters = beam->diameter_um;
    static const char expected[] = "a beam: give its diameter in um, as in gaussian:10.4, or gaussian:3,2 for x and y";
    wgmode_error error = {0};
    if (cli_read_coordinates(text, round ? "" : ",", expected, diameters, &error) != WGMODE_OK)
        return cli_fail(NULL, &error);
    if (diameters[0] <= 0 || diameters[!round] <= 0) {
        cli_say("error: '%s' is not %s", request->inputs[1], expected);
        return CLI_WRONG_COMMAND;
    }
    if (may_be_one_diameter(text, diameters) && request->verbosity > CLI_QUIET)
        cli_say("note: %s is a beam of %g by %g um%s", request->inputs[1], diameters[0], diameters[1],
                cli_comma_hint(text));
    diameters[1] = diameters[!round];
    memcpy(beam->polarisation, request->overlap.polarisation, sizeof beam->polarisation);
    if (request->overlap.index > 0)
        beam->index = request->overlap.index;
    return CLI_DONE;
}

/* A single number serves each side that is a sweep. */
static cli_exit load(const cli_request *request, int side, bool *is_sweep, wgmode_result **result) {
    const cli_overlap_request *own = &request->overlap;
    wgmode_error error = {0};
    wgmode_saved *saved = NULL;
    if (wgmode_saved_open(request->inputs[side], &saved, &error) != WGMODE_OK)
        return cli_fail(NULL, &error);
    const wgmode_saved_summary *summary = wgmode_saved_summarise(saved);
    const bool many = summary->point_count > 1, sweep = many || summary->first_point > 0;
    const int point = own->point_count > !sweep ? own->points[side] : summary->first_point;
    cli_exit status = CLI_DONE;
    *is_sweep |= sweep;
    if (many && own->point_count == 0) {
        cli_say("error: %s is a sweep: choose a point from %d to %d with --point N, or --point NA,NB for the two sides",
                request->inputs[side], summary->first_point, summary->first_point + summary->point_count - 1);
        status = CLI_WRONG_COMMAND;
    } else if (wgmode_saved_result(saved, point, result, &error) != WGMODE_OK) {
        status = cli_fail(NULL, &error);
    }
    wgmode_saved_free(saved);
    return status;
}

/* A null `b` stands for the beam. */
static cli_exit print_overlap(const cli_request *request, const wgmode_result *a, const wgmode_result *b,
                              const wgmode_beam *beam) {
    wgmode_overlap_options options = WGMODE_OVERLAP_OPTIONS_INIT;
    memcpy(options.offset_um, request->overlap.offset_um, sizeof options.offset_um);
    wgmode_error error = {0};
    wgmode_overlap *overlap = NULL;
    char *text = NULL;
    wgmode_status status = b ? wgmode_overlap_results(a, b, &options, &overlap, &error)
                             : wgmode_overlap_beam(a, beam, &options, &overlap, &error);
    if (status == WGMODE_OK)
        status = wgmode_overlap_report(overlap, request->report.format, &text, &error);
    if (status == WGMODE_OK)
        fputs(text, stdout);
    const cli_exit outcome = status == WGMODE_OK ? cli_flush_output() : cli_fail(NULL, &error);
    for (int k = 0; overlap && k < wgmode_overlap_summarise(overlap)->warning_count; k++)
        cli_say("warning: %s", wgmode_overlap_summarise(overlap)->warnings[k]);
    wgmode_text_free(text);
    wgmode_overlap_free(overlap);
    return outcome;
}

static bool is_beam(const char *word) {
    return strncasecmp(word, beam_prefix, strlen(beam_prefix)) == 0 || strcasecmp(word, "gaussian") == 0;
}

static cli_exit run(const cli_request *request, const char *command_text) {
    (void)command_text;
    const cli_overlap_request *own = &request->overlap;
    const bool has_beam = is_beam(request->inputs[1]);
    if (is_beam(request->inputs[0])) {
        cli_say("error: the beam comes second, as in: wgmode overlap strip.modes.hdf gaussian:2.5");
        return CLI_WRONG_COMMAND;
    }
    if (!has_beam && own->beam_option) {
        cli_say("error: --%s describes a beam, and B is a file: leave it out", own->beam_option);
        return CLI_WRONG_COMMAND;
    }
    if (has_beam && own->point_count == 2) {
        cli_say("error: a beam has no points: give --point one number");
        return CLI_WRONG_COMMAND;
    }
    wgmode_beam beam = WGMODE_BEAM_INIT;
    wgmode_result *results[2] = {NULL, NULL};
    bool any_sweep = false;
    cli_exit status = has_beam ? read_beam(request, &beam) : CLI_DONE;
    for (int side = 0; status == CLI_DONE && side < 2 - has_beam; side++)
        status = load(request, side, &any_sweep, &results[side]);
    if (status == CLI_DONE && !any_sweep && own->points[0] > 0) {
        cli_say("error: --point: there is no sweep here, so the only point is 0");
        status = CLI_WRONG_COMMAND;
    }
    if (status == CLI_DONE)
        status = print_overlap(request, results[0], results[1], &beam);
    wgmode_result_free(results[0]);
    wgmode_result_free(results[1]);
    return status;
}

static const cli_option options[] = {
    {"offset", 0, "DX,DY", set_offset, .help = "move B by this, in um or as 200nm"},
    {"point", 0, "N[,NB]", set_points, .help = "the point of a sweep, from 0; or one a side"},
    {"polarisation", 0, "P", set_polarisation, .help = "of the beam: x, y or EX,EY (default: x and y)",
     .choices = "x|y"},
    {"beam-index", 0, "N", set_index, .help = "of the medium that the beam is in (default 1)"},
    {CLI_JSON},
    {CLI_CSV},
    {CLI_NO_NOTES},
    {0},
};

const cli_command cli_overlap_command = {
    .name = "overlap",
    .arguments = "A B",
    .help = "couple a result or a beam, B, into the modes of A",
    .details = "A and B are saved results. B may also be a beam, by its diameter at 1/e^2 of\n"
               "the peak intensity: gaussian:10.4, or gaussian:3,2 for an elliptical waist.",
    .least_inputs = 2,
    .most_inputs = 2,
    .files = "hdf",
    .tables = {options},
    .run = run,
};
