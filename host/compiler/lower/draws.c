/* Which random numbers a draw takes. analysis/driftsweep/_sim/places.py is the same in
 * Python.
 *
 * One of sim's first laws that the model itself makes, on every path, takes the next number. Any
 * other draw is named by its place in the code, and by how often the slot has been there. */
#include <math.h>

#include "channels/streams.h"
#include "compiler/lower/objects.h"
#include "compiler/lower/walk.h"

enum { PART_STEP = 1 << 24 }; /* a law that needs several numbers for an element has parts */

static const char *spelled_name(const struct syntax *call) {
    const struct syntax *callee = call->parts[0];
    return callee->kind == SYNTAX_NAME || callee->kind == SYNTAX_ATTRIBUTE ? callee->text : "";
}

static uint32_t count_earlier(const struct syntax *syntax, const struct syntax *call) {
    uint32_t count = syntax->kind == SYNTAX_CALL && syntax->end < call->end &&
                     same(spelled_name(syntax), spelled_name(call));
    for (size_t i = 0; i < syntax->count; i++)
        count += count_earlier(syntax->parts[i], call);
    return count;
}

/* The innermost def around a call, and its class if it is a method. */
struct owner {
    const struct syntax *function;
    const struct syntax *class;
};

static bool find_owner(const struct syntax *syntax, const struct syntax *call,
                       struct owner *owner) {
    bool is_inside = syntax == call;
    for (size_t i = 0; i < syntax->count && !is_inside; i++)
        is_inside = find_owner(syntax->parts[i], call, owner);
    if (is_inside && syntax->kind == SYNTAX_FUNCTION && !owner->function)
        owner->function = syntax;
    for (size_t i = 0; is_inside && syntax->kind == SYNTAX_CLASS && i < last_part(syntax)->count;
         i++)
        if (undecorated(last_part(syntax)->parts[i]) == owner->function)
            owner->class = syntax;
    return is_inside;
}

/* The FNV-1a hash of a text like "Node.step.poisson.0": the def that the call is in, the name that
 * it calls, and how many calls of that name close before it there. So an edit elsewhere moves
 * nothing. */
static uint32_t place_of(struct pass *pass, const struct syntax *call) {
    struct owner owner = {0};
    find_owner(pass->request->module->body, call, &owner);
    const char *text = pass_text(
        pass, "%s%s%s.%s.%u", owner.class ? owner.class->text : "", owner.class ? "." : "",
        owner.function ? owner.function->text : "", spelled_name(call),
        owner.function ? count_earlier(last_part(owner.function), call) : 0);
    uint32_t hash = 2166136261U;
    for (; *text; text++)
        hash = (hash ^ (unsigned char)*text) * 16777619U;
    return hash;
}

static bool is_numbered(struct pass *pass) {
    const struct function *law = pass->here.entry_function;
    const struct frame *caller = pass->here.frame;
    while (caller->module)
        caller = caller->caller;
    return caller == pass->model && !pass->here.is_guarded &&
           same(law->module->path, "driftsweep.sim");
}

struct stream_visit next_visit(struct pass *pass) {
    const bool in_slot = pass->here.in_slot;
    if (!pass->model)
        refuse_here(pass, "a draw at the top level of the file could mean one for all seeds or one "
                          "for each; make it in the model's set-up, or give it as a parameter");
    if (!pass->here.entry_call)
        refuse_here(pass, "a draw must be made by a call that the file spells out");
    if (is_numbered(pass))
        return (struct stream_visit){
            {.number = ++pass->draw_count,
             .stream_kind = in_slot ? STREAM_SLOT_DRAW : STREAM_SETUP_DRAW},
            literal(pass, 0),
            tick(pass)};
    const uint32_t place = place_of(pass, pass->here.entry_call);
    const uint64_t key = hash_words(hash_words(VALUE_STREAM, place), in_slot);
    const struct draw *known = *table_at(pass, &pass->known, key);
    if (!known) {
        struct draw *draw = ALLOCATE(pass, struct draw, 1);
        struct variable *visits = new_scalar(pass);
        *draw = (struct draw){.number = place,
                              .stream_kind = in_slot ? STREAM_SLOT_PLACE : STREAM_SETUP_PLACE,
                              .visits = visits};
        if (in_slot)
            PUSH(pass, pass->visits, pass->place_count) = visits;
        *table_at(pass, &pass->known, key) = known = draw;
    }
    struct variable *visits = (struct variable *)known->visits;
    visits->is_carried = true;
    const struct expression *visit =
        load(pass, new_temporary(pass, load(pass, visits, NULL)), NULL);
    emit_set(pass, visits, plus_number(pass, visit, 1));
    double most = 1;
    for (const struct open_loop *loop = pass->here.loop; loop && loop->start != pass->slots_start;
         loop = loop->outer)
        most *= loop->most_turns;
    if (most * 1024 > MOST_VISITS)
        emit_check(pass, operate2(pass, OP_LESS, visit, literal(pass, MOST_VISITS)), FAULT_TURNS);
    return (struct stream_visit){*known, visit, tick(pass)};
}

