#include "kinds/model/interpreter.h"

struct tape_entry draw_entry(const struct model *model, const struct draw *draw, uint32_t element) {
    struct tape_entry entry = {0, 0, draw->stream_kind, draw->law};
    switch (draw->names) {
    case NAMED_BY_NUMBER:
        entry.first_name = draw->number;
        entry.second_name = element;
        break;
    case NAMED_BY_DEVICE:
        entry.first_name = element + 1;
        break;
    case NAMED_BY_LINK:
        entry.first_name = element < draw->count ? model->links[element].from + 1 : 0;
        entry.second_name = element < draw->count ? model->links[element].to + 1 : 0;
        break;
    case NAMED_BY_NOTHING:
        break;
    }
    return entry;
}

struct interpreter interpreter_for(const struct model *model, struct setting setting) {
    return (struct interpreter){model,
                                &model->compiled->code,
                                {setting.v, model->policy_words[setting.policy], setting.epsilon},
                                setting.seed,
                                0,
                                NULL,
                                NULL};
}

static size_t position_of(const struct interpreter *interpreter, const struct expression *access) {
    const struct shape *shape = &access->variable->shape;
    size_t position = 0;
    for (size_t i = 0; i < shape->rank; i++) {
        const double subscript = evaluate(interpreter, access->operands[i]);
        if (!shape->sizes[i])
            return 0;
        position = position * shape->sizes[i] + (subscript >= shape->sizes[i] ? shape->sizes[i] - 1
                                                 : subscript > 0              ? (size_t)subscript
                                                                              : 0);
    }
    return position;
}

static double load_element(const struct interpreter *interpreter, const struct expression *access) {
    const struct variable *variable = access->variable;
    const size_t position = position_of(interpreter, access);
    if (variable->storage <= STORED_COUNTER)
        return interpreter->words[variable->offset + position];
    if (!shape_count(variable->shape))
        return 0;
    if (variable->storage == STORED_CONSTANT)
        return variable->values[position];
    return variable->input < FIRST_OWN_INPUT
               ? interpreter->axes[variable->input]
               : interpreter->model->request.inputs[variable->input].values[position];
}

double evaluate(const struct interpreter *interpreter, const struct expression *expression) {
    if (expression->operation == OP_NUMBER)
        return expression->value;
    if (expression->operation == OP_LOAD)
        return load_element(interpreter, expression);
    if (expression->operation == OP_SLOT)
        return (double)interpreter->slot;
    double operands[3] = {0};
    for (size_t i = 0; i < 3 && expression->operands[i]; i++)
        operands[i] = evaluate(interpreter, expression->operands[i]);
    if (expression->operation != OP_DRAW)
        return apply_operation(expression->operation, operands);
    const struct tape_entry entry =
        draw_entry(interpreter->model, expression->draw, (uint32_t)operands[0]);
    const uint32_t word =
        stream_draw((struct stream){entry.kind, entry.first_name, entry.second_name},
                    interpreter->seed, interpreter->slot);
    return apply_law(entry.law, (word + 0.5) / DRAW_RANGE);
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
        for (uint32_t turn = 0; turn < at->count && !leaving; turn++) {
            words[at->target->variable->offset] = turn;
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
        return at->body;
    }
    return leaving;
}

static const struct block *run_block(const struct interpreter *interpreter,
                                     const struct block *block) {
    if (interpreter->halt && interpreter->halt->is_set)
        return &everything;
    for (const struct statement *at = block ? block->first : NULL; at; at = at->next) {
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
