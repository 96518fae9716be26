#include "saved.h"

#include "output_file.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool print_piece(const char *text, void *context) {
    (void)context;
    return fputs(text, stdout) >= 0;
}

/* Into NAME.series, for the file NAME.hdf. */
static cli_exit write_series(const wgmode_saved *saved, const cli_delivery *delivery) {
    const char *dot = strrchr(delivery->path, '.');
    const size_t stem = dot && strcmp(dot, ".hdf") == 0 ? (size_t)(dot - delivery->path) : strlen(delivery->path);
    char *folder = malloc(stem + sizeof ".series");
    if (!folder)
        return cli_out_of_memory();
    snprintf(folder, stem + sizeof ".series", "%.*s.series", (int)stem, delivery->path);
    wgmode_error error = {0};
    cli_exit status = wgmode_saved_write_series(saved, folder, &error) == WGMODE_OK ? CLI_DONE : cli_fail(NULL, &error);
    if (status == CLI_DONE && delivery->verbosity > CLI_QUIET)
        cli_say("saved the series %s/point_..hdf", folder);
    free(folder);
    return status;
}

cli_exit cli_deliver_saved(const wgmode_saved *saved, const cli_delivery *delivery) {
    const wgmode_saved_summary *summary = wgmode_saved_summarise(saved);
    const cli_exit series = delivery->series ? write_series(saved, delivery) : CLI_DONE;
    wgmode_error error = {0};
    const bool printed = wgmode_saved_report(saved, &delivery->report, print_piece, NULL, &error) == WGMODE_OK;
    const cli_exit status = printed ? cli_flush_output() : cli_fail(NULL, &error);
    for (int k = 0; delivery->verbosity > CLI_QUIET && k < summary->note_count; k++)
        cli_say("note: %s", summary->notes[k]);
    for (int k = 0; k < summary->warning_count; k++)
        cli_say("warning: %s", summary->warnings[k]);
    if (delivery->is_new && delivery->verbosity > CLI_QUIET)
        cli_say("saved %s", delivery->path);
    if (summary->incomplete_count > 1)
        cli_say("error: %d of %d points are incomplete, first %s", summary->incomplete_count, summary->point_count,
                summary->shortfall);
    else if (summary->shortfall)
        cli_say("error: %s", summary->shortfall);
    if (status != CLI_DONE || series != CLI_DONE)
        return CLI_UNUSABLE;
    return summary->shortfall ? CLI_NOT_REACHED : CLI_DONE;
}

typedef struct {
    const char *usage;
    cli_delivery delivery; /* its path is that of -o */
    const char **files;    /* owned */
    int file_count;
    bool wants_help;
} arguments;

static cli_exit refuse(const arguments *given, const char *fault, const char *word) {
    cli_say("error: %s%s. Usage: %s", fault, word, given->usage);
    return CLI_WRONG_COMMAND;
}

static cli_exit take_word(arguments *given, int code, const char *word) {
    cli_delivery *delivery = &given->delivery;
    const wgmode_format format = code == 'J' ? WGMODE_FORMAT_JSON : WGMODE_FORMAT_CSV;
    switch (code) {
    case 1:
        given->files[given->file_count++] = optarg;
        return CLI_DONE;
    case 'J':
    case 'C':
        if (delivery->report.format != WGMODE_FORMAT_TABLE && delivery->report.format != format)
            return refuse(given, "give --json or --csv, not both", "");
        delivery->report.format = format;
        return CLI_DONE;
    case 'o':
        delivery->path = optarg;
        return optarg[0] && optarg[0] != '-' ? CLI_DONE : refuse(given, "-o needs a file's name, not ", optarg);
    case 'S':
        delivery->series = true;
        return CLI_DONE;
    case 'q':
        delivery->verbosity = CLI_QUIET;
        return CLI_DONE;
    case 'h':
        given->wants_help = true;
        return CLI_DONE;
    default:
        return refuse(given, code == ':' ? "a value is missing after " : "unknown option ", word);
    }
}

static cli_exit read_arguments(int argc, char **argv, arguments *given) {
    static const struct option names[] = {{"json", no_argument, NULL, 'J'},
                                          {"csv", no_argument, NULL, 'C'},
                                          {"output", required_argument, NULL, 'o'},
                                          {"series", no_argument, NULL, 'S'},
                                          {"quiet", no_argument, NULL, 'q'},
                                          {"help", no_argument, NULL, 'h'},
                                          {0}};
    given->delivery = (cli_delivery){.report = WGMODE_REPORT_OPTIONS_INIT, .verbosity = CLI_NORMAL};
    given->files = calloc((size_t)argc, sizeof *given->files);
    cli_exit status = given->files ? CLI_DONE : cli_out_of_memory();
    argc--, argv++;
    while (given->files && status == CLI_DONE) {
        const int word = optind, code = getopt_long(argc, argv, "-:o:qh", names, NULL);
        if (code == -1)
            break;
        status = take_word(given, code, argv[word]);
    }
    while (given->files && status == CLI_DONE && optind < argc)
        given->files[given->file_count++] = argv[optind++];
    return status;
}

static cli_exit open_to_show(arguments *given, wgmode_saved **saved) {
    wgmode_error error = {0};
    if (given->file_count != 1 || given->delivery.path)
        return refuse(given, "show takes one file, and no -o", "");
    given->delivery.path = given->files[0];
    return wgmode_saved_open(given->files[0], saved, &error) == WGMODE_OK ? CLI_DONE : cli_fail(NULL, &error);
}

static cli_exit merge(arguments *given, const char *command, wgmode_saved **saved) {
    wgmode_error error = {0};
    const char *output = given->delivery.path;
    if (given->file_count == 0 || !output)
        return refuse(given, "merge needs the shards, and a name for the whole", "");
    for (int k = 0; k < given->file_count; k++)
        if (cli_check_output(output, given->files[k], &error) != WGMODE_OK)
            return cli_fail(NULL, &error);
    given->delivery.is_new = true;
    if (wgmode_sweep_merge(given->files, given->file_count, output, command, saved, &error) != WGMODE_OK)
        return cli_fail(NULL, &error);
    return CLI_DONE;
}

/* A null command means show. */
static cli_exit run(int argc, char **argv, const char *usage, const char *command) {
    arguments given = {.usage = usage};
    wgmode_saved *saved = NULL;
    cli_exit status = read_arguments(argc, argv, &given);
    if (status == CLI_DONE && given.wants_help) {
        printf("Usage: %s\n", usage);
        status = cli_flush_output();
    } else if (status == CLI_DONE && given.files) {
        status = command ? merge(&given, command, &saved) : open_to_show(&given, &saved);
    }
    if (saved)
        status = cli_deliver_saved(saved, &given.delivery);
    wgmode_saved_free(saved);
    free(given.files);
    return status;
}

cli_exit cli_show(int argc, char **argv) {
    return run(argc, argv, "wgmode show FILE [--json | --csv] [--series] [-q]", NULL);
}

cli_exit cli_merge(int argc, char **argv) {
    char *command = cli_command_text(argc, argv);
    if (!command)
        return cli_out_of_memory();
    cli_exit status = run(argc, argv, "wgmode merge FILE... -o OUT [--json | --csv] [--series] [-q]", command);
    free(command);
    return status;
}
