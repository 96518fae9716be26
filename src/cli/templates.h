/* The templates in meshes/, which cmake/EmbedTemplates.cmake builds into the program. */
#ifndef WG_CLI_TEMPLATES_H
#define WG_CLI_TEMPLATES_H

typedef struct {
    const char *name;
    const char *description; /* this and the next hold no quote, backslash or control character */
    const char *arguments;   /* those that solve it, from NAME.geo on */
    const char *text;
} cli_template;

/* Ends with a row without a name. */
extern const cli_template cli_templates[];
/* As "rib|strip". */
extern const char cli_template_names[];

#endif
