#include "commands.h"

#include "example.h"
#include "export.h"
#include "materials.h"
#include "overlap.h"
#include "plot.h"
#include "saved.h"
#include "shared_options.h"

#include <stdio.h>
#include <string.h>

const cli_command *const cli_subcommands[] = {
    /* In the order of --help. */
    &cli_example_command, &cli_plot_command,  &cli_show_command,      &cli_overlap_command,
    &cli_export_command,  &cli_merge_command, &cli_materials_command, NULL,
};

const cli_command *cli_find_command(const char *word) {
    for (const cli_command *const *command = cli_subcommands; *command; command++)
        if (strcmp((*command)->name, word) == 0)
            return *command;
    return NULL;
}

cli_command_title cli_title(const cli_command *command) {
    cli_command_title title = {"wgmode"};
    if (command->name)
        snprintf(title.text, sizeof title.text, "wgmode %s", command->name);
    return title;
}

const cli_option *cli_option_at(const cli_command *command, int row) {
    static const cli_option help = {"help", 'h', NULL, cli_ask_for_help, .help = "show a screen of help"};
    for (int table = 0; table < CLI_MAX_TABLES && command->tables[table]; table++)
        for (const cli_option *option = command->tables[table]; option->name; option++)
            if (row-- == 0)
                return option;
    return row == 0 ? &help : NULL;
}

const cli_option *cli_find_option(const cli_command *command, const char *name) {
    const cli_option *option = cli_option_at(command, 0);
    for (int row = 1; option && strcmp(option->name, name) != 0; row++)
        option = cli_option_at(command, row);
    return option;
}
