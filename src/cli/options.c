/* The options of a solve. To add one: a function that stores it in the request, and a row in the table at the end. */
#include "commands.h"
#include "numbers.h"
#include "plot.h"
#include "shared_options.h"
#include "solve.h"
#include "sweep.h"
#include "sweep_options.h"

#include <string.h>
#include <strings.h>

/* Whether the value is the second of the two words. */
static wgmode_status choose(const cli_use *use, const char *first, const char *second, bool *is_second) {
    *is_second = strcasecmp(use->value, second) == 0;
    if (*is_second || strcasecmp(use->value, first) == 0)
        return WGMODE_OK;
    return cli_refuse(use->error, "'%s' is neither %s nor %s", use->value, first, second);
}

static wgmode_status set_unit(const cli_use *use) {
    return wgmode_parse_unit(use->value, &use->request->unit_um, use->error);
}

static wgmode_status add_parameter(const cli_use *use) {
    const char *equals = strchr(use->value, '=');
    size_t length = strcspn(use->value, "= ");
    wgmode_complex value = {0};
    if (length == 0 || !equals || use->value + length + strspn(use->value + length, " ") != equals ||
        wgmode_parse_complex(equals + 1, &value, NULL) != WGMODE_OK || value.im != 0)
        return cli_refuse(use->error, "'%s' needs a name and a plain number, in the file's own unit, as in w=0.6%s",
                          use->value, cli_comma_hint(use->value));
    return cli_request_add_parameter(use->request, use->value, length, value.re, use->error);
}

static wgmode_status add_region_setting(const cli_use *use, cli_guide_setter *set) {
    const char *equals = strchr(use->value, '=');
    size_t length = equals ? (size_t)(equals - use->value) : 0;
    if (length == 0 || !equals[1])
        return cli_refuse(use->error, "'%s' needs a region and a value around an equals sign, as in core=1.5",
                          use->value);
    return cli_request_add_setting(use->request, use->name, set, use->value, length, equals + 1, use->error);
}

static wgmode_status add_material(const cli_use *use) {
    return add_region_setting(use, wgmode_guide_set_material);
}

static wgmode_status add_mu(const cli_use *use) {
    return add_region_setting(use, wgmode_guide_set_mu);
}

static wgmode_status add_axis(const cli_use *use) {
    return add_region_setting(use, wgmode_guide_set_axis);
}

/* 0 for none. */
static wgmode_wall wall_named(const char *name) {
    static const char *const names[] = {
        [WGMODE_WALL_PEC] = "pec", [WGMODE_WALL_PMC] = "pmc", [WGMODE_WALL_OPEN] = "open"};
    int wall = WGMODE_WALL_OPEN;
    while (wall > 0 && strcasecmp(name, names[wall]) != 0)
        wall--;
    return (wgmode_wall)wall;
}

static wgmode_status set_walls(const cli_use *use) {
    use->request->other_walls = wall_named(use->value);
    return use->request->other_walls ? WGMODE_OK
                                     : cli_refuse(use->error, "'%s' is none of pec, pmc and open", use->value);
}

static wgmode_status put_wall(wgmode_guide *guide, const char *curve, const char *kind, wgmode_error *error) {
    return wgmode_guide_set_wall(guide, curve, wall_named(kind), error);
}

static wgmode_status put_pml(wgmode_guide *guide, const char *region, const char *value, wgmode_error *error) {
    (void)value;
    return wgmode_guide_set_pml(guide, region, error);
}

static wgmode_status add_pml(const cli_use *use) {
    return cli_request_add_setting(use->request, use->name, put_pml, use->value, strlen(use->value), "", use->error);
}

static wgmode_status set_bend_radius(const cli_use *use) {
    return cli_read_radius(use->value, &use->request->solve.bend_radius_um, use->error);
}

/* The option's own name is the kind of wall. */
static wgmode_status add_wall(const cli_use *use) {
    return cli_request_add_setting(use->request, use->name, put_wall, use->value, strlen(use->value), use->name,
                                   use->error);
}

static wgmode_status put_mirror(wgmode_guide *guide, const char *curve, const char *unused, wgmode_error *error) {
    (void)unused;
    return wgmode_guide_set_mirror(guide, curve, error);
}

static wgmode_status add_mirror(const cli_use *use) {
    return cli_request_add_setting(use->request, use->name, put_mirror, use->value, strlen(use->value), "", use->error);
}

static wgmode_status put_period(wgmode_guide *guide, const char *axis, const char *unused, wgmode_error *error) {
    (void)unused;
    return wgmode_guide_set_periodic(guide, axis[0] == 'x' ? WGMODE_ALONG_X : WGMODE_ALONG_Y, error);
}

static wgmode_status add_period(const cli_use *use) {
    bool along_y;
    wgmode_status status = choose(use, "x", "y", &along_y);
    if (status != WGMODE_OK)
        return status;
    return cli_request_add_setting(use->request, use->name, put_period, along_y ? "y" : "x", 1, "", use->error);
}

