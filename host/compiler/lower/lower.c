/* The model's arguments, its loop over slots, and the passes that it takes. */
#include <math.h>
#include <stdlib.h>

#include "compiler/code/passes.h"
#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

enum { MOST_TEMPORARIES = 20000 };

static const char IS_PARAMETER[] =
    "this is a parameter, which all instances share; begin the set-up with NAME = NAME.copy()";

static const struct value *input_value(struct pass *pass, uint32_t index) {
    static const unsigned types[] = {[TRUTHS] = PY_BOOL, [WHOLES] = PY_INT, [FRACTIONS] = PY_REAL};
    const struct input *input = &pass->request->inputs[index];
    const size_t size = shape_count(input->shape);
    struct variable *variable =
        input->is_pinned ? new_constant(pass, size, input->values) : new_array(pass, (double)size);
    variable->is_array = input->shape.rank;
    if (!input->is_pinned) {
        variable->storage = STORED_INPUT;
        variable->input = index;
        variable->values = index < 64 ? input->values : NULL;
        variable->range = input->range ? *input->range : variable->range;
        if (input->element != FRACTIONS && input->contents && input->scale == 0 &&
            !signbit(input->contents->range.least))
            variable->number_class = class_of_number(input->contents->range.most);
    }
    if (input->element == WORDS)
        return new_value(
            pass, (struct value){.kind = VALUE_STRING, .number = load(pass, variable, NULL)});
    if (!input->shape.rank)
        return number_value(pass, load(pass, variable, NULL), types[input->element]);
    struct memory *memory = ALLOCATE(pass, struct memory, 1);
    memory->read_only = IS_PARAMETER;
    struct axes axes = {.rank = input->shape.rank};
    for (size_t i = 0; i < axes.rank; i++)
        axes.sizes[i] = input->shape.sizes[i];
    const struct array array = dense_array(variable, memory, &axes);
    return array_value(pass, &array, as_numpy(types[input->element]));
}

const struct value *argument_value(struct pass *pass, const struct argument *argument) {
    if (argument->kind == ARGUMENT_INPUT)
        return pass->inputs[argument->input];
    return new_value(pass, (struct value){.kind = VALUE_ARGUMENT, .argument = argument});
}

static void bind_arguments(struct pass *pass) {
    const struct request *request = pass->request;
    const struct syntax *function = request->function;
    pass->here.at = function->at;
    const struct value *defined = read_name(pass, function->text);
    if (defined->kind != VALUE_FUNCTION || defined->function->syntax != function)
        refuse_here(pass, "'%s' is set again further down, or decorated; give each its own name",
                    function->text);
    pass->inputs = ALLOCATE(pass, const struct value *, request->input_count);
    for (uint32_t i = 0; i < request->input_count; i++)
        pass->inputs[i] = input_value(pass, i);
    pass->here.frame = pass->model = new_frame(pass, function, pass->globals);
    const struct argument **given = ALLOCATE(pass, const struct argument *, function->count);
    for (const struct argument *argument = request->arguments;
         argument < request->arguments + request->argument_count; argument++) {
        size_t place = 0;
        while (place + 1 < function->count && !same(function->parts[place]->text, argument->name))
            place++;
        if (place + 1 == function->count)
            source_refuse_in(
                pass->source, argument->place,
                "the sweep gives '%.100s', but %s in %.200s has no argument of that name",
                argument->name, function->text, pass->source->path);
        given[place] = argument;
    }
    for (size_t i = 0; i + 1 < function->count; i++) {
        const char *name = function->parts[i]->text;
        const struct value *value =
            given[i] ? argument_value(pass, given[i]) : defined->function->defaults[i];
        if (!value)
            PUSH(pass, pass->refusals, pass->refusal_count) = (struct refusal){
                function->parts[i]->at, pass_text(pass, "the argument '%s' has no value; %s", name,
                                                  request->how_to_give(name))};
        bind_name(pass, name, value ? value : &POISON);
    }
}

