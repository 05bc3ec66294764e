#include "compiler/code/interpreter.h"

#include <math.h>

#include "support/format.h"
#include "support/json.h"

struct stream draw_stream(const struct draw *draw, const struct link *links, uint32_t element,
                          uint32_t visit) {
    struct stream stream = {.kind = draw->stream_kind + visit * VISIT_STEP};
    switch (draw->names) {
    case NAMED_BY_NUMBER:
        stream.first_name = draw->number;
        stream.second_name = draw->first_element + element;
        break;
    case NAMED_BY_DEVICE:
        stream.first_name = element + 1;
        break;
    case NAMED_BY_LINK:
        stream.first_name = element < draw->count ? links[element].from + 1 : 0;
        stream.second_name = element < draw->count ? links[element].to + 1 : 0;
        break;
    case NAMED_BY_NOTHING:
        break;
    }
    return stream;
}

static double evaluate(const struct interpreter *interpreter, const struct expression *x);

static size_t position_of(const struct interpreter *interpreter, const struct expression *access) {
    return access->operands[0] ? (size_t)evaluate(interpreter, access->operands[0]) : 0;
}

static double load_element(const struct interpreter *interpreter, const struct expression *access) {
    const struct variable *variable = access->variable;
    const size_t position = position_of(interpreter, access);
    if (is_own(variable))
        return interpreter->words[variable->offset + position];
    if (!variable->size)
        return 0;
    return (variable->storage == STORED_CONSTANT ? variable->values
                                                 : interpreter->inputs[variable->input])[position];
}

static uint32_t as_word(double x) {
    return x > 0 && x < DRAW_RANGE ? (uint32_t)x : 0;
}

static double evaluate(const struct interpreter *interpreter, const struct expression *x) {
    if (x->operation == OP_NUMBER)
        return x->value;
    if (x->operation == OP_LOAD)
        return load_element(interpreter, x);
    if (x->operation == OP_SLOT)
        return (double)interpreter->slot;
    double operands[3] = {0};
    for (size_t i = 0; i < 3 && x->operands[i]; i++)
        operands[i] = evaluate(interpreter, x->operands[i]);
    if (x->operation != OP_DRAW)
        return apply_operation(x->operation, operands);
    const struct stream stream =
        draw_stream(x->draw, interpreter->links, as_word(operands[0]), as_word(operands[1]));
    const uint32_t word = stream_draw(stream, interpreter->seed, interpreter->slot);
    return apply_law(x->draw->law, (word + 0.5) / DRAW_RANGE);
}

/* As JSON. */
static void print(const struct interpreter *interpreter, const struct statement *at) {
    struct buffer *out = interpreter->printed;
    buffer_text(out, at->text);
    if (!at->value)
        return;
    const double value = evaluate(interpreter, at->value);
    if (at->form == PRINT_STRING)
        append_json_string(out, interpreter->code->strings[(size_t)value]);
    else if (at->form == PRINT_TRUTH)
        buffer_text(out, value != 0 ? "true" : "false");
    else if (isfinite(value))
        buffer_text(out, exact_text(value).text);
    else
        buffer_text(out, isnan(value) ? "NaN" : value > 0 ? "Infinity" : "-Infinity");
}

/* What a failed check or a halt leaves, which is no block of the code and so leaves them all. */
static const struct block everything;

static const struct block *run_block(const struct interpreter *interpreter,
                                     const struct block *block);

/* Gives the block that is being left, or NULL. */
static const struct block *run_statement(const struct interpreter *interpreter,
                                         const struct statement *at) {
    double *words = interpreter->words;
    const struct block *leaving = NULL;
    switch (at->kind) {
    case STATEMENT_STORE:
        words[at->target->variable->offset + position_of(interpreter, at->target)] =
            evaluate(interpreter, at->value);
        break;
    case STATEMENT_CHECK:
        if (evaluate(interpreter, at->value) != 0)
            break;
        words[FAULT_CODE] = at->fault_code;
        return &everything;
    case STATEMENT_IF:
        return run_block(interpreter,
                         evaluate(interpreter, at->value) != 0 ? at->body : at->otherwise);
    case STATEMENT_FOR:
        for (size_t turn = 0; turn < at->count && !leaving; turn++) {
            words[at->counter->offset] = (double)turn;
            leaving = run_block(interpreter, at->body);
        }
        break;
    case STATEMENT_LOOP:
        while (!leaving)
            leaving = run_block(interpreter, at->body);
        break;
    case STATEMENT_BLOCK:
        return run_block(interpreter, at->body);
    case STATEMENT_EXIT:
        return at->left;
    case STATEMENT_CALL:
        return run_block(interpreter, at->callee);
    case STATEMENT_PRINT:
        print(interpreter, at);
        break;
    }
    return leaving;
}

static const struct block *run_block(const struct interpreter *interpreter,
                                     const struct block *block) {
    if (interpreter->halt && interpreter->halt->is_set)
        return &everything;
    for (const struct statement *at = first_in(block); at; at = at->next) {
        const struct block *leaving = run_statement(interpreter, at);
        if (leaving)
            return leaving == block ? NULL : leaving;
    }
    return NULL;
}

bool interpret_setup(const struct interpreter *interpreter) {
    const bool has_stopped = run_block(interpreter, interpreter->code->setup);
    interpreter->words[FAULT_SLOT] = has_stopped ? -1 : 0;
    return !has_stopped;
}

bool interpret_slot(const struct interpreter *interpreter) {
    const bool has_stopped = run_block(interpreter, interpreter->code->slot);
    interpreter->words[FAULT_SLOT] = has_stopped ? (double)interpreter->slot : 0;
    return !has_stopped;
}
