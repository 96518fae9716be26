#include "help.h"

#include <ctype.h>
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

void cli_print_help(const cli_command *command) {
    printf("Usage: %s %s [OPTION]...\n%c%s.\n", cli_title(command).text, command->arguments, toupper(command->help[0]),
           command->help + 1);
    const cli_option *option = cli_option_at(command, 0);
    if (!option->heading)
        putchar('\n');
    for (int row = 0; (option = cli_option_at(command, row)); row++)
        print_option(option);
    for (const cli_command *const *other = cli_subcommands; !command->name && *other; other++) {
        printf("%s", other == cli_subcommands ? "\nSubcommands:\n" : "");
        print_help_after(printf("  %s %s", (*other)->name, (*other)->arguments), (*other)->help);
    }
    if (command->details)
        printf("\n%s\n", command->details);
}
