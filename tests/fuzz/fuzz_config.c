/* The input's first line is a command line, with tabs between its words. The rest is the file c.yml, for --config.
 * The request is parsed and never run, so no mesh or .geo file is read. */
#include "harness.h"

#include "parse.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_WORDS = 64 };

static bool are_finite(const double *values, int count) {
    for (int k = 0; k < count; k++)
        if (!isfinite(values[k]))
            return false;
    return true;
}

static void check_request(const cli_request *request) {
    const wgmode_options *solve = &request->solve;
    const double sizes[] = {request->unit_um, solve->wavelength_um};
    FUZZ_REQUIRE(are_finite(sizes, 2) && sizes[0] > 0 && sizes[1] > 0);
    const double others[] = {solve->guess.re, solve->guess.im, solve->tolerance, solve->bend_radius_um,
                             request->overlap.index};
    FUZZ_REQUIRE(are_finite(others, 5) && solve->tolerance >= 0 && solve->max_unknowns >= 0);
    FUZZ_REQUIRE(are_finite(request->selection.window_um, 4) && are_finite(request->sampling.line_um, 4));
    FUZZ_REQUIRE(are_finite(request->overlap.offset_um, 2));
    FUZZ_REQUIRE(request->shard >= 0 && request->shard <= request->shard_count);
    for (int k = 0; k < request->selection.mode_count; k++)
        FUZZ_REQUIRE(request->selection.modes[k] >= 0);
    for (int k = 0; k < request->parameter_count; k++)
        FUZZ_REQUIRE(isfinite(request->parameters[k].value));
    for (int k = 0; k < request->axis_count; k++)
        FUZZ_REQUIRE(request->axes[k].count > 0 && are_finite(request->axes[k].values, request->axes[k].count));
}

/* The GNU C library lets stderr be replaced. The sanitizers write to the descriptor, and so are still heard. */
static void parse(int count, char **words) {
    char *said = NULL;
    size_t length;
    FILE *terminal = stderr, *capture = open_memstream(&said, &length);
    FUZZ_REQUIRE(capture);
    stderr = capture;
    /* Makes getopt forget the last command line. */
    optind = 0;
    FUZZ_REQUIRE(getopt(1, words, "-") == -1);
    cli_request request = cli_request_defaults();
    const cli_exit status = cli_parse(count, words, &request);
    stderr = terminal;
    FUZZ_REQUIRE(fclose(capture) == 0);
    fuzz_require_utf8(said);
    if (status != CLI_DONE)
        FUZZ_REQUIRE(strstr(said, "wgmode: error: "));
    else if (request.action == CLI_RUN)
        check_request(&request);
    cli_request_release(&request);
    free(said);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const uint8_t *end = memchr(data, '\n', size);
    const size_t length = end ? (size_t)(end - data) : size, skipped = length + (end != NULL);
    char *line = fuzz_string(data, length), *words[MAX_WORDS + 1] = {"wgmode"};
    int count = 1;
    for (char *word = line; word && count < MAX_WORDS;) {
        words[count++] = word;
        word = strchr(word, '\t');
        if (word)
            *word++ = '\0';
    }
    fuzz_enter_folder();
    fuzz_write_file("c.yml", data + skipped, size - skipped);
    parse(count, words);
    fuzz_leave_folder();
    free(line);
    return 0;
}
