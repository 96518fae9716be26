#include "commands.h"

#include "materials.h"
#include "saved.h"

#include <string.h>

const cli_command cli_commands[] = {
    {"materials", "[NAME]", "list the library, or show one material, at -w", cli_materials},
    {"show", "FILE", "print a saved result again", cli_show},
    {"merge", "FILE... -o OUT", "join the shards of a sweep", cli_merge},
    {0},
};

const cli_command *cli_find_command(const char *word) {
    for (const cli_command *command = cli_commands; command->name; command++)
        if (strcmp(command->name, word) == 0)
            return command;
    return NULL;
}
