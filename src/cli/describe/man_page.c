#include "commands.h"
#include "describe.h"

/* Unescaped, roff sets these as typographic signs that cannot be pasted into a shell. \& keeps a dot at the start of a
 * line from being a request. */
static void write_text(const char *text, FILE *out) {
    static const char signs[] = "-\\'^~`\"\n";
    static const char *const escapes[] = {"\\-", "\\e", "\\(aq", "\\(ha", "\\(ti", "\\(ga", "\\(dq", "\n\\&"};
    fputs("\\&", out);
    for (; *text; text++) {
        const char *sign = strchr(signs, *text);
        if (sign)
            fputs(escapes[sign - signs], out);
        else
            fputc(*text, out);
    }
}

static void write_in_font(const char *before, char font, const char *text, FILE *out) {
    fprintf(out, "%s\\f%c", before, font);
    write_text(text, out);
    fputs("\\fR", out);
}

static void write_usage(const cli_command *command, FILE *out) {
    write_in_font("", 'B', cli_title(command).text, out);
    write_in_font(" ", 'I', command->arguments, out);
    fputs(" [\\fIOPTION\\fR]...\n", out);
}

static void write_options(const cli_command *command, FILE *out) {
    const cli_option *option;
    for (int row = 0; (option = cli_option_at(command, row)); row++) {
        if (option->heading && !command->name)
            fprintf(out, ".SS %s\n", option->heading);
        fputs(".TP\n", out);
        if (option->letter)
            fprintf(out, "\\fB\\-%c\\fR, ", option->letter);
        write_in_font("\\fB\\-\\-\\fR", 'B', option->name, out);
        if (option->argument)
            write_in_font(" ", 'I', option->argument, out);
        fputc('\n', out);
        write_text(option->help, out);
        fputc('\n', out);
    }
}

/* A paragraph that has indented lines is a table, and keeps its lines; others are filled. */
static void write_details(const char *details, FILE *out) {
    while (details && *details) {
        const char *gap = strstr(details, "\n\n");
        char paragraph[2048];
        snprintf(paragraph, sizeof paragraph, "%.*s", gap ? (int)(gap - details) : (int)strlen(details), details);
        fputs(strstr(paragraph, "  ") ? ".PP\n.in 0\n.nf\n" : ".PP\n", out);
        write_text(paragraph, out);
        fputs("\n.fi\n", out);
        details = gap ? gap + 2 : NULL;
    }
}

void cli_write_man_title(FILE *out) {
    fprintf(out, ".TH WGMODE 1 \"\" \"wgmode %s\" \"User Commands\"\n", wgmode_version());
}

void cli_write_man_synopsis(FILE *out) {
    write_usage(&cli_solve_command, out);
    for (const cli_command *const *command = cli_subcommands; *command; command++) {
        fputs(".br\n", out);
        write_usage(*command, out);
    }
}

void cli_write_man_options(FILE *out) {
    write_options(&cli_solve_command, out);
    fputs(".SS Values\n", out);
    write_details(cli_solve_command.details, out);
}

void cli_write_man_subcommands(FILE *out) {
    for (const cli_command *const *command = cli_subcommands; *command; command++) {
        fprintf(out, ".SS %s\n", (*command)->name);
        write_usage(*command, out);
        fputs(".br\n", out);
        write_text((*command)->help, out);
        fputc('\n', out);
        write_details((*command)->details, out);
        write_options(*command, out);
    }
}
