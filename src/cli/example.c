#include "example.h"

#include "hint.h"
#include "output_file.h"
#include "shared_options.h"
#include "templates.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

/* The table has room for the first sentence, up to any colon. */
static void print_row(const cli_template *example) {
    printf("%-20s%.*s\n", example->name, (int)strcspn(example->description, ".:"), example->description);
}

static void print_list(const cli_template *first, const cli_template *end, wgmode_format format) {
    if (format == WGMODE_FORMAT_JSON)
        printf("{\"version\": \"%s\", \"examples\": [", wgmode_version());
    else if (format == WGMODE_FORMAT_CSV)
        puts("name,file,description,command");
    for (const cli_template *at = first; at != end && at->name; at++)
        if (format == WGMODE_FORMAT_JSON)
            printf("%s\n {\"name\": \"%s\", \"file\": \"%s.geo\", \"description\": \"%s\", \"command\": \"wgmode %s\"}",
                   at == first ? "" : ",", at->name, at->name, at->description, at->arguments);
        else if (format == WGMODE_FORMAT_CSV)
            printf("%s,%s.geo,\"%s\",\"wgmode %s\"\n", at->name, at->name, at->description, at->arguments);
        else
            print_row(at);
    if (format == WGMODE_FORMAT_JSON)
        puts("]}");
}

/* It names the program as the user did, who may not have it on the path. */
static cli_exit print_command(const cli_template *example, char *program) {
    char *quoted = cli_command_text(1, &program);
    if (!quoted)
        return cli_out_of_memory();
    wgmode_text_make_printable(quoted);
    printf("%s %s\n", quoted, example->arguments);
    free(quoted);
    return CLI_DONE;
}

static bool holds(const char *path, const char *text) {
    struct stat found;
    FILE *file = stat(path, &found) == 0 && S_ISREG(found.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    while (*text && getc(file) == (unsigned char)*text)
        text++;
    const bool same = !*text && getc(file) == EOF;
    fclose(file);
    return same;
}

/* 0, or the errno. It never replaces anything, and leaves no part of a file. */
static int create(const char *path, const char *text) {
    FILE *file = fopen(path, "wbx");
    if (!file)
        return errno;
    const bool written = fputs(text, file) >= 0;
    if (fclose(file) == 0 && written)
        return 0;
    const int cause = errno;
    remove(path);
    return cause;
}

static cli_exit write_template(const cli_template *example, cli_verbosity verbosity) {
    char path[128];
    snprintf(path, sizeof path, "%s.geo", example->name);
    const int cause = create(path, example->text);
    if (cause == 0 || (cause == EEXIST && holds(path, example->text))) {
        if (verbosity > CLI_QUIET)
            cli_say(cause ? "%s is here already; solve it with" : "wrote %s; solve it with", path);
        return CLI_DONE;
    }
    if (cause == EEXIST)
        cli_say("error: %s exists and differs from the template, so it is kept; rename it, or use another folder",
                path);
    else
        cli_say("error: cannot write %s: %s", path, strerror(cause));
    return CLI_UNUSABLE;
}

/* By NAME or NAME.geo. */
static const cli_template *find_template(const char *word) {
    for (const cli_template *example = cli_templates; example->name; example++) {
        const size_t length = strlen(example->name);
        if (strncasecmp(word, example->name, length) == 0 && (!word[length] || strcasecmp(word + length, ".geo") == 0))
            return example;
    }
    return NULL;
}

static cli_exit run(const cli_request *request, const char *command_text) {
    (void)command_text;
    const wgmode_format format = request->report.format;
    if (!request->input) {
        print_list(cli_templates, NULL, format);
        if (format == WGMODE_FORMAT_TABLE)
            puts("\nwgmode example NAME writes NAME.geo here, and prints the command that solves it.");
        return cli_flush_output();
    }
    const cli_template *example = find_template(request->input);
    if (!example) {
        cli_say("error: there is no template '%s'%s; wgmode example lists them", request->input,
                cli_hint_choice(request->input, cli_template_names).text);
        return CLI_WRONG_COMMAND;
    }
    cli_exit status = write_template(example, request->verbosity);
    if (status == CLI_DONE && format == WGMODE_FORMAT_TABLE)
        status = print_command(example, request->program);
    else if (status == CLI_DONE)
        print_list(example, example + 1, format);
    return status == CLI_DONE ? cli_flush_output() : status;
}

static const cli_option options[] = {{CLI_JSON}, {CLI_CSV}, {CLI_NO_NOTES}, {0}};

const cli_command cli_example_command = {
    .name = "example",
    .arguments = "[NAME]",
    .help = "list the templates, or write NAME.geo here",
    .details = "It prints the command that solves the template, and never replaces a file.",
    .most_inputs = 1,
    .choices = cli_template_names,
    .tables = {options},
    .run = run,
};
