#include "output_file.h"

#include "messages.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

char *cli_output_path(const cli_request *request) {
    if (request->output)
        return strdup(request->output);
    char ending[48] = ".modes.hdf";
    if (request->shard_count > 0)
        snprintf(ending, sizeof ending, ".%dof%d.modes.hdf", request->shard, request->shard_count);
    const char *slash = strrchr(request->input, '/'), *name = slash ? slash + 1 : request->input;
    const char *dot = strrchr(name, '.');
    size_t stem = dot && dot > name ? (size_t)(dot - name) : strlen(name);
    char *path = malloc(stem + sizeof ending);
    if (path)
        snprintf(path, stem + sizeof ending, "%.*s%s", (int)stem, name, ending);
    return path;
}

wgmode_status cli_check_output(const char *path, const char *input, wgmode_error *error) {
    struct stat written, read;
    if (stat(path, &written) == 0 && stat(input, &read) == 0 && written.st_dev == read.st_dev &&
        written.st_ino == read.st_ino)
        return cli_refuse(error, "the output %s would replace the input; give -o another name", path);
    return wgmode_check_writable(path, error);
}

static char *append_quoted(char *end, const char *word) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/@%";
    if (word[0] && !word[strspn(word, plain)])
        return stpcpy(end, word);
    *end++ = '\'';
    for (; *word; word++) {
        if (*word == '\'')
            end = stpcpy(end, "'\\''");
        else
            *end++ = *word;
    }
    return stpcpy(end, "'");
}

char *cli_command_text(int argc, char **argv) {
    /* A quote takes four bytes; a word also needs two quotes and a space. */
    size_t size = 1;
    for (int k = 0; k < argc; k++)
        size += 4 * strlen(argv[k]) + 3;
    char *text = calloc(size, 1), *end = text;
    for (int k = 0; text && k < argc; k++)
        end = append_quoted(stpcpy(end, k ? " " : ""), argv[k]);
    return text;
}
