#include "support/callbacks.h"

#include "support/arithmetic.h"

void send_text(const struct callbacks *callbacks, driftsweep_text_kind kind, const char *text) {
    if (callbacks->on_text)
        callbacks->on_text(callbacks->text_context, kind, text);
    arithmetic_reset();
}

bool send_progress(const struct callbacks *callbacks, const driftsweep_progress *progress) {
    const bool stops =
        callbacks->on_progress && callbacks->on_progress(callbacks->progress_context, progress);
    arithmetic_reset();
    return stops;
}

ds_status send_output(const struct callbacks *callbacks, struct buffer *text, ds_error *error) {
    TRY(buffer_check(text, error));
    if (text->size && callbacks->on_text &&
        callbacks->on_text(callbacks->text_context, DRIFTSWEEP_OUTPUT, text->data))
        return FAIL(error, "cannot write the output");
    arithmetic_reset();
    buffer_truncate(text, 0);
    return DRIFTSWEEP_OK;
}

ds_status send_output_if_large(const struct callbacks *callbacks, struct buffer *text,
                               ds_error *error) {
    return text->size >> 16 || text->failed ? send_output(callbacks, text, error) : DRIFTSWEEP_OK;
}

ds_status send_phase(const struct callbacks *callbacks, const char *phase, double fraction,
                     bool may_end, ds_error *error) {
    if (!send_progress(callbacks, &(driftsweep_progress){fraction, 0, -1, "", phase, may_end}))
        return DRIFTSWEEP_OK;
    error_write(error, NOWHERE, "stopped early, while %s", phase);
    return DRIFTSWEEP_STOPPED;
}
