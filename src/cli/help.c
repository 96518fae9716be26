#include "help.h"

#include <ctype.h>
#include <stdio.h>

enum { HELP_COLUMN = 30 };

static void print_help_after(int width, const char *help) {
    if (width >= HELP_COLUMN) {
        putchar('\n');
        width = 0;
    }
    printf("%*s%s\n", HELP_COLUMN - width, "", help);
}

static void print_option(const cli_option *option) {
    int width = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
    width += printf("--%s", option->name);
    if (option->argument)
        width += printf(" %s", option->argument);
    print_help_after(width, option->help);
}

static void print_usage(const cli_command *command) {
    printf("Usage: %s %s [OPTION]...\n%c%s.\n", cli_title(command).text, command->arguments, toupper(command->help[0]),
           command->help + 1);
}

static void print_subcommands(void) {
    putchar('\n');
    for (const cli_command *const *command = cli_subcommands; *command; command++)
        print_help_after(printf("  wgmode %s", (*command)->name), (*command)->help);
}

static void print_first_screen(void) {
    print_usage(&cli_solve_command);
    puts("To start: wgmode example strip && wgmode strip.geo\n");
    const cli_option *option;
    for (int row = 0; (option = cli_option_at(&cli_solve_command, row)); row++)
        if (option->common)
            print_option(option);
    print_subcommands();
    puts("\nMore: wgmode --help-all, wgmode SUBCOMMAND --help, man wgmode");
}

void cli_print_all_help(const cli_command *command) {
    print_usage(command);
    const cli_option *option;
    for (int row = 0; (option = cli_option_at(command, row)); row++) {
        if (option->heading && !command->name)
            printf("\n%s:\n", option->heading);
        else if (row == 0)
            putchar('\n');
        print_option(option);
    }
    if (!command->name)
        print_subcommands();
    if (command->details)
        printf("\n%s\n", command->details);
}

void cli_print_help(const cli_command *command) {
    if (command->name)
        cli_print_all_help(command);
    else
        print_first_screen();
}
