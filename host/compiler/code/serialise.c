#include "compiler/code/code.h"
#include "support/buffer.h"

static void add_word(struct buffer *out, uint64_t word) {
    BUFFER_ADD(out, word);
}

static void add_expression(struct buffer *out, const struct expression *expression) {
    add_word(out, expression ? 1 + expression->operation : 0);
    if (!expression)
        return;
    if (expression->operation == OP_NUMBER)
        BUFFER_ADD(out, expression->value);
    if (expression->variable)
        add_word(out, expression->variable->number);
    if (expression->draw) {
        const struct draw *draw = expression->draw;
        const uint32_t words[] = {draw->names, draw->number,        draw->stream_kind, draw->law,
                                  draw->count, draw->first_element, draw->taped_visits};
        BUFFER_ADD(out, words);
    }
    for (size_t i = 0; i < 3; i++)
        add_expression(out, expression->operands[i]);
}

static void add_block(struct buffer *out, const struct block *block, bool with_lines) {
    for (const struct statement *at = first_in(block); at; at = at->next) {
        add_word(out, 1 + at->kind);
        if (at->kind == STATEMENT_CHECK)
            add_word(out, with_lines ? at->fault_code : at->fault_code % FAULT_KINDS);
        if (at->kind == STATEMENT_FOR) {
            add_word(out, at->counter->number);
            add_word(out, at->count);
        }
        if (at->kind == STATEMENT_EXIT || at->kind == STATEMENT_CALL)
            add_word(out, (at->kind == STATEMENT_EXIT ? at->left : at->callee)->number);
        add_expression(out, at->target);
        add_expression(out, at->value);
        add_block(out, at->body, with_lines);
        add_block(out, at->otherwise, with_lines);
    }
    add_word(out, 0);
}

void serialise_code(const struct code *code, bool with_lines, struct buffer *out) {
    for (size_t i = 0; i < code->variable_count; i++) {
        const struct variable *variable = code->variables[i];
        add_word(out, (uint64_t)variable->storage << 32 | variable->input);
        add_word(out, variable->offset);
        add_word(out, variable->size);
        if (variable->storage == STORED_CONSTANT)
            buffer_append(out, variable->values, sizeof(double) * variable->size);
    }
    for (const struct record *record = code->records; record < code->records + code->record_count;
         record++) {
        buffer_format(out, "%s %u", record->name, record->totals[0]->number);
        for (size_t axis = 0; axis < record->shape.rank; axis++)
            buffer_format(out, " %u", record->shape.sizes[axis]);
        buffer_text(out, "\n");
    }
    add_block(out, code->setup, with_lines);
    add_block(out, code->slot, with_lines);
    for (size_t i = 0; i < code->function_count; i++)
        add_block(out, code->functions[i], with_lines);
}