static wgmode_status set_guess(const cli_use *use) {
    use->request->solve.has_guess = true;
    return wgmode_parse_complex(use->value, &use->request->solve.guess, use->error);
}

static wgmode_status set_modes(const cli_use *use) {
    use->request->solve.modes = WGMODE_ALL_MODES;
    if (strcasecmp(use->value, "all") == 0)
        return WGMODE_OK;
    return wgmode_parse_count(use->value, &use->request->solve.modes, use->error);
}

static wgmode_status set_field(const cli_use *use) {
    bool magnetic;
    wgmode_status status = choose(use, "E", "H", &magnetic);
    use->request->solve.field = magnetic ? WGMODE_FIELD_H : WGMODE_FIELD_E;
    return status;
}

static wgmode_status set_element(const cli_use *use) {
    bool koshiba;
    wgmode_status status = choose(use, "complete", "koshiba", &koshiba);
    use->request->solve.element = koshiba ? WGMODE_ELEMENT_KOSHIBA : WGMODE_ELEMENT_COMPLETE;
    return status;
}

static wgmode_status set_order(const cli_use *use) {
    if (wgmode_parse_count(use->value, &use->request->solve.order, NULL) == WGMODE_OK)
        return WGMODE_OK;
    return cli_refuse(use->error, "'%s' is not an order from 1 to 10", use->value);
}

static wgmode_status set_tolerance(const cli_use *use) {
    wgmode_complex value = {0};
    wgmode_status status = wgmode_parse_complex(use->value, &value, use->error);
    if (status == WGMODE_OK && (value.im != 0 || value.re <= 0 || value.re >= 1))
        return cli_refuse(use->error, "'%s' is not the error that neff may have, such as 1e-6", use->value);
    use->request->solve.tolerance = value.re;
    return status;
}

static wgmode_status set_max_unknowns(const cli_use *use) {
    int count = 0;
    wgmode_status status = wgmode_parse_count(use->value, &count, use->error);
    use->request->solve.max_unknowns = count;
    return status;
}

static wgmode_status set_no_curves(const cli_use *use) {
    use->request->solve.no_curves = true;
    return WGMODE_OK;
}

static wgmode_status set_dispersion(const cli_use *use) {
    use->request->solve.dispersion = true;
    return WGMODE_OK;
}

static wgmode_status add_derivative(const cli_use *use) {
    return cli_request_add_derivative(use->request, use->value, use->error);
}

static wgmode_status set_no_output(const cli_use *use) {
    use->request->no_output = true;
    return WGMODE_OK;
}

static wgmode_status set_verbose(const cli_use *use) {
    use->request->verbosity = CLI_VERBOSE;
    return WGMODE_OK;
}

static wgmode_status set_config(const cli_use *use) {
    if (use->request->config)
        return cli_refuse(use->error, "give one file, not both %s and %s", use->request->config, use->value);
    use->request->config = use->value;
    return WGMODE_OK;
}

static wgmode_status ask_for_all_help(const cli_use *use) {
    use->request->action = CLI_ALL_HELP;
    return WGMODE_OK;
}

static wgmode_status ask_for_version(const cli_use *use) {
    use->request->action = CLI_VERSION;
    return WGMODE_OK;
}

static const char sides[] = "left|right|top|bottom";

