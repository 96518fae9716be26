/* The wgmode program: a thin client of the library. */
#include "commands.h"
#include "heap.h"
#include "help.h"
#include "output_file.h"
#include "parse.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

static cli_exit act(const cli_request *request, int argc, char **argv) {
    switch (request->action) {
    case CLI_HELP:
        cli_print_help(request->command);
        return cli_flush_output();
    case CLI_ALL_HELP:
        cli_print_all_help(request->command);
        return cli_flush_output();
    case CLI_VERSION:
        printf("wgmode %s\n", wgmode_version());
        return cli_flush_output();
    case CLI_RUN:
        break;
    }
    char *command = cli_command_text(argc, argv);
    if (!command)
        return cli_out_of_memory();
    cli_exit status = request->command->run(request, command);
    free(command);
    return status;
}

int main(int argc, char **argv) {
    cli_prepare_heap();
    /* A limit on file size then makes a write fail, with a message, instead of ending the program. */
    signal(SIGXFSZ, SIG_IGN);
    cli_request request = cli_request_defaults();
    cli_exit status = cli_parse(argc, argv, &request);
    if (status == CLI_DONE)
        status = act(&request, argc, argv);
    cli_request_release(&request);
    return (int)status;
}
