#include "cli/terminal.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 20 };
static const double BAR_GAP = 0.1;
static const double FIRST_LOG_GAP = 2;
static const double LONGEST_LOG_GAP = 60;

double terminal_clock(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

struct terminal terminal_start(bool quiet) {
    const char *kind = getenv("TERM");
    const bool interactive = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
    return (struct terminal){
        quiet,         interactive,
        false,         terminal_clock() + (interactive ? BAR_GAP : FIRST_LOG_GAP),
        FIRST_LOG_GAP, terminal_clock()};
}

void terminal_clear_bar(struct terminal *terminal) {
    if (terminal->bar_shown)
        fputs("\r\033[K", stderr);
    terminal->bar_shown = false;
}

int terminal_write(void *context, driftsweep_text_kind kind, const char *text) {
    terminal_clear_bar(context);
    if (kind == DRIFTSWEEP_OUTPUT)
        return fputs(text, stdout) < 0 || fflush(stdout) != 0;
    fprintf(stderr, "%s%s\n", kind == DRIFTSWEEP_WARNING ? "warning: " : "", text);
    return 0;
}

static void describe(const driftsweep_progress *progress, double elapsed, char *text, size_t size) {
    const long left = lround(fmin(progress->seconds_left, 1e9));
    const double percent = floor(100 * progress->fraction);
    if (progress->seconds_left < 0)
        snprintf(text, size, "%3.0f%%, %s, after %.0f s", percent, progress->phase, elapsed);
    else
        snprintf(text, size, "%3.0f%%, %ld:%02ld:%02ld left, %.3g %s/s", percent, left / 3600,
                 left / 60 % 60, left % 60, progress->rate, progress->unit);
}

static void draw_bar(struct terminal *terminal, double fraction, const char *text) {
    static const char full[BAR_WIDTH + 1] = "####################";
    struct winsize window = {0};
    const int columns =
        ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col ? window.ws_col : 80;
    char line[200];
    snprintf(line, sizeof line, "[%-*.*s] %s", BAR_WIDTH, (int)(fraction * BAR_WIDTH), full, text);
    /* A line that wrapped could not be drawn over. */
    fprintf(stderr, "\r%.*s\033[K", columns - 1, line);
    terminal->bar_shown = true;
}

void terminal_show_progress(struct terminal *terminal, const driftsweep_progress *progress) {
    if (terminal->quiet || terminal_clock() < terminal->next_update)
        return;
    char text[128];
    describe(progress, terminal_clock() - terminal->started, text, sizeof text);
    if (terminal->interactive)
        draw_bar(terminal, progress->fraction, text);
    else
        fprintf(stderr, "progress: %s\n", text + strspn(text, " "));
    terminal->log_gap = fmin(1.5 * terminal->log_gap, LONGEST_LOG_GAP);
    terminal->next_update =
        terminal_clock() + (terminal->interactive ? BAR_GAP : terminal->log_gap);
}
