#include "support/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static int spawn(const char *const *arguments, char *const *variables, int output, pid_t *child) {
    posix_spawn_file_actions_t actions;
    int code = posix_spawn_file_actions_init(&actions);
    if (code)
        return code;
    /* The child must not inherit our blocked signals, nor die of a Ctrl-C that is meant for us. */
    posix_spawnattr_t attributes;
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP);
    code = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    code = code ? code : posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
    code = code ? code
                : posix_spawnp(child, arguments[0], &actions, &attributes, (char *const *)arguments,
                               variables);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return code;
}

/* The pipe ends when the last process that holds it does. */
static void collect(int from, pid_t group, struct halt *halt, struct buffer *output) {
    enum { POLL_MILLISECONDS = 20, POLLS_AFTER_KILL = 15 };
    char piece[4096];
    for (int polls_left = POLLS_AFTER_KILL; polls_left;) {
        if (must_halt(halt)) {
            kill(-group, SIGKILL);
            polls_left--;
        }
        if (poll(&(struct pollfd){from, POLLIN, 0}, 1, POLL_MILLISECONDS) <= 0)
            continue;
        const ssize_t got = read(from, piece, sizeof piece);
        if (got == 0 || (got < 0 && errno != EINTR))
            return;
        buffer_append(output, piece, got > 0 ? (size_t)got : 0);
    }
}

static ds_status run_with(const char *const *arguments, char *const *variables, struct halt *halt,
                          struct buffer *output, ds_error *error) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return FAIL(error, "cannot run %s: %s", arguments[0], strerror(errno));
    pid_t child = 0;
    const int code = spawn(arguments, variables, ends[1], &child);
    close(ends[1]);
    if (!code)
        collect(ends[0], child, halt, output);
    close(ends[0]);
    if (code)
        return FAIL(error, "cannot run %s: %s", arguments[0], strerror(code));
    int result = 0;
    while (waitpid(child, &result, 0) < 0 && errno == EINTR) {
    }
    if (output->size && output->data[output->size - 1] == '\n')
        buffer_truncate(output, output->size - 1);
    if (result != 0)
        return FAIL(error, "%s failed: %s", arguments[0], buffer_string(output));
    return buffer_check(output, error);
}

ds_status process_run(const char *const *arguments, const struct process_setting *setting,
                      struct buffer *output, ds_error *error) {
    struct buffer kept = {0};
    for (char **variable = environ; *variable; variable++) {
        bool stays = true;
        for (const char *const *start = setting->unset; start && *start; start++)
            stays &= strncmp(*variable, *start, strlen(*start)) != 0;
        if (stays)
            BUFFER_ADD(&kept, *variable);
    }
    if (setting->added)
        BUFFER_ADD(&kept, setting->added);
    const ds_status status =
        buffer_extend(&kept, sizeof(char *)) && !kept.failed
            ? run_with(arguments, BUFFER_ITEMS(&kept, char *), setting->halt, output, error)
            : OUT_OF_MEMORY(error);
    buffer_free(&kept);
    return status;
}
