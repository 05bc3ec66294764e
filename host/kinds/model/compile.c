/* Compiles a model whose arguments have been read, or leaves it to CPython. */
#include "compiler/code/passes.h"
#include "kinds/model/model.h"

static const char WAY_OUT[] = "--allow-python runs such a model in CPython";

/* Says whether any input was of floats only for how it was written. */
static bool take_as_whole(const struct request *request) {
    bool found = false;
    for (struct input *input = request->inputs; input < request->inputs + request->input_count;
         input++) {
        found |= input->was_whole;
        input->element = input->was_whole ? WHOLES : input->element;
        input->was_whole = false;
    }
    return found;
}

static ds_status lower_and_warn(struct reader *reader, struct model *model, struct source *source,
                                struct code *code) {
    ds_status status = lower_model(source, &model->request, code);
    if (status == DRIFTSWEEP_BAD_INPUT && take_as_whole(&model->request)) {
        status = lower_model(source, &model->request, code);
        if (!status)
            WARN_ONCE(reader, model->request.place,
                      "this model needs whole numbers where its parameters are written as floats, "
                      "so those are taken as int");
    }
    if (!status && code->same_row_line)
        WARN_ONCE(reader, ((struct place){model->file->path, code->same_row_line}),
                  "every element and every use of this trace starts at one row, so all get the "
                  "same values; "
                  "'start: random' gives each its own place");
    if (!status && code->unclear_line)
        WARN_ONCE(reader, ((struct place){model->file->path, code->unclear_line}),
                  "sim.run cannot tell whether this condition is fixed, so it may make other draws "
                  "here than the sweep does; an if statement has no such doubt");
    return status;
}

/* Scenarios that differ only in floats are taken to have the same records. */
static ds_status leave_to_python(struct reader *reader, const struct sweep *sweep,
                                 struct model *model) {
    const struct request *request = &model->request;
    struct buffer bytes = {0};
    struct digest key;
    buffer_format(&bytes, "python %s %s", model->file->digest.hex, request->function->text);
    for (const struct input *input = request->inputs + FIRST_OWN_INPUT;
         input < request->inputs + request->input_count; input++) {
        buffer_text(&bytes, input->element == FRACTIONS && !input->contents->are_whole
                                ? " "
                                : input->contents->digest.hex);
        buffer_append(&bytes, &input->shape, sizeof input->shape);
    }
    TRY(digest_buffer(&bytes, &key, reader->error));
    WARN_ONCE(reader, NOWHERE, "%s runs in CPython, which is far slower, because of %s",
              request->function->text, model->refusal);
    if ((model->compiled = reader_recall(reader, key.hex)))
        return DRIFTSWEEP_OK;
    struct compiled_model *surveyed;
    NEW(reader->arena, surveyed, 1, reader->error);
    TRY(survey_in_python(reader, sweep, model, &surveyed->code));
    surveyed->digest = surveyed->state_layout = key;
    model->compiled = surveyed;
    return reader_remember(reader, key.hex, surveyed);
}

static ds_status handle_refusal(struct reader *reader, const struct sweep *sweep,
                                struct model *model, const struct buffer *refusals) {
    if (reader->allows_python) {
        NEED(model->refusal,
             arena_copy(reader->arena, refusals->data, strcspn(refusals->data, "\n")),
             reader->error);
        return leave_to_python(reader, sweep, model);
    }
    if (!reader->lists_refusals || strlen(reader->error->message) >= refusals->size)
        return DRIFTSWEEP_BAD_INPUT;
    send_text(reader->callbacks, DRIFTSWEEP_NOTE, refusals->data);
    return REFUSE(reader->error, IN_FILE(model->file->path), "each of those lines is refused (%s)",
                  WAY_OUT);
}

/* Most scenarios come out as code that is known already. Only new code keeps its memory. */
static ds_status keep_if_new(struct reader *reader, struct model *model, const struct code *code,
                             struct arena *own) {
    struct buffer bytes = {0};
    struct digest digest;
    serialise_code(code, true, &bytes);
    TRY(digest_buffer(&bytes, &digest, reader->error));
    model->compiled = reader_recall(reader, digest.hex);
    if (model->compiled) {
        share_classes(&model->compiled->code, code);
        return DRIFTSWEEP_OK;
    }
    struct compiled_model *kept;
    NEW(reader->arena, kept, 1, reader->error);
    *kept = (struct compiled_model){.code = *code, .digest = digest};
    model->compiled = kept;
    arena_adopt(reader->arena, own);
    serialise_code(code, false, &bytes);
    TRY(digest_buffer(&bytes, &kept->state_layout, reader->error));
    return reader_remember(reader, digest.hex, kept);
}

ds_status compile_model(struct reader *reader, const struct sweep *sweep, struct model *model) {
    struct arena own = {0};
    struct buffer refusals = {0};
    struct code code;
    struct source source = source_of(model->file, &own, reader->error);
    source.all_refusals = &refusals;
    source.way_out = WAY_OUT;
    ds_status status = lower_and_warn(reader, model, &source, &code);
    if (!status)
        status = keep_if_new(reader, model, &code, &own);
    else if (status == DRIFTSWEEP_BAD_INPUT && refusals.size)
        status = handle_refusal(reader, sweep, model, &refusals);
    buffer_free(&refusals);
    arena_free(&own);
    return status;
}
