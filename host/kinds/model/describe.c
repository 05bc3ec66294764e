/* A model as JSON, and what it is known by. */
#include "kinds/topology/describe.h"
#include "compiler/code/print.h"
#include "compiler/syntax/reach.h"
#include "kinds/model/arguments.h"
#include "support/format.h"
#include "support/json.h"

/* Of an input's values, where a sweep has several scenarios. */
enum { LONGEST_REPEATED = 32, LONGEST_LISTED = 1000 };

/* What is HASHED is as in the first release, so that its shards and checkpoints are still known. */
enum form { HASHED, BRIEF, STORED, FOR_PYTHON };

static bool is_listed(const struct model *model, const struct input *input) {
    const size_t count = shape_count(input->shape);
    return model->describes_large_inputs || count <= LONGEST_REPEATED ||
           (count <= LONGEST_LISTED && input->contents->first_user == model);
}

/* As text, since JSON has no infinity. */
static void append_exactly(struct buffer *out, const double *values, size_t count) {
    buffer_text(out, ",\"hex\":\"");
    for (size_t i = 0; i < count; i++)
        buffer_format(out, "%a ", values[i]);
    buffer_text(out, "\"");
}

static void describe_input(const struct model *model, uint32_t number, enum form form,
                           struct buffer *out) {
    static const char *const elements[] = {
        [TRUTHS] = "bool", [WHOLES] = "int", [FRACTIONS] = "float"};
    const struct input *input = &model->request.inputs[number];
    if (!input->values || input->element == WORDS) {
        append_json_string(out, input->values ? model->file->module.words[(size_t)*input->values]
                                              : "swept");
        return;
    }
    const size_t count = shape_count(input->shape);
    buffer_format(out, "{\"type\":\"%s\",\"sha256\":\"%s\"",
                  elements[form == HASHED && input->was_whole ? WHOLES : input->element],
                  input->contents->digest.hex);
    append_wholes(out, ",\"shape\":", input->shape.sizes, input->shape.rank, 0);
    if (form == FOR_PYTHON || (form == STORED && is_listed(model, input))) {
        struct arena arena = {0};
        const double *values = scaled_values(input, &arena);
        out->failed |= !values;
        if (form == STORED)
            append_reals(out, ",\"values\":", values, values ? count : 0);
        else
            append_exactly(out, values, values ? count : 0);
        arena_free(&arena);
    }
    buffer_text(out, "}");
}

static void describe_arguments(const struct model *model, const struct argument *arguments,
                               size_t count, enum form form, struct buffer *out);

static void describe_argument(const struct model *model, const struct argument *argument,
                              enum form form, struct buffer *out) {
    append_json_string(out, argument->name);
    buffer_text(out, ":");
    if (argument->kind == ARGUMENT_INPUT) {
        describe_input(model, argument->input, form, out);
        return;
    }
    buffer_text(out, argument->kind == ARGUMENT_FIELDS ? "{\"fields\":" : "{\"channel\":[");
    if (argument->kind == ARGUMENT_FIELDS)
        describe_arguments(model, argument->fields, argument->field_count, form, out);
    for (uint32_t i = 0; argument->kind != ARGUMENT_FIELDS &&
                         i < CHANNEL_INPUTS + (argument->kind == ARGUMENT_OBSERVED ? 1U : 0U);
         i++) {
        buffer_text(out, i ? "," : "");
        describe_input(model, argument->input + i, form, out);
    }
    buffer_text(out, argument->kind == ARGUMENT_FIELDS ? "}" : "]}");
}

/* By name, so that their order in the sweep does not matter. */
static void describe_arguments(const struct model *model, const struct argument *arguments,
                               size_t count, enum form form, struct buffer *out) {
    buffer_text(out, "{");
    for (size_t place = 0; place < count; place++) {
        for (size_t i = 0; i < count; i++) {
            size_t earlier = 0;
            for (size_t k = 0; k < count; k++)
                earlier += strcmp(arguments[k].name, arguments[i].name) < 0;
            if (earlier != place)
                continue;
            buffer_text(out, place ? "," : "");
            describe_argument(model, &arguments[i], form, out);
        }
    }
    buffer_text(out, "}");
}

static void describe_as(const struct model *model, enum form form, struct buffer *out) {
    buffer_format(out, "{\"code_sha256\":\"%s\",\"function\":", model->file->digest.hex);
    append_json_string(out, model->request.function->text);
    buffer_text(out, ",\"arguments\":");
    describe_arguments(model, model->request.arguments, model->request.argument_count, form, out);
    if (model->request.max_length != USUAL_MAX_LENGTH)
        buffer_format(out, ",\"max_length\":%u", model->request.max_length);
    /* Any line of its file may matter then. */
    if (model->refusal)
        buffer_format(out, ",\"in_python\":\"%s\"", model->file->digest.hex);
    if (form == STORED && model->network) {
        buffer_text(out, ",\"topology\":");
        describe_network(model->network, true, out);
    }
    buffer_text(out, "}");
}

