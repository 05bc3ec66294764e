#include "cli/usage.h"

#define IN(command) (1U << (command))
#define RUNS (IN(RUN) | IN(SUBMIT))
#define READS_SWEEP (RUNS | IN(CHECK) | IN(TRACE))
#define WRITES (RUNS | IN(MERGE))

const struct command_usage commands[COMMANDS] = {
    {"run", "SWEEP -o OUT.h5", "Run a sweep. After an early stop, the same command resumes."},
    {"check", "SWEEP", "Validate a sweep, and print its size, optimum and bounds."},
    {"show", "OUT.h5", "Print means and 95% intervals over seeds."},
    {"trace", "SWEEP", "Print one instance as JSON Lines, a slot a line."},
    {"merge", "-o OUT.h5 SHARD...", "Join the shards of a sweep into one file."},
    {"submit", "SWEEP -o OUT.h5 --shards N [-- SBATCH OPTIONS]",
     "Send the missing shards and their merge to Slurm."},
    {"devices", "", "List the backends and OpenCL devices."},
};

const struct flag_usage flags[] = {
    {"output", "OUT.h5", WRITES, "the results file; also -o"},
    {"set", "KEY=VALUE", READS_SWEEP, "change a dotted key of the sweep; may be repeated"},
    {"shards", "N", IN(SUBMIT), "how many array tasks to split the sweep into"},
    {"dry-run", NULL, IN(SUBMIT), "print the scripts and commands, and change nothing"},
    {"backend", "NAME", RUNS, "auto (the default), opencl, native or reference"},
    {"device", "LIST|all", RUNS, "OpenCL devices, numbered as by `driftsweep devices`"},
    {"threads", "N", RUNS | IN(CHECK), "CPU threads (default: the cores that it may use)"},
    {"shard", "I/N", IN(RUN), "run only share I of N, counting from 0"},
    {"reuse", "OLD.h5", RUNS, "copy unchanged instances from earlier results"},
    {"checkpoint-every", "SECONDS", RUNS, "time between checkpoints (default 60)"},
    {"force", NULL, WRITES, "replace an existing OUT.h5"},
    {"quiet", NULL, WRITES, "print only warnings and errors"},
    {"slots-per-launch", "N", RUNS, "slots in a kernel launch (default: 0.1 s worth)"},
    {"layout", "NAME", RUNS, "OpenCL work-items: auto, vector, instance or device"},
    {"vector-bits", "N", RUNS, "widest CPU vectors to use: 128, 256 or 512"},
    {"batch-memory", "MIB", RUNS | IN(CHECK), "memory for each device's batch"},
    {"inputs", "FOLDER", READS_SWEEP, "read input files from a folder that submit froze"},
    {"program", "PATH", IN(SUBMIT), "the driftsweep that jobs run (default: this one)"},
    {"csv", NULL, IN(SHOW), "print a row for each instance, as CSV"},
    {"topology", "LABEL", IN(TRACE), "each of these defaults to the sweep's first"},
    {"problem", "LABEL", IN(TRACE), "the same, for a linear program"},
    {"policy", "P", IN(TRACE), "quadratic, max-weight or damped"},
    {"V", "V", IN(TRACE), "any value, not only the sweep's"},
    {"seed", "S", IN(TRACE), "any seed, not only the sweep's"},
    {"slots", "N", IN(TRACE), "how many slots to print"},
    {NULL, NULL, 0, NULL},
};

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

void print_command_help(enum command command) {
    printf("usage: driftsweep %s %s\n\n%s\n\n", commands[command].name, commands[command].operands,
           commands[command].purpose);
    for (const struct flag_usage *flag = flags; flag->name; flag++) {
        if (!(flag->commands & IN(command)))
            continue;
        const int width = printf("  --%s %s", flag->name, flag->value ? flag->value : "");
        printf("%*s%s\n", 30 - width, "", flag->purpose);
    }
}
