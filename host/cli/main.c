/* The driftsweep program: a thin client of driftsweep.h. */
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/environment.h"
#include "cli/example.h"
#include "cli/usage.h"
#include "cli/watcher.h"

struct invocation {
    enum command_id command;
    driftsweep_options *options;
    const char *output;
    const char **operands; /* gathered at the front of the arguments */
    size_t operand_count;
    bool quiet;
    bool wants_help;
    driftsweep_error error;
};

static driftsweep_status misuse(struct invocation *invocation, const char *what, const char *word) {
    const char *name = commands[invocation->command].name;
    snprintf(invocation->error.message, sizeof invocation->error.message,
             "driftsweep %s: %s%.200s\nusage: driftsweep %s %s (see --help)", name, what, word,
             name, commands[invocation->command].operands);
    return DRIFTSWEEP_BAD_INPUT;
}

static bool find_flag(enum command_id command, const char *name, size_t length,
                      struct option *flag) {
    for (size_t i = 0; flag_at(command, i, flag); i++)
        if (strlen(flag->name) == length && strncmp(flag->name, name, length) == 0)
            return true;
    return false;
}

/* Reads --name, --name=VALUE, --name VALUE or -o VALUE, and moves `*at` to its last word. */
static driftsweep_status read_option(struct invocation *invocation, char ***at) {
    const char *word = **at;
    const char *name = strcmp(word, "-o") == 0 ? "output" : word[1] == '-' ? word + 2 : "";
    const char *equals = strchr(name, '=');
    struct option flag;
    if (!find_flag(invocation->command, name, strcspn(name, "="), &flag))
        return misuse(invocation, "unknown option ", word);
    if (!flag.value && equals)
        return misuse(invocation, "no value goes with --", flag.name);
    const char *value = !flag.value ? "true" : equals ? equals + 1 : *++*at;
    if (!value)
        return misuse(invocation, "a value must follow ", word);
    invocation->quiet |= strcmp(flag.name, "quiet") == 0;
    if (strcmp(flag.name, "output") != 0)
        return driftsweep_options_set(invocation->options, flag.name, value, &invocation->error);
    invocation->output = value;
    return DRIFTSWEEP_OK;
}

static bool is_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static driftsweep_status read_words(struct invocation *invocation, char **words) {
    driftsweep_status status = DRIFTSWEEP_OK;
    bool past_flags = false;
    invocation->operands = (const char **)words;
    for (; !status && *words; words++) {
        if (past_flags && invocation->command == SUBMIT)
            status =
                driftsweep_options_set(invocation->options, "sbatch", *words, &invocation->error);
        else if (past_flags || (*words)[0] != '-' || !(*words)[1])
            invocation->operands[invocation->operand_count++] = *words;
        else if (strcmp(*words, "--") == 0)
            past_flags = true;
        else if (is_help(*words))
            invocation->wants_help = true;
        else
            status = read_option(invocation, &words);
    }
    return status;
}

static driftsweep_status check_operands(struct invocation *invocation) {
    const enum command_id command = invocation->command;
    const size_t wanted = command != DEVICES;
    if (invocation->operand_count < wanted && command != EXAMPLE)
        return misuse(invocation, "a file must be given", "");
    if (invocation->operand_count > wanted && command != MERGE)
        return misuse(invocation, "unexpected argument ", invocation->operands[wanted]);
    if (!invocation->output && commands[command].writes)
        return misuse(invocation, "-o OUT.h5 must be given", "");
    return DRIFTSWEEP_OK;
}

static driftsweep_status call_library(struct invocation *invocation, struct watcher *watcher) {
    const driftsweep_options *options = invocation->options;
    driftsweep_error *error = &invocation->error;
    const char *file = invocation->operands[0];
    switch (invocation->command) {
    case RUN:
        prepare_drivers();
        watcher_start(watcher, "loading");
        return driftsweep_run(file, invocation->output, options, error);
    case CHECK:
        watcher_start(watcher, "loading");
        return driftsweep_check(file, options, error);
    case SHOW:
        return driftsweep_show(file, options, error);
    case TRACE:
        return driftsweep_trace(file, options, error);
    case MERGE:
        prepare_drivers();
        watcher_start(watcher, "checking the shards");
        return driftsweep_merge(invocation->operands, invocation->operand_count, invocation->output,
                                options, error);
    case SUBMIT:
        return driftsweep_submit(file, invocation->output, options, error);
    case EXAMPLE:
        if (invocation->operand_count)
            return example_write(file, error);
        examples_list();
        return DRIFTSWEEP_OK;
    default:
        prepare_drivers();
        return driftsweep_devices(options, error);
    }
}

static driftsweep_status invoke(struct invocation *invocation, char **words) {
    char program[PATH_MAX] = "";
    driftsweep_status status = DRIFTSWEEP_OK;
    if (invocation->command == SUBMIT &&
        readlink("/proc/self/exe", program, sizeof program - 1) > 0)
        status =
            driftsweep_options_set(invocation->options, "program", program, &invocation->error);
    if (!status)
        status = read_words(invocation, words);
    if (invocation->wants_help) {
        print_command_help(invocation->command);
        return DRIFTSWEEP_OK;
    }
    if (status || (status = check_operands(invocation)))
        return status;
    struct watcher watcher = {.mutex = PTHREAD_MUTEX_INITIALIZER,
                              .terminal = terminal_start(invocation->quiet),
                              .has_output_file = commands[invocation->command].writes};
    driftsweep_on_text(invocation->options, watcher_write, &watcher);
    driftsweep_on_progress(invocation->options, watcher_progress, &watcher);
    prepare_hdf5();
    status = call_library(invocation, &watcher);
    watcher_end(&watcher);
    return status;
}

int main(int count, char **words) {
    const char *first = count > 1 ? words[1] : "";
    if (strcmp(first, "--version") == 0) {
        printf("driftsweep %s\n", driftsweep_version());
        return DRIFTSWEEP_OK;
    }
    if (is_help(first) || strcmp(first, "help") == 0) {
        print_help(stdout);
        return DRIFTSWEEP_OK;
    }
    struct invocation invocation = {.error = {"out of memory"}};
    while (invocation.command < COMMANDS && strcmp(first, commands[invocation.command].name) != 0)
        invocation.command++;
    if (invocation.command == COMMANDS) {
        if (count > 1)
            fprintf(stderr, "driftsweep: unknown command '%s'\n\n", first);
        print_help(stderr);
        return DRIFTSWEEP_BAD_INPUT;
    }
    invocation.options = driftsweep_options_new();
    const driftsweep_status status =
        invocation.options ? invoke(&invocation, words + 2) : DRIFTSWEEP_FAILED;
    if (status)
        fprintf(stderr, "%s\n", invocation.error.message);
    driftsweep_options_free(invocation.options);
    return (int)status;
}