void describe_model(const struct scenario *scenario, bool decorated, struct buffer *out) {
    describe_as(scenario->body, decorated ? STORED : HASHED, out);
}

void describe_for_python(const struct model *model, struct buffer *out) {
    describe_as(model, FOR_PYTHON, out);
}

static size_t describe_briefly(const struct scenario *scenario, struct buffer *out) {
    const struct model *model = scenario->body;
    size_t bytes = 0;
    describe_as(model, BRIEF, out);
    for (size_t i = FIRST_OWN_INPUT; i < model->request.input_count; i++) {
        const struct input *input = &model->request.inputs[i];
        if (is_listed(model, input))
            bytes += shape_count(input->shape) * (input->contents->are_whole ? 4 : 19);
    }
    return bytes;
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

/* Past the JSON string, array or object that starts here. */
static const char *skip_value(const char *at) {
    int depth = 0;
    do {
        if (*at == '"')
            for (at++; *at && *at != '"';)
                at += *at == '\\' && at[1] ? 2 : 1;
        depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
        at += *at != '\0';
    } while (depth > 0 && *at);
    return at;
}

/* Copies a description from its arguments on, without what only decorates it. */
static void append_undecorated(const char *at, struct buffer *out) {
    static const char values[] = ",\"values\":";
    static const char topology[] = ",\"topology\":";
    for (int depth = 1; *at;) {
        if (starts_with(at, values) && at[strlen(values)] == '[') {
            at = skip_value(at + strlen(values));
        } else if (depth == 1 && starts_with(at, topology)) {
            at = skip_value(at + strlen(topology));
        } else {
            const char *next = *at == '"' ? skip_value(at) : at + 1;
            depth += (*at == '{') - (*at == '}');
            buffer_append(out, at, (size_t)(next - at));
            at = next;
        }
    }
}

static ds_status fill_outline(struct arena *arena, struct outline *outline, ds_error *error) {
    struct arena scratch = {0};
    struct source source = {
        .path = CODE_TEXT, .text = outline->text, .arena = &scratch, .error = error};
    struct buffer spelling = {0};
    struct buffer lines = {0};
    const ds_status found = find_reach(&source, outline->entry, &spelling, &lines);
    const ds_status hashed = digest_buffer(&spelling, &outline->meaning, error);
    arena_free(&scratch);
    outline->tokens.count = BUFFER_COUNT(&lines, uint32_t);
    NEED(outline->tokens.lines, buffer_finish(&lines, arena), error);
    return found ? found : hashed;
}

static ds_status identify(struct arena *arena, const char *description, const char *text,
                          const struct outline **outline, struct digest *meaning, ds_error *error) {
    static const char key[] = ",\"function\":\"";
    const char *name = strstr(description, key);
    if (!name)
        return REFUSE(error, NOWHERE, "this describes no model");
    const size_t length = strcspn(name += strlen(key), "\"");
    const struct outline *last = *outline;
    if (!last || strlen(last->entry) != length || !starts_with(name, last->entry) ||
        !same(last->text, text)) {
        struct outline *fresh;
        NEW(arena, fresh, 1, error);
        NEED(fresh->entry, arena_copy(arena, name, length), error);
        NEED(fresh->text, arena_copy(arena, text, strlen(text)), error);
        TRY(fill_outline(arena, fresh, error));
        *outline = fresh;
    }
    struct buffer both = {0};
    buffer_format(&both, "%s %s ", (*outline)->meaning.hex, (*outline)->entry);
    append_undecorated(name + length + (name[length] != '\0'), &both);
    return digest_buffer(&both, meaning, error);
}

static void move_state(void *state, struct token_lines from, struct token_lines to) {
    double *words = state;
    const uint32_t code = (uint32_t)words[FAULT_CODE];
    if (code)
        words[FAULT_CODE] =
            move_line(code / FAULT_KINDS, from, to) * FAULT_KINDS + code % FAULT_KINDS;
}

static void print(const struct scenario *scenario, struct buffer *out) {
    const struct model *model = scenario->body;
    print_code(&model->compiled->code, model->file->text, out);
}

const struct code_rules model_code_rules = {
    .describe_briefly = describe_briefly,
    .identify = identify,
    .print = print,
    .cited_line = "fault_line",
    .move_state = move_state,
    .first_release =
        "an earlier release ran these models, and it got some wrong without a warning: those that "
        "index by a tuple from a list, pass 2^53, or have parameters written like 1.0. If yours "
        "may "
        "be among them, run it afresh"};
