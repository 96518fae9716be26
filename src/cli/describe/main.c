/* A tool of the build: wgmode_describe FRAME OUTPUT copies FRAME, and fills in each line that holds a marker. */
#include "describe.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static void write_line(const char *line, FILE *out) {
    static const struct {
        const char *marker;
        void (*write)(FILE *out);
    } parts[] = {{"@TITLE@", cli_write_man_title},
                 {"@SYNOPSIS@", cli_write_man_synopsis},
                 {"@OPTIONS@", cli_write_man_options},
                 {"@SUBCOMMANDS@", cli_write_man_subcommands},
                 {"@TABLE@", cli_write_completion_table}};
    for (size_t k = 0; k < sizeof parts / sizeof *parts; k++)
        if (strstr(line, parts[k].marker)) {
            parts[k].write(out);
            return;
        }
    fputs(line, out);
}

static bool fill_in(FILE *frame, const char *path) {
    FILE *out = fopen(path, "w");
    if (!out)
        return false;
    for (char line[1024]; fgets(line, sizeof line, frame);)
        write_line(line, out);
    const bool failed = ferror(frame) || ferror(out);
    return fclose(out) == 0 && !failed;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("Usage: wgmode_describe FRAME OUTPUT\n", stderr);
        return EXIT_FAILURE;
    }
    FILE *frame = fopen(argv[1], "r");
    const bool done = frame && fill_in(frame, argv[2]);
    if (!done)
        perror(argv[frame ? 2 : 1]);
    if (frame)
        fclose(frame);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
