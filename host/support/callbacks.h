/* The way out for text and progress: the caller's callbacks, either of which may be missing. */
#ifndef SUPPORT_CALLBACKS_H
#define SUPPORT_CALLBACKS_H

#include "support/buffer.h"

struct callbacks {
    driftsweep_text_callback *on_text;
    void *text_context;
    driftsweep_progress_callback *on_progress;
    void *progress_context;
};

void send_text(const struct callbacks *callbacks, driftsweep_text_kind kind, const char *text);
/* True if the caller asks to stop. */
bool send_progress(const struct callbacks *callbacks, const driftsweep_progress *progress);
/* For a phase with no rate. Gives DRIFTSWEEP_STOPPED if the caller asks to stop. */
ds_status send_phase(const struct callbacks *callbacks, const char *phase, double fraction,
                     bool may_end, ds_error *error);
/* Sends the buffer as output, and empties it. */
ds_status send_output(const struct callbacks *callbacks, struct buffer *text, ds_error *error);
/* The same, but only once the buffer is large, for output of any length in little memory. */
ds_status send_output_if_large(const struct callbacks *callbacks, struct buffer *text,
                               ds_error *error);

#define SEND(callbacks, kind, place, ...)                                                          \
    do {                                                                                           \
        ds_error formatted;                                                                        \
        error_write(&formatted, place, __VA_ARGS__);                                               \
        send_text(callbacks, kind, formatted.message);                                             \
    } while (0)
#define NOTE(callbacks, ...) SEND(callbacks, DRIFTSWEEP_NOTE, NOWHERE, __VA_ARGS__)
#define WARN(callbacks, place, ...) SEND(callbacks, DRIFTSWEEP_WARNING, place, __VA_ARGS__)

#endif
