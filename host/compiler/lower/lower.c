/* The file's top level, the model's arguments, and its loop over slots. */
#include <math.h>

#include "compiler/code/exact.h"
#include "compiler/code/verify.h"
#include "compiler/lower/walk.h"

static const char IS_GLOBAL[] = "this is a constant of the file, which all instances share; set it "
                                "up inside the model, and pass it to the helpers that use it";
static const char IS_PARAMETER[] =
    "this is a parameter, which all instances share; begin the set-up with NAME = NAME.copy()";

static bool is_slot_loop(const struct syntax *statement) {
    return statement->kind == SYNTAX_FOR && statement->parts[1]->kind == SYNTAX_CALL &&
           same(statement->parts[1]->parts[0]->text, "slots");
}

/* The last, at any depth. */
static const struct syntax *find_loop(const struct syntax *syntax, bool over_slots) {
    if (over_slots ? is_slot_loop(syntax)
                   : syntax->kind == SYNTAX_FOR || syntax->kind == SYNTAX_WHILE)
        return syntax;
    for (size_t i = syntax->count; syntax->kind >= SYNTAX_BLOCK && i-- > 0;) {
        const struct syntax *found = find_loop(syntax->parts[i], over_slots);
        if (found)
            return found;
    }
    return NULL;
}

static noreturn void refuse_without_slots(struct source *source, const struct syntax *within) {
    const struct syntax *loop = find_loop(within, false);
    const bool has_slots = find_loop(within, true);
    source_refuse(
        source, loop ? loop->parts[loop->kind == SYNTAX_FOR]->at : within->at,
        "a model is a function, such as def model(V):, that ends with its loop over slots; %s",
        has_slots ? "put this loop in one"
                  : "write that loop as for t in sim.slots():, and give 'slots' in the sweep");
}

const struct syntax *find_model(struct source *source, const struct module *module,
                                const char *name, struct place place) {
    const struct syntax *found = NULL;
    for (size_t i = 0; i < module->body->count; i++) {
        const struct syntax *function = module->body->parts[i];
        if (function->kind != SYNTAX_FUNCTION ||
            (name ? !same(function->text, name) : !find_loop(function, true)))
            continue;
        if (found && !name)
            source_refuse_in(
                source, place,
                "both %s and %s in %.200s loop over sim.slots(); pick one with 'function'",
                found->text, function->text, source->path);
        found = function;
    }
    if (!found && name)
        source_refuse_in(source, place, "%.200s has no function '%.100s'", source->path, name);
    const struct syntax *loop = found ? find_loop(found, true) : NULL;
    if (!loop)
        refuse_without_slots(source, found ? found : module->body);
    const struct syntax *last = last_part(last_part(found));
    if (last != loop)
        source_refuse(
            source, last->at,
            "the loop over sim.slots() must be the model's last statement, outside any other; "
            "in place of averages and returns after it, write sim.record(name=value) in it");
    return found;
}

static const struct value *shared(struct pass *pass, const struct value *value, const char *why) {
    if (value->kind == VALUE_TUPLE && value->list_depth)
        value = store_list(pass, value);
    struct value *kept =
        new_value(pass, *(value->kind == VALUE_STORED ? value : settle(pass, value)));
    kept->is_fresh = false;
    if (kept->variable)
        kept->variable->facts->read_only = why;
    for (size_t i = 0; kept->kind == VALUE_TUPLE && i < kept->count; i++)
        kept->items[i] = shared(pass, kept->items[i], why);
    return kept;
}

static void define_function(struct pass *pass, const struct syntax *function) {
    const struct value **defaults = ALLOCATE(pass, const struct value *, function->count);
    for (size_t i = 0; i + 1 < function->count; i++)
        if (function->parts[i]->count)
            defaults[i] = shared(pass, lower_value(pass, function->parts[i]->parts[0]), IS_GLOBAL);
    bind_name(
        pass, function->text,
        new_value(pass,
                  (struct value){.kind = VALUE_FUNCTION, .function = function, .items = defaults}));
}

static bool mentions(const struct syntax *syntax, const char *name) {
    bool found = syntax->kind == SYNTAX_NAME && same(syntax->text, name);
    for (size_t i = 0; syntax->kind != SYNTAX_IMPORT && i < syntax->count && !found; i++)
        found = syntax->parts[i] && mentions(syntax->parts[i], name);
    return found;
}

