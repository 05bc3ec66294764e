/* The way out for text and progress: the caller's callbacks, either of which may be missing. */
#ifndef SUPPORT_REPORTER_H
#define SUPPORT_REPORTER_H

#include "support/buffer.h"

struct reporter {
    driftsweep_text_callback *on_text;
    void *text_context;
    driftsweep_progress_callback *on_progress;
    void *progress_context;
};

void report_text(const struct reporter *reporter, driftsweep_text_kind kind, const char *text);
/* True if the caller asks to stop. */
bool report_progress(const struct reporter *reporter, const driftsweep_progress *progress);
/* Sends the buffer as output, and empties it. */
ds_status report_output(const struct reporter *reporter, struct buffer *text, ds_error *error);
/* The same, but only once the buffer is large, for output of any length in little memory. */
ds_status report_output_if_large(const struct reporter *reporter, struct buffer *text,
                                 ds_error *error);

#define REPORT(reporter, kind, place, ...)                                                         \
    do {                                                                                           \
        ds_error formatted;                                                                        \
        error_write(&formatted, place, __VA_ARGS__);                                               \
        report_text(reporter, kind, formatted.message);                                            \
    } while (0)
#define NOTE(reporter, ...) REPORT(reporter, DRIFTSWEEP_NOTE, NOWHERE, __VA_ARGS__)
#define WARN(reporter, place, ...) REPORT(reporter, DRIFTSWEEP_WARNING, place, __VA_ARGS__)

#endif
