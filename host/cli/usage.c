#include "cli/usage.h"

const struct command_usage commands[COMMANDS] = {
    [RUN] = {"run", "SWEEP -o OUT.h5",
             "Run a sweep. After an early stop, the same command resumes.", true},
    [CHECK] = {"check", "SWEEP", "Validate a sweep, and print its size, optimum and bounds.",
               false},
    [SHOW] = {"show", "OUT.h5", "Print means and 95% intervals over seeds.", false},
    [TRACE] = {"trace", "SWEEP", "Print one instance as JSON Lines, a slot a line.", false},
    [MERGE] = {"merge", "-o OUT.h5 SHARD...", "Join the shards of a sweep into one file.", true},
    [SUBMIT] = {"submit", "SWEEP -o OUT.h5 --shards N [-- SBATCH OPTIONS]",
                "Send the missing shards and their merge to Slurm.", true},
    [DEVICES] = {"devices", "", "List the backends and OpenCL devices.", false},
    [EXAMPLE] = {"example", "[NAME]", "List the example sweeps, or write one into this folder.",
                 false},
};

bool flag_at(enum command_id command, size_t index, struct option *flag) {
    /* The library takes the output as an argument, and so has no such option. */
    if (commands[command].writes && index-- == 0) {
        *flag = (struct option){
            .name = "output", .value = "OUT.h5", .help = "the results file; also -o"};
        return true;
    }
    for (size_t i = 0; option_at(i, flag); i++)
        if (flag->commands >> command & 1 && index-- == 0)
            return true;
    return false;
}

void print_help(FILE *stream) {
    fputs("Parameter sweeps for Lyapunov control of wireless networks.\n\n"
          "usage: driftsweep COMMAND [OPTIONS]\n\n",
          stream);
    for (int i = 0; i < COMMANDS; i++)
        fprintf(stream, "  %-8s %s\n", commands[i].name, commands[i].purpose);
    fputs("\n`driftsweep COMMAND --help` lists a command's options, and `driftsweep --version` the "
          "version.\n"
          "Exit status: 0 done, 1 the run failed, 2 bad input or usage, 75 stopped early and "
          "resumable.\n",
          stream);
}

void print_command_help(enum command_id command) {
    printf("usage: driftsweep %s %s\n\n%s\n\n", commands[command].name, commands[command].operands,
           commands[command].purpose);
    struct option flag;
    for (size_t i = 0; flag_at(command, i, &flag); i++) {
        const int width = printf("  --%s %s", flag.name, flag.value ? flag.value : "");
        printf("%*s%s\n", 30 - width, "", flag.help);
    }
}
