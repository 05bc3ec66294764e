/* Runs a sweep through libdriftsweep. Ctrl-C saves a checkpoint, and the same call resumes. */
#include <driftsweep.h>
#include <signal.h>
#include <stdio.h>

static volatile sig_atomic_t interrupted;

static void on_interrupt(int signal_number) {
    interrupted = signal_number;
}

static int on_text(void *context, driftsweep_text_kind kind, const char *text) {
    (void)context;
    return (kind == DRIFTSWEEP_OUTPUT ? fputs(text, stdout) : fprintf(stderr, "%s\n", text)) < 0;
}

static int on_progress(void *context, const driftsweep_progress *progress) {
    (void)context;
    fprintf(stderr, "%3.0f%%\r", 100 * progress->fraction);
    return interrupted;
}

int main(int count, char **words) {
    if (count != 3) {
        fprintf(stderr, "usage: %s SWEEP OUT.h5\n", words[0]);
        return DRIFTSWEEP_BAD_INPUT;
    }
    driftsweep_options *options = driftsweep_options_new();
    if (!options)
        return DRIFTSWEEP_FAILED;
    signal(SIGINT, on_interrupt);
    driftsweep_on_text(options, on_text, NULL);
    driftsweep_on_progress(options, on_progress, NULL);

    driftsweep_error error;
    driftsweep_status status = driftsweep_options_set(options, "force", "true", &error);
    if (status == DRIFTSWEEP_OK)
        status = driftsweep_run(words[1], words[2], options, &error);
    if (status != DRIFTSWEEP_OK)
        fprintf(stderr, "%s\n", error.message);
    driftsweep_options_free(options);
    return (int)status;
}
