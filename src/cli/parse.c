#include "parse.h"

#include "config.h"
#include "fingerprint.h"
#include "hint.h"
#include "numbers.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* What getopt_long returns for a word that is no option, and for the first row's long name. */
enum { PLAIN_WORD = 1, FIRST_ROW = 256 };

typedef struct {
    struct option names[CLI_MAX_OPTIONS + 1];
    char letters[2 * CLI_MAX_OPTIONS + 3];
} getopt_tables;

static getopt_tables make_tables(const cli_command *command) {
    /* The dash keeps the words in order, whatever POSIXLY_CORRECT says; the colon silences getopt's own messages. */
    getopt_tables tables = {.letters = "-:"};
    size_t length = strlen(tables.letters);
    const cli_option *option;
    for (int row = 0; row < CLI_MAX_OPTIONS && (option = cli_option_at(command, row)); row++) {
        tables.names[row] =
            (struct option){option->name, option->argument ? required_argument : no_argument, NULL, FIRST_ROW + row};
        if (option->letter)
            tables.letters[length++] = option->letter;
        if (option->letter && option->argument)
            tables.letters[length++] = ':';
    }
    return tables;
}

static const cli_option *find_option(const cli_command *command, int code) {
    const cli_option *option;
    for (int row = 0; (option = cli_option_at(command, row)); row++)
        if (code == FIRST_ROW + row || (code != 0 && code == option->letter))
            break;
    return option;
}

static void explain_unknown_name(const cli_request *request, const char *word) {
    int length = (int)strcspn(word, "=");
    const char *fits[2];
    int count = 0;
    const cli_option *option;
    for (int row = 0; count < 2 && (option = cli_option_at(request->command, row)); row++)
        if (length > 2 && word[1] == '-' && strncmp(option->name, word + 2, (size_t)length - 2) == 0)
            fits[count++] = option->name;
    const cli_hint hint = cli_hint_option(word + strspn(word, "-"), request->command, "--");
    if (count == 2)
        cli_say("error: option %.*s may be --%s or --%s; write it out", length, word, fits[0], fits[1]);
    else if (request->command->name)
        cli_say("error: wgmode %s takes no %.*s%s; see %s --help", request->command->name, length, word, hint.text,
                cli_title(request->command).text);
    else
        cli_say("error: unknown option %.*s%s; see wgmode --help-all", length, word, hint.text);
}

/* `word` is the one in which getopt_long found the fault. */
static cli_exit refuse_option(const cli_request *request, const char *word) {
    const cli_option *option = find_option(request->command, optopt);
    if (!option && strstr(word, "\u00a0"))
        cli_say("error: '%s' has a no-break space, which does not part words: type a plain one in its place", word);
    else if (option && option->argument)
        cli_say("error: --%s needs a value: --%s %s", option->name, option->name, option->argument);
    else if (option)
        cli_say("error: --%s takes no value", option->name);
    else if (optopt > ' ' && optopt <= '~' && strlen(word) > 2)
        cli_say("error: unknown option -%c in %s%s; see %s --help", optopt, word,
                cli_hint_option(word + 1, request->command, "--").text, cli_title(request->command).text);
    else
        explain_unknown_name(request, word);
    return CLI_WRONG_COMMAND;
}

static cli_exit refuse_input(const cli_request *request, const char *word) {
    const cli_command *command = request->command;
    if (command->name)
        cli_say("error: '%s' is a word too many. Usage: wgmode %s %s [OPTION]...", word, command->name,
                command->arguments);
    else if (cli_find_command(request->input))
        cli_say("error: a subcommand comes before its options: start with wgmode %s", request->input);
    else if (!strpbrk(request->input, "./") && access(request->input, F_OK) != 0 && access(word, F_OK) == 0)
        cli_say("error: '%s' is neither a file nor a subcommand. A solve or a sweep needs none: start with wgmode %s",
                request->input, word);
    else
        cli_say("error: '%s' would be a second input, after '%s'. Give one mesh; repeat an option for each of its "
                "values, and quote a value that holds a space",
                word, request->input);
    return CLI_WRONG_COMMAND;
}