/* Calls of one helper have the same place, and so share its entries on the tape. */
static struct draw *shared_draw(struct pass *pass, struct draw draw) {
    const uint64_t key =
        hash_words(hash_words((uintptr_t)draw.visits, draw.first_element + draw.law),
                   draw.stream_kind * 2 + !draw.count);
    struct draw *known = draw.visits ? (struct draw *)*table_at(pass, &pass->known, key) : NULL;
    if (!known)
        known = memcpy(ALLOCATE(pass, struct draw, 1), &draw, sizeof draw);
    if (draw.visits)
        *table_at(pass, &pass->known, key) = known;
    known->count = known->count > draw.count ? known->count : draw.count;
    return known;
}

const struct value *drawn_value(struct pass *pass, struct stream_visit visit,
                                const struct axes *axes) {
    const double count = most_elements(axes);
    for (size_t i = 1; i < axes->rank; i++)
        if (axes->lengths[i])
            refuse_here(pass, "only the first size of a draw may vary");
    const bool is_taped = !axes->lengths[0] || count <= LARGEST_UNROLLED_ARRAY * 4;
    pass->drawn += pass->here.in_slot && is_taped && !visit.draw.visits ? (size_t)count : 0;
    if (pass->drawn > MOST_DRAWN || count >= PART_STEP)
        refuse_here(pass, "this draws more than the limit of %d numbers",
                    count >= PART_STEP ? PART_STEP : MOST_DRAWN);
    visit.draw.count = is_taped ? (uint32_t)count : 0;
    struct array array = dense_array(NULL, NULL, axes);
    array.form = ARRAY_DRAWN;
    array.is_lazy = true;
    array.draw = shared_draw(pass, visit.draw);
    array.visit = visit.visit;
    return read_view(pass, array_value(pass, &array, axes->rank ? NP_REAL : PY_REAL));
}

static const struct value *lower_stream(struct pass *pass, const struct value *const *arguments,
                                        int variant) {
    (void)arguments;
    (void)variant;
    struct stream_visit *visit = ALLOCATE(pass, struct stream_visit, 1);
    *visit = next_visit(pass);
    return new_value(pass, (struct value){.kind = VALUE_STREAM, .stream = visit});
}

static const struct value *lower_draw(struct pass *pass, const struct value *const *arguments,
                                      int law) {
    struct stream_visit visit = *arguments[0]->stream;
    const struct expression *part = arguments[2]->number;
    const struct axes axes = as_axes(pass, arguments[1]);
    visit.draw.law = (enum tape_law)law;
    visit.draw.first_element = (uint32_t)fixed_value(pass, part, "a part") * PART_STEP;
    return drawn_value(pass, visit, &axes);
}

/* For the rare draw that a law has to try again. It is never on the tape. */
static const struct value *lower_retry(struct pass *pass, const struct value *const *arguments,
                                       int law) {
    struct draw draw = arguments[0]->stream->draw;
    struct expression *drawn = new_leaf(pass, OP_DRAW, (struct range){-INFINITY, INFINITY});
    draw.law = (enum tape_law)law;
    drawn->draw = shared_draw(pass, draw);
    drawn->operands[0] =
        plus(pass, arguments[1]->number, times_number(pass, arguments[2]->number, PART_STEP));
    drawn->operands[1] = arguments[0]->stream->visit;
    return number_value(pass, drawn, PY_REAL);
}

