/* Prints every name of a model at the end of each slot, as one line of JSON. */
#include "kinds/model/model.h"
#include "support/format.h"

static ds_status explain_stop(const struct printer *printer, const struct model_file *file,
                              const struct interpreter *interpreter) {
    const uint32_t code = (uint32_t)interpreter->words[FAULT_CODE];
    const struct place place = {file->path, code / FAULT_KINDS};
    const struct quoted_line line = quote_line(file->text, place.line);
    TRY(send_output(printer->callbacks, printer->text, printer->error));
    const double slot = interpreter->words[FAULT_SLOT];
    WARN(printer->callbacks, place, "the instance stops in %s%s: %s\n    %.*s",
         slot < 0 ? "its set-up" : "slot ", slot < 0 ? "" : exact_text(slot).text,
         fault_cause(code % FAULT_KINDS), line.length, line.start);
    return DRIFTSWEEP_OK;
}

ds_status model_trace(const struct printer *printer, const struct traced *traced) {
    const struct model *model = traced->scenario->body;
    if (model->refusal)
        return trace_in_python(printer, traced);
    struct source source = {.path = model->file->path,
                            .text = model->file->text,
                            .arena = printer->arena,
                            .error = printer->error};
    struct request request = model->request;
    struct code code;
    request.is_traced = true;
    request.most_slots = traced->slots;
    request.largest_v = traced->v;
    TRY(lower_model(&source, &request, &code));
    struct interpreter interpreter;
    double axes[FIRST_OWN_INPUT];
    set_up_interpreter(&interpreter, model, traced_setting(traced), axes);
    interpreter.printed = printer->text;
    interpreter.code = &code;
    NEW(printer->arena, interpreter.words, code.words, printer->error);
    if (!interpret_setup(&interpreter))
        return explain_stop(printer, model->file, &interpreter);
    for (; interpreter.slot < traced->slots; interpreter.slot++) {
        if (!interpret_slot(&interpreter))
            return explain_stop(printer, model->file, &interpreter);
        TRY(send_output_if_large(printer->callbacks, printer->text, printer->error));
    }
    return DRIFTSWEEP_OK;
}