static void lower_slot(struct pass *pass, const void *context,
                       const struct expression *const *counters) {
    (void)counters;
    const struct consumer *consumer = context;
    pass->slots_start = pass->here.loop->start;
    pass->slot_branch = pass->here.branch;
    pass->before_slots = new_block(pass);
    pass->draw_count = 0;
    pass->drawn = 0;
    pass->recorded = pass->sampled = 0;
    pass->code->record_count = 0;
    struct block *first = reserve_block(pass);
    pass->turns = new_temporary(pass, literal(pass, 0));
    consumer->take(pass, consumer->context,
                   number_value(pass, new_leaf(pass, OP_SLOT, (struct range){0, 0x1p53}), PY_INT));
    if (pass->request->is_traced && pass->is_reachable && !pass->refusal_count)
        print_slot(pass);
    const struct nesting outer = enter_block(pass, first);
    for (size_t i = 0; i < pass->place_count; i++)
        emit_set(pass, pass->visits[i], literal(pass, 0));
    leave(pass, outer);
}

/* Nothing after the loop can change a record, so the lowering ends with it. */
void lower_slots(struct pass *pass, const struct consumer *consumer) {
    if (pass->here.is_guarded || pass->here.in_slot || pass->edge_count)
        refuse_here(pass, "the loop over sim.slots() must be a statement of the model itself, "
                          "outside any other loop or if");
    const struct position at = pass->here.at;
    lower_loop(pass,
               &(struct loop){.is_over_slots = true, .turn = lower_slot, .context = consumer});
    start_luck(pass);
    emit(pass, (struct statement){.kind = STATEMENT_BLOCK, .body = pass->before_slots});
    for (const struct record *record = pass->code->records;
         record < pass->code->records + pass->code->record_count; record++) {
        for (size_t i = 0; i < TOTALS && record->totals[i]; i++) {
            const struct expression *place;
            const struct nesting outer =
                enter_for(pass, (double)record->totals[i]->size, NULL, &place);
            emit_store(pass, load(pass, record->totals[i], place),
                       literal(pass, i == TOTAL_PEAK ? -INFINITY : 0));
            leave(pass, outer);
        }
    }
    pass->here.at = at;
    longjmp(*pass->end, 1);
}

static void lower_file(struct pass *pass, void *context) {
    (void)context;
    pass->here.block = pass->code->setup;
    pass->here.node = pass->request->module->body;
    for (size_t i = 0; i < pass->request->input_count; i++)
        pass->takes_whole_floats |= pass->request->inputs[i].is_whole_float;
    /* An input that is a string is its place among these. */
    for (size_t i = 0; i < pass->request->module->word_count; i++)
        string_value(pass, pass->request->module->words[i]);
    pass->turns = new_temporary(pass, literal(pass, 0));
    lower_top_level(pass);
    bind_arguments(pass);
    lower_block(pass, last_part(pass->request->function));
    if (!pass->refusal_count)
        refuse_here(pass, "the set-up stops here, or never reaches for t in sim.slots():");
}

static int compare_refusals(const void *left, const void *right) {
    const struct refusal *a = left;
    const struct refusal *b = right;
    return (a->at.offset > b->at.offset) - (a->at.offset < b->at.offset);
}

/* The first on each line. */
static noreturn void report_refusals(struct pass *pass) {
    size_t count = 0;
    for (size_t i = 0; i < pass->refusal_count; i++) {
        bool is_new = true;
        for (size_t k = 0; k < count; k++)
            is_new &= pass->refusals[k].at.line != pass->refusals[i].at.line;
        if (is_new)
            pass->refusals[count++] = pass->refusals[i];
    }
    qsort(pass->refusals, count, sizeof *pass->refusals, compare_refusals);
    source_refuse_all(pass->source, pass->refusals, count);
}