static cli_exit take_input(cli_request *request, const char *word) {
    if (request->input_count == request->command->most_inputs)
        return refuse_input(request, word);
    const char **inputs = realloc((void *)request->inputs, (request->input_count + 1) * sizeof *inputs);
    if (!inputs)
        return cli_out_of_memory();
    inputs[request->input_count++] = word;
    request->inputs = inputs;
    request->input = inputs[0];
    return CLI_DONE;
}

/* `path` is that of the config which the entry is from, or null. */
static cli_exit apply(cli_request *request, const cli_entry *entry, const char *path) {
    const cli_option *option = entry->option;
    wgmode_error error = {0};
    if (!option)
        return take_input(request, entry->value);
    if (!option->incidental)
        request->fingerprint += cli_option_fingerprint(option->name, entry->value);
    if (option->apply(&(cli_use){request, option->name, entry->value, &error}) == WGMODE_OK)
        return CLI_DONE;
    if (option->choices) {
        const size_t used = strlen(error.message);
        snprintf(error.message + used, sizeof error.message - used, "%s",
                 cli_hint_choice(entry->value, option->choices).text);
    }
    if (!path)
        return cli_fail(option->name, &error);
    wgmode_error placed = {.status = error.status};
    snprintf(placed.message, sizeof placed.message, "%.200s, line %zu: %.20s: %.760s", path, entry->line, option->name,
             error.message);
    return cli_fail(NULL, &placed);
}

static bool has(const cli_entries *entries, const char *name) {
    for (int k = 0; name && k < entries->count; k++)
        if (entries->at[k].option && strcmp(entries->at[k].option->name, name) == 0)
            return true;
    return false;
}

static cli_exit check_exclusions(const cli_entries *entries, const char *path) {
    for (int k = 0; k < entries->count; k++) {
        const cli_option *option = entries->at[k].option;
        if (option && has(entries, option->excludes)) {
            cli_say("error: %s%sgive --%s or --%s, not both", path ? path : "", path ? ": " : "", option->excludes,
                    option->name);
            return CLI_WRONG_COMMAND;
        }
    }
    return CLI_DONE;
}

/* These say how the rest is to be read, so they take effect at once. */
static bool comes_first(const cli_option *option) {
    return option && (!strcmp(option->name, "config") || !strcmp(option->name, "help") ||
                      !strcmp(option->name, "help-all") || !strcmp(option->name, "version"));
}

static bool starts_with_any(const char *word, const char *const *starts) {
    while (*starts && strncmp(word, *starts, strlen(*starts)) != 0)
        starts++;
    return *starts != NULL;
}

/* Reports what a word processor made of a command's dashes, quotes and spaces, which the shell then passed on. */
static bool is_typeset(const cli_option *option, const char *word) {
    static const char *const dashes[] = {"–", "—", "−", "‐", "‑", NULL};
    static const char *const quotes[] = {"“", "”", "„", "‘", "’", "«", NULL};
    if (!word || access(word, F_OK) == 0)
        return false;
    const char *equals = strchr(word, '='), *last = word + strlen(word);
    while (last > word && (*--last & 0xc0) == 0x80)
        continue;
    const bool opens = starts_with_any(word, quotes) || (equals && starts_with_any(equals + 1, quotes));
    if (!option && starts_with_any(word, dashes))
        cli_say("error: '%s' starts with a typographic dash: type - or -- in its place", word);
    else if (opens && !starts_with_any(last, quotes) && strcmp(last, "»") != 0 && !strstr(word, "”="))
        cli_say("error: '%s' has a typographic quote, which does not hold words together: type \" in its place", word);
    else
        return false;
    return true;
}

static cli_exit note(cli_request *request, const cli_option *option, const char *value) {
    if (is_typeset(option, value))
        return CLI_WRONG_COMMAND;
    if (!cli_entries_add(&request->typed, option, NULL, value, 0))
        return cli_out_of_memory();
    return comes_first(option) ? apply(request, &request->typed.at[request->typed.count - 1], NULL) : CLI_DONE;
}

