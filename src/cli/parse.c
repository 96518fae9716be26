#include "parse.h"

#include "options.h"

#include <getopt.h>
#include <string.h>

/* What getopt_long returns for a word that is no option, and for the first row's long name. */
enum { PLAIN_WORD = 1, FIRST_ROW = 256 };

typedef struct {
    struct option names[CLI_MAX_OPTIONS + 1];
    char letters[2 * CLI_MAX_OPTIONS + 3];
} getopt_tables;

static getopt_tables make_tables(void) {
    /* The dash keeps the words in order, whatever POSIXLY_CORRECT says; the colon silences getopt's own messages. */
    getopt_tables tables = {.letters = "-:"};
    size_t length = strlen(tables.letters);
    for (int row = 0; row < cli_option_count; row++) {
        const cli_option *option = &cli_options[row];
        tables.names[row] =
            (struct option){option->name, option->argument ? required_argument : no_argument, NULL, FIRST_ROW + row};
        if (option->letter)
            tables.letters[length++] = option->letter;
        if (option->letter && option->argument)
            tables.letters[length++] = ':';
    }
    return tables;
}

static const cli_option *find_option(int code) {
    for (int row = 0; row < cli_option_count; row++)
        if (code == FIRST_ROW + row || (code != 0 && code == cli_options[row].letter))
            return &cli_options[row];
    return NULL;
}

static void explain_unknown_name(const char *word) {
    int length = (int)strcspn(word, "=");
    const char *fits[2];
    int count = 0;
    for (int row = 0; row < cli_option_count && count < 2; row++)
        if (length > 2 && word[1] == '-' && strncmp(cli_options[row].name, word + 2, (size_t)length - 2) == 0)
            fits[count++] = cli_options[row].name;
    if (count == 2)
        cli_say("error: option %.*s may be --%s or --%s; write it out", length, word, fits[0], fits[1]);
    else
        cli_say("error: unknown option %.*s; see wgmode --help", length, word);
}

/* `word` is the one in which getopt_long found the fault. */
static cli_exit refuse_option(const char *word) {
    const cli_option *option = find_option(optopt);
    if (option && option->argument)
        cli_say("error: --%s needs a value: --%s %s", option->name, option->name, option->argument);
    else if (option)
        cli_say("error: --%s takes no value", option->name);
    else if (optopt > ' ' && optopt <= '~' && strlen(word) > 2)
        cli_say("error: unknown option -%c in %s; see wgmode --help", optopt, word);
    else
        explain_unknown_name(word);
    return CLI_WRONG_COMMAND;
}

static cli_exit take_input(cli_request *request, const char *word) {
    if (request->input) {
        cli_say("error: '%s' would be a second input, after '%s'. Give one mesh; repeat an option for each of its "
                "values, and quote a value that holds a space",
                word, request->input);
        return CLI_WRONG_COMMAND;
    }
    request->input = word;
    return CLI_DONE;
}

static cli_exit take_option(cli_request *request, const cli_option *option, const char *value) {
    wgmode_error error = {0};
    if (option->apply(&(cli_use){request, option->name, value, &error}) != WGMODE_OK)
        return cli_fail(option->name, &error);
    return CLI_DONE;
}

static cli_exit check_exclusions(const bool given[CLI_MAX_OPTIONS]) {
    for (int row = 0; row < cli_option_count; row++) {
        for (int other = 0; given[row] && cli_options[row].excludes && other < cli_option_count; other++) {
            if (given[other] && strcmp(cli_options[other].name, cli_options[row].excludes) == 0) {
                cli_say("error: give --%s or --%s, not both", cli_options[other].name, cli_options[row].name);
                return CLI_WRONG_COMMAND;
            }
        }
    }
    return CLI_DONE;
}

cli_exit cli_parse(int argc, char **argv, cli_request *request) {
    getopt_tables tables = make_tables();
    bool given[CLI_MAX_OPTIONS] = {0};
    cli_exit status = CLI_DONE;
    while (status == CLI_DONE && request->action == CLI_SOLVE) {
        int word = optind, code = getopt_long(argc, argv, tables.letters, tables.names, NULL);
        if (code == -1)
            break;
        const cli_option *option = find_option(code);
        if (option) {
            given[option - cli_options] = true;
            status = take_option(request, option, optarg);
        } else {
            status = code == PLAIN_WORD ? take_input(request, optarg) : refuse_option(argv[word]);
        }
    }
    if (request->action != CLI_SOLVE)
        return status;
    /* Words after "--". */
    for (; status == CLI_DONE && optind < argc; optind++)
        status = take_input(request, argv[optind]);
    if (status != CLI_DONE)
        return status;
    if (!request->input) {
        cli_say("error: no mesh given. Usage: wgmode MESH.msh [OPTION]...; see wgmode --help");
        return CLI_WRONG_COMMAND;
    }
    return check_exclusions(given);
}