static void require_within_limits(const struct pass *pass) {
    const struct code *code = pass->code;
    const struct variable *largest = NULL;
    size_t temporaries = 0;
    for (size_t i = 0; i < code->variable_count; i++) {
        const struct variable *variable = code->variables[i];
        temporaries += variable->root != NULL;
        if (is_own(variable) && (!largest || variable->size > largest->size))
            largest = variable;
    }
    if (largest && code->words > (size_t)MOST_CELLS * (pass->request->is_traced ? 8U : 1U))
        source_refuse(pass->source, largest->at,
                      "an instance of this model holds %zu numbers, past the limit of %d; this "
                      "takes %zu, a record takes five for each element, and a length that varies "
                      "takes max_length",
                      code->words, MOST_CELLS, largest->size);
    if (code->cost > MOST_OPERATIONS || block_cost(code->setup) > MOST_OPERATIONS)
        source_refuse(pass->source, pass->here.at,
                      "a slot or the set-up takes more than the limit of %d operations",
                      MOST_OPERATIONS);
    if (temporaries > MOST_TEMPORARIES && !pass->request->is_traced)
        source_refuse(pass->source, pass->here.at,
                      "with its helpers written in at each call, this model is past the limit "
                      "of its size; use loops in place of repeated code");
}

static struct run_limits limits_of_run(struct pass *pass) {
    const struct request *request = pass->request;
    struct range *ranges = ALLOCATE(pass, struct range, request->input_count);
    for (size_t i = 0; i < request->input_count; i++) {
        const struct input *input = &request->inputs[i];
        /* Of a scaled input, the code reads what has no scale yet. */
        ranges[i] = !input->contents
                        ? (struct range){0, i == INPUT_V ? request->largest_v : INFINITY}
                    : input->scale != 0
                        ? (struct range){2 * fmin(input->contents->range.least, 0) / input->scale,
                                         2 * input->contents->range.most / input->scale}
                        : input->contents->range;
    }
    return (struct run_limits){(double)request->most_slots, ranges};
}

static void run_pass(struct source *source, void *context) {
    struct pass *pass = context;
    struct code *code = pass->code;
    jmp_buf end;
    *code = (struct code){.setup = new_block(pass),
                          .records = ALLOCATE(pass, struct record, MOST_RECORDS)};
    pass->end = &end;
    if (setjmp(end) == 0)
        try_lowering(pass, lower_file, NULL);
    pass->end = NULL;
    if (pass->pins)
        return;
    if (pass->refusal_count)
        report_refusals(pass);
    if (!code->record_count || !code->slot)
        source_refuse(
            source, pass->here.at,
            "this loop records nothing; add sim.record(name=value) for each thing to average");
    finish_code(source, code, limits_of_run(pass));
    require_within_limits(pass);
}

/* Each pass has an arena of its own, and only the last one's is kept. One that finds a shape to
 * depend on an input is run again, with that input as a constant. */
ds_status lower_model(struct source *source, const struct request *request, struct code *code) {
    struct arena *const lasting = source->arena;
    struct lessons lessons = {0};
    ds_status status = DRIFTSWEEP_OK;
    for (;;) {
        struct arena arena = {0};
        struct pass pass = {.source = source,
                            .request = request,
                            .code = code,
                            .here.at = {0, 1},
                            .is_reachable = true,
                            .oldest_changed = UINT32_MAX,
                            .lessons = &lessons};
        source->arena = &arena;
        status = source_run(source, run_pass, &pass);
        source->arena = lasting;
        lessons.steps += pass.steps;
        for (size_t i = 0; i < request->input_count && i < 64; i++)
            request->inputs[i].is_pinned |= pass.pins >> i & 1;
        if (!pass.pins && !pass.starts_again) {
            arena_adopt(lasting, &arena);
            break;
        }
        arena_free(&arena);
    }
    arena_free(&lessons.arena);
    return status;
}
