#include "compiler/code/print.h"

#include "support/format.h"

enum { MOST_VALUES_SHOWN = 12 };

struct code_printer {
    const char *text;
    struct buffer *out;
    uint32_t line; /* the last that was quoted */
};

static void print_expression(struct buffer *out, const struct expression *x);

static void print_operands(struct buffer *out, const struct expression *x, const char *brackets) {
    buffer_format(out, "%c", brackets[0]);
    for (size_t i = 0; i < 3 && x->operands[i]; i++) {
        buffer_text(out, i ? ", " : "");
        print_expression(out, x->operands[i]);
    }
    buffer_format(out, "%c", brackets[1]);
}

static void print_expression(struct buffer *out, const struct expression *x) {
    const struct operation_facts *facts = &operations[x->operation];
    if (x->operation == OP_NUMBER) {
        buffer_text(out, exact_text(x->value).text);
    } else if (x->operation == OP_LOAD) {
        buffer_format(out, "v%u", x->variable->number);
        if (x->operands[0])
            print_operands(out, x, "[]");
    } else if (x->operation == OP_DRAW) {
        static const char *const laws[] = {
            [TAPE_UNIFORM] = "uniform", [TAPE_LOG] = "log_uniform", [TAPE_NORMAL] = "normal"};
        buffer_format(out, "%s#%u", laws[x->draw->law], x->draw->number);
        print_operands(out, x, "[]");
    } else if (facts->symbol && x->operands[1]) {
        buffer_text(out, "(");
        print_expression(out, x->operands[0]);
        buffer_format(out, " %s ", facts->symbol);
        print_expression(out, x->operands[1]);
        buffer_text(out, ")");
    } else {
        buffer_text(out, facts->name);
        if (x->operands[0])
            print_operands(out, x, "()");
    }
}

static void print_statement(struct buffer *out, const struct statement *at) {
    switch (at->kind) {
    case STATEMENT_STORE:
        print_expression(out, at->target);
        buffer_text(out, " = ");
        print_expression(out, at->value);
        break;
    case STATEMENT_CHECK:
        buffer_text(out, "check ");
        print_expression(out, at->value);
        buffer_format(out, ", or stop: %s", fault_cause(at->fault_code % FAULT_KINDS));
        break;
    case STATEMENT_IF:
        buffer_text(out, "if ");
        print_expression(out, at->value);
        break;
    case STATEMENT_FOR:
        buffer_format(out, "for v%u in range(%zu)", at->counter->number, at->count);
        break;
    case STATEMENT_LOOP:
        buffer_text(out, "loop");
        break;
    case STATEMENT_BLOCK:
        buffer_text(out, "block");
        break;
    case STATEMENT_EXIT:
        buffer_format(out, "leave b%u", at->left->number);
        break;
    case STATEMENT_CALL:
        buffer_format(out, "call f%u", at->callee->number);
        break;
    case STATEMENT_PRINT:
        buffer_text(out, "print");
        break;
    }
}

/* It follows its heading, and has a name if anything leaves it early. */
static void print_block(struct code_printer *printer, const struct block *block) {
    struct buffer *out = printer->out;
    const int indent = 2 * ((int)block->depth + 1);
    if (block->is_exited)
        buffer_format(out, " as b%u", block->number);
    buffer_text(out, ":\n");
    for (const struct statement *at = block->first; at; at = at->next) {
        if (at->line && at->line != printer->line) {
            const struct quoted_line quoted = quote_line(printer->text, at->line);
            buffer_format(out, "%*s# %u: %.*s\n", indent, "", at->line, quoted.length,
                          quoted.start);
            printer->line = at->line;
        }
        buffer_format(out, "%*s", indent, "");
        print_statement(out, at);
        if (at->body)
            print_block(printer, at->body);
        else
            buffer_text(out, "\n");
        if (at->otherwise && at->otherwise->first) {
            buffer_format(out, "%*selse", indent, "");
            print_block(printer, at->otherwise);
        }
    }
}

static void print_variable(struct buffer *out, const struct variable *variable) {
    static const char *const storages[] = {[STORED_LOCALLY] = "local",
                                           [STORED_COUNTER] = "counter",
                                           [STORED_CONSTANT] = "constant",
                                           [STORED_INPUT] = "input"};
    buffer_format(out, "%s v%u", variable->is_state ? "state" : storages[variable->storage],
                  variable->number);
    if (variable->is_array)
        buffer_format(out, "[%zu]", variable->size);
    if (variable->storage == STORED_INPUT)
        buffer_format(out, " = argument %u", variable->input);
    const size_t count = variable->storage == STORED_CONSTANT ? variable->size : 0;
    for (size_t i = 0; i < count && i <= MOST_VALUES_SHOWN; i++)
        buffer_format(out, "%s%s", i ? ", " : " = ",
                      i < MOST_VALUES_SHOWN ? exact_text(variable->values[i]).text : "...");
    buffer_text(out, "\n");
}

void print_code(const struct code *code, const char *text, struct buffer *out) {
    for (size_t i = 0; i < code->variable_count; i++) {
        const struct variable *variable = code->variables[i];
        const bool is_temporary = variable->storage == STORED_LOCALLY && !variable->is_state;
        if (variable->storage != STORED_COUNTER && (!is_temporary || variable->is_array))
            print_variable(out, variable);
    }
    for (size_t i = 0; i < code->record_count; i++)
        buffer_format(out, "record %s, summed in v%u\n", code->records[i].name,
                      code->records[i].totals[TOTAL_SUM]->number);
    struct code_printer printer = {text, out, 0};
    buffer_text(out, "setup");
    print_block(&printer, code->setup);
    buffer_text(out, "slot");
    print_block(&printer, code->slot);
    for (size_t i = 0; i < code->function_count; i++) {
        buffer_format(out, "function f%u", code->functions[i]->number);
        print_block(&printer, code->functions[i]);
    }
}