static cli_exit read_words(int argc, char **argv, cli_request *request) {
    getopt_tables tables = make_tables(request->command);
    cli_exit status = CLI_DONE;
    while (status == CLI_DONE && request->action == CLI_RUN) {
        int word = optind, code = getopt_long(argc, argv, tables.letters, tables.names, NULL);
        if (code == -1)
            break;
        /* Else -order would be read as -o rder. */
        if (code != PLAIN_WORD && cli_find_option(request->command, argv[word] + 1)) {
            cli_say("error: %s needs two dashes: -%s", argv[word], argv[word]);
            return CLI_WRONG_COMMAND;
        }
        const cli_option *option = find_option(request->command, code);
        status = option || code == PLAIN_WORD ? note(request, option, option && !option->argument ? NULL : optarg)
                                              : refuse_option(request, argv[word]);
    }
    /* Words after "--". */
    for (; status == CLI_DONE && request->action == CLI_RUN && optind < argc; optind++)
        status = note(request, NULL, argv[optind]);
    return status;
}

/* w=0,5 is a valid list, so it is not refused. */
static void note_doubtful_lists(const cli_entries *entries, const cli_entries *winners) {
    for (int k = 0; k < entries->count; k++) {
        const cli_entry *entry = &entries->at[k];
        const char *equals = entry->option && !strcmp(entry->option->name, "sweep") ? strchr(entry->value, '=') : NULL;
        if (equals && cli_may_be_one_number(equals + 1) && !(winners && cli_entry_is_overridden(entry, winners)))
            cli_say("note: %s is a list of two values%s", entry->value, cli_comma_hint(equals));
    }
}

/* The config goes first, so that the command line also wins where it calls a region by another name. */
static cli_exit apply_all(cli_request *request) {
    const cli_entries *typed = &request->typed, *configured = &request->configured;
    cli_exit status = request->config ? cli_read_config(request->config, &request->configured) : CLI_DONE;
    for (int k = 0; status == CLI_DONE && k < configured->count; k++)
        if (!cli_entry_is_overridden(&configured->at[k], typed))
            status = apply(request, &configured->at[k], request->config);
    for (int k = 0; status == CLI_DONE && k < typed->count; k++)
        if (!comes_first(typed->at[k].option))
            status = apply(request, &typed->at[k], NULL);
    if (status == CLI_DONE && request->verbosity > CLI_QUIET) {
        note_doubtful_lists(configured, typed);
        note_doubtful_lists(typed, NULL);
    }
    if (status == CLI_DONE)
        status = check_exclusions(configured, request->config);
    return status == CLI_DONE ? check_exclusions(typed, NULL) : status;
}

static cli_exit ask_for_input(const cli_request *request) {
    const cli_command *command = request->command;
    if (command->name)
        cli_say("error: %s given. Usage: wgmode %s %s [OPTION]...", request->input ? "too few files" : "no file",
                command->name, command->arguments);
    else
        cli_say("error: no mesh given. Usage: wgmode MESH.msh [OPTION]...; see wgmode --help");
    return CLI_WRONG_COMMAND;
}

/* Reports a first word that is no file, and is nearly a subcommand. */
static bool is_mistyped_subcommand(const char *word) {
    if (word[0] == '-' || strpbrk(word, "./"))
        return false;
    cli_hint hint = cli_hint_subcommand(word);
    if (!hint.text[0] && (strcmp(word, "help") == 0 || strcmp(word, "version") == 0))
        hint = cli_hint_option(word, &cli_solve_command, "--");
    if (!hint.text[0] || access(word, F_OK) == 0)
        return false;
    cli_say("error: '%s' is neither a file nor a subcommand%s", word, hint.text);
    return true;
}

cli_exit cli_parse(int argc, char **argv, cli_request *request) {
    const cli_command *subcommand = argc > 1 ? cli_find_command(argv[1]) : NULL;
    if (argc > 1 && !subcommand && is_mistyped_subcommand(argv[1]))
        return CLI_WRONG_COMMAND;
    const int skipped = subcommand != NULL;
    request->program = argv[0];
    request->command = subcommand ? subcommand : &cli_solve_command;
    cli_exit status = read_words(argc - skipped, argv + skipped, request);
    if (status != CLI_DONE || request->action != CLI_RUN)
        return status;
    status = apply_all(request);
    return status == CLI_DONE && request->input_count < request->command->least_inputs ? ask_for_input(request)
                                                                                       : status;
}
