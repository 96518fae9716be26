#include "config.h"

#include "hint.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <yaml.h>

typedef struct {
    const char *path;
    yaml_document_t document;
    cli_entries *entries;
    const char *key;          /* the one being read */
    const cli_option *option; /* null for the input */
} config;

static cli_exit refuse(const config *file, const yaml_node_t *node, const char *fault) {
    cli_say("error: %s, line %zu: '%s' %s", file->path, node->start_mark.line + 1, file->key, fault);
    return CLI_WRONG_COMMAND;
}

static yaml_node_t *node_at(config *file, int index) {
    return yaml_document_get_node(&file->document, index);
}

/* "" for anything but a scalar. */
static const char *text_of(const yaml_node_t *node) {
    return node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : "";
}

/* Makes a key, or a flag's value, read as on the command line: "No_Output" is no-output. */
static void tidy_word(const yaml_node_t *node) {
    if (node->type != YAML_SCALAR_NODE)
        return;
    char *word = (char *)node->data.scalar.value;
    wgmode_text_trim(word);
    for (; *word; word++)
        *word = (char)(*word == '_' ? '-' : tolower((unsigned char)*word));
}

static bool is_among(const yaml_node_t *node, const char *a, const char *b, const char *c) {
    return !strcasecmp(text_of(node), a) || !strcasecmp(text_of(node), b) || !strcasecmp(text_of(node), c);
}

static cli_exit add(config *file, const yaml_node_t *node, const char *name, const char *value) {
    if (value && (!*value || strcmp(value, "~") == 0 || strcmp(value, "null") == 0))
        return refuse(file, node, "needs a plain value here, as on the command line");
    return cli_entries_add(file->entries, file->option, name, value, node->start_mark.line + 1) ? CLI_DONE
                                                                                                : cli_out_of_memory();
}

/* NAME: VALUE, where a list stands for values between commas. */
static cli_exit read_named(config *file, const yaml_node_t *name, const yaml_node_t *value) {
    /* YAML reads {w: 0,45} as w: 0 and a name 45 without a value. */
    if (value->type == YAML_SCALAR_NODE && !*text_of(value) && isdigit((unsigned char)*text_of(name)))
        return refuse(file, name,
                      "has a number without a name or a value. If it follows a decimal comma, write a point instead; "
                      "put a list in brackets");
    if (value->type != YAML_SEQUENCE_NODE)
        return add(file, value, text_of(name), text_of(value));
    char *text = NULL;
    size_t size;
    bool plain = true;
    FILE *joined = open_memstream(&text, &size);
    if (!joined)
        return cli_out_of_memory();
    for (yaml_node_item_t *item = value->data.sequence.items.start; item < value->data.sequence.items.top; item++) {
        plain &= *text_of(node_at(file, *item)) != '\0';
        fprintf(joined, "%s%s", item > value->data.sequence.items.start ? "," : "", text_of(node_at(file, *item)));
    }
    bool failed = ferror(joined);
    cli_exit status =
        fclose(joined) != 0 || failed ? cli_out_of_memory() : add(file, value, text_of(name), plain ? text : "");
    free(text);
    return status;
}

static cli_exit read_item(config *file, const yaml_node_t *node) {
    if (node->type != YAML_MAPPING_NODE || !file->option || !strchr(file->option->argument, '='))
        return add(file, node, NULL, text_of(node));
    cli_exit status = CLI_DONE;
    for (yaml_node_pair_t *pair = node->data.mapping.pairs.start; !status && pair < node->data.mapping.pairs.top;
         pair++)
        status = read_named(file, node_at(file, pair->key), node_at(file, pair->value));
    return status;
}

static cli_exit read_value(config *file, const yaml_node_t *node) {
    if (file->option && !file->option->argument) {
        tidy_word(node);
        if (is_among(node, "true", "yes", "on"))
            return add(file, node, NULL, NULL);
        return is_among(node, "false", "no", "off") ? CLI_DONE : refuse(file, node, "must be true or false");
    }
    if (node->type != YAML_SEQUENCE_NODE)
        return read_item(file, node);
    if (!file->option || !cli_option_repeats(file->option))
        return refuse(file, node, "takes one value, not a list");
    cli_exit status = CLI_DONE;
    for (yaml_node_item_t *item = node->data.sequence.items.start; !status && item < node->data.sequence.items.top;
         item++)
        status = read_item(file, node_at(file, *item));
    return status;
}

static cli_exit read_pair(config *file, const yaml_node_pair_t *first, const yaml_node_pair_t *pair) {
    const yaml_node_t *key = node_at(file, pair->key);
    tidy_word(key);
    file->key = text_of(key);
    file->option = cli_find_option(&cli_solve_command, file->key);
    if (!file->option && strcmp(file->key, "input") != 0) {
        char fault[256];
        snprintf(fault, sizeof fault,
                 "is no option%s. The keys are input and the long options of wgmode --help-all, without --",
                 cli_hint_option(file->key, &cli_solve_command, "").text);
        return refuse(file, key, fault);
    }
    if (is_among(key, "config", "help", "version") || strcmp(file->key, "help-all") == 0)
        return refuse(file, key, "belongs on the command line");
    for (; first < pair; first++)
        if (strcmp(text_of(node_at(file, first->key)), file->key) == 0)
            return refuse(file, key, "is there twice. Keep one, with a list or a map if it has several values");
    return read_value(file, node_at(file, pair->value));
}

static cli_exit read_document(config *file) {
    const yaml_node_t *root = yaml_document_get_root_node(&file->document);
    if (root->type != YAML_MAPPING_NODE) {
        cli_say("error: %s, line %zu: expected lines such as 'wavelength: 1.31'", file->path,
                root->start_mark.line + 1);
        return CLI_WRONG_COMMAND;
    }
    cli_exit status = CLI_DONE;
    for (yaml_node_pair_t *pair = root->data.mapping.pairs.start; !status && pair < root->data.mapping.pairs.top;
         pair++)
        status = read_pair(file, root->data.mapping.pairs.start, pair);
    return status;
}

/* The library has parsed the text once, so only memory can fail. */
static cli_exit read_text(config *file, const char *text) {
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser))
        return cli_out_of_memory();
    yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
    const bool loaded = yaml_parser_load(&parser, &file->document);
    yaml_parser_delete(&parser);
    if (!loaded)
        return cli_out_of_memory();
    const cli_exit status = yaml_document_get_root_node(&file->document) ? read_document(file) : CLI_DONE;
    yaml_document_delete(&file->document);
    return status;
}

cli_exit cli_read_config(const char *path, cli_entries *entries) {
    char *text;
    wgmode_error error;
    if (wgmode_text_read_yaml(path, &text, &error) != WGMODE_OK)
        return cli_fail(NULL, &error);
    const cli_exit status = read_text(&(config){.path = path, .entries = entries}, text);
    wgmode_text_free(text);
    return status;
}
