/* Prints every name of a model at the end of each slot, as one line of JSON. */
#include <inttypes.h>
#include <math.h>

#include "kinds/model/interpreter.h"
#include "support/format.h"

static void append_scalar(const struct model *model, const struct watch *watch, double value,
                          struct buffer *out) {
    if (watch->is_word)
        append_json_string(out, model->file->module.words[(size_t)value]);
    else if (watch->is_truth)
        buffer_text(out, value != 0 ? "true" : "false");
    else if (isfinite(value))
        buffer_text(out, exact_text(value).text);
    else
        buffer_text(out, isnan(value) ? "NaN" : value > 0 ? "Infinity" : "-Infinity");
}

/* Gives what follows those that it printed. */
static const double *append_array(const struct model *model, const struct watch *watch, size_t axis,
                                  const double *values, struct buffer *out) {
    const struct shape *shape = &watch->variable->shape;
    if (axis == shape->rank || axis == MOST_ARRAY_RANK) {
        append_scalar(model, watch, *values, out);
        return values + 1;
    }
    buffer_text(out, "[");
    for (size_t i = 0; i < shape->sizes[axis]; i++) {
        buffer_text(out, i ? ", " : "");
        values = append_array(model, watch, axis + 1, values, out);
    }
    buffer_text(out, "]");
    return values;
}

static void append_slot(const struct interpreter *interpreter, struct buffer *out) {
    const struct code *code = interpreter->code;
    bool names_t = false;
    for (size_t i = 0; i < code->watch_count; i++)
        names_t |= same(code->watches[i].name, "t");
    buffer_format(out, "{\"%s\": %" PRIu64, names_t ? "sim.slot" : "t", interpreter->slot);
    for (size_t i = 0; i < code->watch_count; i++) {
        const struct watch *watch = &code->watches[i];
        buffer_format(out, ", \"%s\": ", watch->name);
        if (watch->is_set && evaluate(interpreter, watch->is_set) == 0)
            buffer_text(out, "null");
        else
            append_array(interpreter->model, watch, 0, interpreter->words + watch->variable->offset,
                         out);
    }
    buffer_text(out, ", \"sim.record\": {");
    for (size_t i = 0; i < code->record_count; i++) {
        const struct watch watch = {.variable = code->records[i].totals[TOTAL_FINAL]};
        buffer_format(out, "%s\"%s\": ", i ? ", " : "", code->records[i].name);
        append_array(interpreter->model, &watch, 0, interpreter->words + watch.variable->offset,
                     out);
    }
    buffer_text(out, "}}\n");
}

static ds_status explain_stop(const struct printer *printer,
                              const struct interpreter *interpreter) {
    const struct model_file *file = interpreter->model->file;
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
    struct interpreter interpreter = interpreter_for(model, traced_setting(traced));
    interpreter.code = &code;
    NEW(printer->arena, interpreter.words, code.words, printer->error);
    if (!interpret_setup(&interpreter))
        return explain_stop(printer, &interpreter);
    for (; interpreter.slot < traced->slots; interpreter.slot++) {
        if (!interpret_slot(&interpreter))
            return explain_stop(printer, &interpreter);
        append_slot(&interpreter, printer->text);
        TRY(send_output_if_large(printer->callbacks, printer->text, printer->error));
    }
    return DRIFTSWEEP_OK;
}