static const struct value *lower_poisson(struct pass *pass, const struct value *const *arguments,
                                         int variant) {
    (void)variant;
    return map2(pass, OP_POISSON, PY_INT, arguments[0], arguments[1]);
}

static const struct value *lower_seeding(struct pass *pass, const struct value *const *arguments,
                                         int variant) {
    (void)arguments;
    (void)variant;
    pass->code->seeding_line = pass->here.at.line;
    return &NONE;
}

static const struct value *lower_slot_numbers(struct pass *pass,
                                              const struct value *const *arguments, int variant) {
    (void)arguments;
    (void)variant;
    return new_value(pass, (struct value){.kind = VALUE_SLOTS});
}

static const struct value *lower_horizon(struct pass *pass, const struct value *const *arguments,
                                         int variant) {
    (void)arguments;
    (void)variant;
    if (!pass->request->horizon)
        refuse_here(pass, "sim.horizon() needs every V of the sweep to have the same 'slots'");
    pass->code->reads_horizon = true;
    return whole_value(pass, (double)pass->request->horizon);
}

struct binding_count {
    const char *name;
    size_t count;
};

static void count_binding(void *context, const struct syntax *binding) {
    struct binding_count *counted = context;
    counted->count += same(binding->text, counted->name);
}

static bool is_steady_name(struct pass *pass, const char *name, size_t before);

/* `before` is how many statements of the model may have set its names. */
static bool is_steady(struct pass *pass, const struct syntax *syntax, size_t before) {
    const enum syntax_kind kind = syntax->kind;
    if (kind == SYNTAX_NAME)
        return is_steady_name(pass, syntax->text, before);
    bool holds = kind == SYNTAX_WHOLE || kind == SYNTAX_REAL || kind == SYNTAX_BOOLEAN ||
                 kind == SYNTAX_STRING || kind == SYNTAX_NONE || kind == SYNTAX_UNARY ||
                 kind == SYNTAX_BINARY || kind == SYNTAX_COMPARISON || kind == SYNTAX_AND ||
                 kind == SYNTAX_OR || kind == SYNTAX_NOT || kind == SYNTAX_TUPLE;
    for (size_t i = 0; i < syntax->count && holds; i++)
        holds = is_steady(pass, syntax->parts[i], before);
    return holds;
}

static bool is_steady_name(struct pass *pass, const char *name, size_t before) {
    const struct syntax *function = pass->request->function;
    const struct syntax *body = last_part(function);
    struct binding_count counted = {name, 0};
    visit_bindings(body, count_binding, &counted);
    if (!counted.count)
        return !same(name, "V") && !same(name, "policy") && !same(name, "epsilon");
    for (size_t i = 0; i < before && counted.count == 1; i++) {
        const struct syntax *statement = body->parts[i];
        if (statement->kind == SYNTAX_ASSIGN && statement->parts[0]->kind == SYNTAX_NAME &&
            same(statement->parts[0]->text, name))
            return is_steady(pass, last_part(statement), i);
    }
    return false;
}

bool is_steady_condition(struct pass *pass, const struct syntax *condition) {
    return pass->here.frame == pass->model &&
           is_steady(pass, condition, last_part(pass->request->function)->count);
}

const struct primitive sim_primitives[] = {
    {"driftsweep.slots", lower_slot_numbers, 0, false},
    {"driftsweep.horizon", lower_horizon, 0, false},
    {"driftsweep.record", lower_record, 0, true},
    {"driftsweep.sample", lower_sample, 0, false},
    {"_core._stream", lower_stream, 0, false},
    {"_core._uniforms", lower_draw, TAPE_UNIFORM, false},
    {"_core._log_uniforms", lower_draw, TAPE_LOG, false},
    {"_core._normals", lower_draw, TAPE_NORMAL, false},
    {"_core._uniform_at", lower_retry, TAPE_UNIFORM, false},
    {"_core._normal_at", lower_retry, TAPE_NORMAL, false},
    {"_core._poisson_quantile", lower_poisson, 0, false},
    {"_core._note_seeding", lower_seeding, 0, true},
    {NULL, NULL, 0, false},
};