static void lower_import(struct pass *pass, const struct syntax *import,
                         const struct syntax *file) {
    static const char *const for_annotations[] = {"__future__", "typing", "numpy.typing",
                                                  "collections.abc"};
    const char *path = import->parts[0]->text;
    for (size_t i = 0; i < COUNT_OF(for_annotations); i++)
        if (strncmp(path, for_annotations[i], strlen(for_annotations[i])) == 0)
            return;
    static const char *const with_own_advice[] = {"numpy", "math", "driftsweep", "random"};
    bool is_for_script = !mentions(file, import->text);
    for (size_t i = 0; i < COUNT_OF(with_own_advice); i++)
        is_for_script &= strncmp(path, with_own_advice[i], strlen(with_own_advice[i])) != 0;
    if (is_for_script)
        refuse_here(pass,
                    "a model has no %s; this one does not use it, so move the import under if "
                    "__name__ == \"__main__\":",
                    path);
    bind_name(pass, import->text, library_value(pass, path));
}

static void lower_top_level(struct pass *pass, const struct syntax *body) {
    pass->frame = pass->globals = new_frame(pass, body);
    pass->guard = "at the top level of the file";
    for (size_t i = 0; i < body->count; i++) {
        const struct syntax *statement = body->parts[i];
        pass->at = statement->at;
        if (statement->kind == SYNTAX_FUNCTION) {
            define_function(pass, statement);
        } else if (statement->kind == SYNTAX_IMPORT) {
            lower_import(pass, statement, body);
        } else if (statement->kind == SYNTAX_ASSIGN && statement->parts[0]->kind != SYNTAX_INDEX) {
            const struct value *value =
                shared(pass, lower_value(pass, last_part(statement)), IS_GLOBAL);
            for (size_t target = 0; target + 1 < statement->count; target++)
                assign(pass, statement->parts[target], value);
        } else {
            if (statement->kind == SYNTAX_CALL)
                lower_value(pass, statement->parts[0]);
            refuse_here(pass, "the top level of a model's file has only imports, constants and "
                              "functions; to build a constant in steps, do that in a function that "
                              "returns it, and write NAME = build()");
        }
    }
    pass->guard = NULL;
}

static const struct value *input_value(struct pass *pass, uint32_t index) {
    static const unsigned types[] = {
        [TRUTHS] = PY_BOOL, [WHOLES] = PY_INT, [FRACTIONS] = PY_REAL, [WORDS] = WORD};
    const struct input *input = &pass->request->inputs[index];
    struct variable *variable = input->is_pinned ? new_constant(pass, input->shape, input->values)
                                                 : new_variable(pass, input->shape);
    if (!input->is_pinned) {
        variable->storage = STORED_INPUT;
        variable->input = index;
        variable->values = index < 64 ? input->values : NULL;
        variable->range = input->range ? *input->range : variable->range;
    }
    if (!input->shape.rank)
        return number_value(pass, load_at(pass, variable, NULL, NULL), types[input->element]);
    return shared(pass, stored_value(pass, variable, as_numpy(types[input->element]), 0),
                  IS_PARAMETER);
}

static void bind_arguments(struct pass *pass) {
    const struct request *request = pass->request;
    const struct syntax *function = request->function;
    const struct value *defined = pass->globals->values[find_name(pass->globals, function->text)];
    if (defined->function != function)
        source_refuse(pass->source, function->at,
                      "'%s' is set again further down; give each its own name", function->text);
    pass->inputs = ALLOCATE(pass, const struct value *, request->input_count);
    for (uint32_t i = 0; i < request->input_count; i++)
        pass->inputs[i] = input_value(pass, i);
    pass->frame = new_frame(pass, function);
    const size_t count = function->count - 1;
    for (const struct argument *given = request->arguments;
         given < request->arguments + request->argument_count; given++) {
        const size_t place = find_name(pass->frame, given->name);
        if (place >= count)
            source_refuse_in(
                pass->source, given->place,
                "the sweep gives '%.100s', but %s in %.200s has no argument of that name",
                given->name, function->text, pass->source->path);
        pass->frame->values[place] =
            given->kind == ARGUMENT_INPUT
                ? pass->inputs[given->input]
                : new_value(pass, (struct value){.kind = VALUE_ARGUMENT, .argument = given});
    }
    for (size_t i = 0; i < count; i++) {
        const char *name = pass->frame->names[i];
        if (!pass->frame->values[i] && !(pass->frame->values[i] = defined->items[i]))
            source_refuse(pass->source, function->parts[i]->at,
                          "the argument '%s' has no value; %s", name, request->how_to_give(name));
    }
}

static void lower_slot(struct pass *pass, const void *context, const struct expression *counter) {
    (void)counter;
    const struct syntax *loop = context;
    pass->in_slot = true;
    pass->before_slots = new_block(pass);
    pass->draw_count = 0;
    pass->drawn = 0;
    pass->recorded = pass->sampled = 0;
    pass->code->record_count = 0;
    pass->turns = new_scalar(pass, literal(pass, 0));
    assign(pass, loop->parts[0],
           number_value(pass, new_leaf(pass, OP_SLOT, (struct range){0, 0x1p53}), PY_INT));
    lower_block(pass, loop->parts[2]);
}

