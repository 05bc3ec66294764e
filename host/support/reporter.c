#include "support/reporter.h"

void report_text(const struct reporter *reporter, driftsweep_text_kind kind, const char *text) {
    if (reporter->on_text)
        reporter->on_text(reporter->text_context, kind, text);
}

bool report_progress(const struct reporter *reporter, const driftsweep_progress *progress) {
    return reporter->on_progress && reporter->on_progress(reporter->progress_context, progress);
}

ds_status report_output(const struct reporter *reporter, struct buffer *text, ds_error *error) {
    TRY(buffer_check(text, error));
    if (text->size && reporter->on_text &&
        reporter->on_text(reporter->text_context, DRIFTSWEEP_OUTPUT, text->data))
        return FAIL(error, "cannot write the output");
    buffer_truncate(text, 0);
    return DRIFTSWEEP_OK;
}

ds_status report_output_if_large(const struct reporter *reporter, struct buffer *text,
                                 ds_error *error) {
    return text->size >> 16 || text->failed ? report_output(reporter, text, error) : DRIFTSWEEP_OK;
}