static const cli_option problem_options[] = {
    {CLI_WAVELENGTH, .common = true, .heading = "The guide"},
    {CLI_FREQUENCY},
    {"unit", 0, "U", set_unit, .help = "of the mesh: nm, um, mm, cm, m (default um)", .choices = "nm|um|mm|cm|m"},
    {"set", 0, "NAME=VALUE", add_parameter, .help = "a parameter of the .geo file", .common = true},
    {"no-curves", 0, NULL, set_no_curves, .help = "take the mesh as it is: recover no arcs"},
    {"material", 'm', "REGION=SPEC", add_material, .help = "such as core=Si, clad=1.444 or metal=0.5+11i",
     .common = true},
    {"mu", 0, "REGION=VALUES", add_mu, .help = "relative permeability: 1, 3 or 9 values"},
    {"axis", 0, "REGION=X,Y,Z", add_axis, .help = "the optic axis of a uniaxial material"},
    {"walls", 0, "pec|pmc|open", set_walls, .help = "outer edges not named otherwise (unset: as pec)",
     .choices = "pec|pmc|open"},
    {"pec", 0, "CURVE", add_wall, .help = "an electric wall, or a metal sheet inside", .choices = sides,
     .repeats = true},
    {"pmc", 0, "CURVE", add_wall, .help = "a magnetic wall", .choices = sides, .repeats = true},
    {"open", 0, "CURVE", add_wall, .help = "a wall that lets light out, into an added PML", .choices = sides,
     .repeats = true},
    {"pml", 0, "REGION", add_pml, .help = "a drawn region that absorbs", .repeats = true},
    {"bend-radius", 0, "R", set_bend_radius, .help = "bend about the line x = -R"},
    {"mirror", 0, "CURVE", add_mirror, .help = "that wall is a plane of symmetry of the guide", .choices = sides,
     .repeats = true},
    {"periodic", 0, "x|y", add_period, .help = "join two opposite sides; repeat it for both", .choices = "x|y",
     .repeats = true},

    {"neff-guess", 'g', "X", set_guess, .help = "find the modes nearest to X (default: highest)", .common = true,
     .heading = "The modes"},
    {"modes", 'n', "N", set_modes, .help = "how many, or all (default: up to 4)", .common = true, .choices = "all"},
    {"tol", 0, "T", set_tolerance, .help = "refine until each neff is within T, such as 1e-6", .common = true},
    {"max-unknowns", 0, "N", set_max_unknowns, .help = "where --tol gives up (default 1000000)"},
    {"order", 0, "P", set_order, .help = "of the elements, 1 to 10 (default 2)"},
    {"field", 0, "E|H", set_field, .help = "the field solved for (default E)", .choices = "E|H"},
    {"element", 0, "NAME", set_element, .help = "complete (default), or koshiba: no interior terms",
     .choices = "complete|koshiba"},
    {"dispersion", 0, NULL, set_dispersion, .help = "add D and beta2"},
    {"derivative", 0, "NAME", add_derivative, .help = "add d neff / d NAME: wavelength, core.n, w ...",
     .choices = "wavelength|bend-radius", .repeats = true},

    /* The library itself compares the axes. */
    {"sweep", 0, "NAME=A:B:COUNT", cli_add_axis, .help = "or NAME=A,B,C; repeat it for a grid", .common = true,
     .choices = "wavelength=|bend-radius=", .heading = "Sweeps", .incidental = true},
    {"jobs", 'j', "N", cli_set_jobs, .help = "cores to use (default: all)", .incidental = true},
    {"shard", 0, "K/N", cli_set_shard, .help = "solve only the Kth of N parts, from 1", .incidental = true},
    {"resume", 0, NULL, cli_set_resume, .help = "go on with a sweep that was stopped", .excludes = "no-output",
     .incidental = true},
    {"no-interpolation", 0, NULL, cli_set_no_interpolation, .help = "solve every wavelength, however many"},
    {"series", 0, NULL, cli_set_series, .help = "also write an animation for ParaView", .excludes = "no-output",
     .incidental = true},
    {0},
};

static const cli_option output_options[] = {
    {CLI_RESULT_OUTPUT, .help = "HDF5 for ParaView (default STEM.modes.hdf)", .files = "hdf", .heading = "Output"},
    {"no-output", 0, NULL, set_no_output, .help = "write no file", .excludes = "output", .incidental = true},
    {"plot", 0, "FILE", cli_set_plot, .help = "draw the modes or the sweep: .png, .svg or .pdf", .files = "png|svg|pdf",
     .common = true, .incidental = true},
    {CLI_JSON, .common = true},
    {CLI_CSV},
    /* It counts through the options in it. */
    {"config", 'c', "FILE", set_config, .help = "YAML with long options as keys; the rest wins", .files = "yml|yaml",
     .incidental = true},
    {CLI_NO_NOTES},
    {"verbose", 'v', NULL, set_verbose, .help = "tell where the time went", .incidental = true},
    {"version", 0, NULL, ask_for_version, .help = "show the version"},
    {"help-all", 0, NULL, ask_for_all_help, .help = "show every option of a solve"},
    {0},
};

static cli_exit solve_or_sweep(const cli_request *request, const char *command_text) {
    return cli_asks_for_sweep(request) ? cli_sweep(request, command_text) : cli_solve(request, command_text);
}

const cli_command cli_solve_command = {
    .arguments = "MESH.msh|SHAPE.geo",
    .help = "find the modes of a waveguide's cross-section",
    .details = "REGION  a physical surface's name or number, or default for all the rest.\n"
               "        A surface named SPEC or REGION=SPEC needs no -m.\n"
               "SPEC    Si, SiO2 and the rest of the library, a refractiveindex.info FILE.yml,\n"
               "        1.444, 0.53+10.8i (loss is positive), n:2.1,2.2,2.2, eps:-129+3.3i,\n"
               "        eps:4,12,4, eps: with nine values by rows, uniaxial:2.211,2.138,\n"
               "        n:1.444+0.02*exp(-r^2/9) in x, y, r and wavelength, or map:FILE.csv.\n"
               "NAME    wavelength, bend-radius, REGION.n, or a parameter of the .geo file.\n"
               "CURVE   a physical curve's name or number, or left, right, top or bottom.\n"
               "\n"
               "Exit status: 0 done, 1 unusable input or unwritable file, 2 wrong command line,\n"
               "3 a mode was not reached.",
    .least_inputs = 1,
    .most_inputs = 1,
    .files = "msh|geo",
    .tables = {problem_options, output_options},
    .run = solve_or_sweep,
};
