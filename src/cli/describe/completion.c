/* The cases of _wgmode_look_up in completion.sh. */
#include "commands.h"
#include "describe.h"

static void write_list(const char *variable, const char *list, FILE *out) {
    if (!list)
        return;
    fprintf(out, " %s='", variable);
    for (; *list; list++)
        fputc(*list == '|' ? ' ' : *list, out);
    fputc('\'', out);
}

static void write_command(const cli_command *command, FILE *out) {
    const char *name = command->name ? command->name : "";
    const cli_option *option;
    fprintf(out, "    '%s ') options='", name);
    for (int row = 0; (option = cli_option_at(command, row)); row++)
        fprintf(out, "%s--%s", row ? " " : "", option->name);
    fputc('\'', out);
    write_list("choices", command->choices, out);
    write_list("endings", command->files, out);
    fputs(" ;;\n", out);
    for (int row = 0; (option = cli_option_at(command, row)); row++) {
        if (!option->argument)
            continue;
        fprintf(out, "    '%s --%s'", name, option->name);
        if (option->letter)
            fprintf(out, " | '%s -%c'", name, option->letter);
        fputc(')', out);
        write_list("choices", option->choices, out);
        write_list("endings", option->files, out);
        fputs(" ;;\n", out);
    }
}

void cli_write_completion_table(FILE *out) {
    fputs("    subcommands*) choices='", out);
    for (const cli_command *const *command = cli_subcommands; *command; command++)
        fprintf(out, "%s%s", command == cli_subcommands ? "" : " ", (*command)->name);
    fputs("' ;;\n", out);
    write_command(&cli_solve_command, out);
    for (const cli_command *const *command = cli_subcommands; *command; command++)
        write_command(*command, out);
}