/* At the end of each slot, copies every name that holds numbers to a variable that `trace` can
 * read. */
static void watch_names(struct pass *pass) {
    struct code *code = pass->code;
    struct block *whole = new_block(pass);
    pass->block = whole;
    emit(pass, (struct statement){.kind = STATEMENT_BLOCK, .body = code->slot});
    code->slot = whole;
    code->watches = ALLOCATE(pass, struct watch, pass->frame->count);
    for (size_t i = 0; i < pass->frame->count; i++) {
        const struct value *value = pass->frame->values[i];
        const char *name = pass->frame->names[i];
        const bool is_argument = i + 1 < pass->request->function->count;
        const bool has_numbers =
            value && (value->kind == VALUE_NUMBER ||
                      (value->kind == VALUE_STORED && !value->variable->facts->stale_line));
        if (!has_numbers || same(name, "_") || (is_argument && is_invariant(value)))
            continue;
        struct variable *copy = new_variable(pass, value->shape);
        copy_elements(pass, stored_value(pass, copy, 0, 0), value);
        code->watches[code->watch_count++] = (struct watch){
            name, copy, value->is_set, !(types_of(value) & ~ANY_BOOL), types_of(value) & WORD};
    }
}

static void require_within_limits(struct pass *pass) {
    const struct code *code = pass->code;
    if (!code->record_count)
        refuse_here(
            pass,
            "this loop records nothing; add sim.record(name=value) for each thing to average");
    if (code->words > (size_t)MOST_CELLS * (pass->request->is_traced ? 8U : 1U))
        refuse_here(pass,
                    "an instance of this model holds %zu numbers, past the limit of %d; a record "
                    "takes five for each element",
                    code->words, MOST_CELLS);
    if (code->cost > MOST_OPERATIONS || block_cost(code->setup) > MOST_OPERATIONS)
        refuse_here(pass, "a slot or the set-up takes more than the limit of %d operations",
                    MOST_OPERATIONS);
    if (code->variable_count > 10000 || code->block_count > 5000)
        refuse_here(pass, "with its helpers written in at each call, this model is past the limit "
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
    (void)source;
    struct pass *pass = context;
    struct code *code = pass->code;
    *code = (struct code){.setup = new_block(pass),
                          .records = ALLOCATE(pass, struct record, MOST_RECORDS)};
    pass->block = code->setup;
    for (size_t i = 0; i < pass->request->input_count; i++)
        pass->takes_whole_floats |= pass->request->inputs[i].is_whole_float;
    pass->turns = new_scalar(pass, literal(pass, 0));
    lower_top_level(pass, pass->request->module->body);
    bind_arguments(pass);

    struct syntax setup = *last_part(pass->request->function);
    const struct syntax *loop = setup.parts[--setup.count];
    lower_block(pass, &setup);
    const struct value *slots = lower_value(pass, loop->parts[1]->parts[0]);
    if (slots->kind != VALUE_LIBRARY || !same(slots->text, "driftsweep.sim.slots") ||
        loop->parts[1]->count > 1 || !pass->is_reachable)
        refuse_here(pass, "the set-up must reach for t in sim.slots():, which takes no arguments; "
                          "the sweep gives 'slots'");
    pass->at = loop->at;
    lower_loop(pass, &(struct loop){loop, NULL, true, lower_slot, loop});
    for (const struct record *record = code->records; record < code->records + code->record_count;
         record++)
        for (size_t i = 0; i < TOTALS && record->totals[i]; i++)
            copy_elements(pass, stored_value(pass, record->totals[i], 0, 0),
                          whole_value(pass, i == TOTAL_PEAK ? -INFINITY : 0));
    if (pass->request->is_traced)
        watch_names(pass);
    code->serial_count = pass->variable_count;
    verify_code(pass->source, code, AFTER_LOWERING);
    keep_exact(pass->source, code, limits_of_run(pass));
    verify_code(pass->source, code, AFTER_KEEPING_EXACT);
    finish_code(pass->source, code);
    verify_code(pass->source, code, AFTER_FINISHING);
    require_within_limits(pass);
}

/* A pass that finds a shape to depend on an input is run again, with that input as a constant. */
ds_status lower_model(struct source *source, const struct request *request, struct code *code) {
    for (;;) {
        struct pass pass = {.source = source,
                            .request = request,
                            .code = code,
                            .is_reachable = true,
                            .oldest_changed = UINT32_MAX,
                            .at = {0, 1}};
        const ds_status status = source_run(source, run_pass, &pass);
        if (!pass.pins)
            return status;
        for (size_t i = 0; i < request->input_count && i < 64; i++)
            request->inputs[i].is_pinned |= pass.pins >> i & 1;
    }
}
