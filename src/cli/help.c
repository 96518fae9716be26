#include "help.h"

#include "commands.h"
#include "options.h"

#include <stdio.h>

enum { HELP_COLUMN = 30 };

static void print_help_after(int width, const char *help) {
    printf("%*s%s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 1, "", help);
}

static void print_option(const cli_option *option) {
    if (option->heading)
        printf("\n%s:\n", option->heading);
    int width = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
    width += printf("--%s %s", option->name, option->argument ? option->argument : "");
    print_help_after(width, option->help);
}

void cli_print_help(void) {
    puts("Usage: wgmode MESH.msh|SHAPE.geo [OPTION]...\n"
         "Finds the modes of a waveguide from a Gmsh mesh of its cross-section.\n"
         "\n"
         "  wgmode strip.msh -m core=3.476 -m clad=1.444 -w 1550nm");
    for (int row = 0; row < cli_option_count; row++)
        print_option(&cli_options[row]);
    for (const cli_command *command = cli_commands; command->name; command++) {
        printf("%s", command == cli_commands ? "\nSubcommands:\n" : "");
        print_help_after(printf("  %s %s", command->name, command->arguments), command->help);
    }
    puts("\n"
         "REGION  a physical surface's name or number, or default for all the rest.\n"
         "        A surface named SPEC or REGION=SPEC needs no -m.\n"
         "SPEC    Si, SiO2 and the rest of the library, a refractiveindex.info FILE.yml,\n"
         "        1.444, 0.53+10.8i (loss is positive), n:2.1,2.2,2.2, eps:-129+3.3i,\n"
         "        eps:4,12,4, eps: with nine values by rows, uniaxial:2.211,2.138,\n"
         "        n:1.444+0.02*exp(-r^2/9) in x, y, r and wavelength, or map:FILE.csv.\n"
         "NAME    wavelength, bend-radius, REGION.n, or a parameter of the .geo file.\n"
         "CURVE   a physical curve's name or number, or left, right, top or bottom.\n"
         "\n"
         "Exit status: 0 done, 1 unusable input or unwritable file, 2 wrong command line,\n"
         "3 a mode was not reached.");
}
