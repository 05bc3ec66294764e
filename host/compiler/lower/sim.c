/* driftsweep.sim: draws and records. analysis/driftsweep/sim.py is the same in Python. */
#include <math.h>

#include "channels/streams.h"
#include "compiler/lower/walk.h"

enum { LONGEST_SCAN = 16, POISSON_TABLE = 16, POISSON_FIRST_LOOK = 4 };
static const double LARGEST_MEAN = 1e6;

struct draw next_draw(struct pass *pass, enum tape_law law) {
    if (pass->guard)
        refuse_here(pass,
                    "a draw cannot sit %s, since every slot makes the same draws; make it at the "
                    "top of the "
                    "slot, with size=N for several, and use it here",
                    pass->guard);
    return (struct draw){NAMED_BY_NUMBER,
                         ++pass->draw_count,
                         pass->in_slot ? STREAM_SLOT_DRAW : STREAM_SETUP_DRAW,
                         law,
                         0,
                         false,
                         0};
}

const struct value *new_draw(struct pass *pass, struct draw draw, struct shape shape) {
    draw.count = (uint32_t)shape_count(shape);
    pass->drawn += pass->in_slot ? draw.count : 0;
    if (pass->drawn > MOST_DRAWN)
        refuse_here(pass, "a slot draws more than the limit of %d numbers", MOST_DRAWN);
    struct value drawn = {.kind = VALUE_DRAWN,
                          .types = NP_REAL,
                          .shape = shape,
                          .is_fresh = true,
                          .draw = ALLOCATE(pass, struct draw, 1)};
    *drawn.draw = draw;
    return shape.rank ? new_value(pass, drawn)
                      : number_value(pass, element(pass, &drawn, NULL, 0), PY_REAL);
}

/* The arguments of a law, and the draw that goes with them. */
struct law {
    const struct value *a;
    const struct value *b;
    const struct value *draw;
};

static const struct value *parameter(struct pass *pass, const struct value *given,
                                     double otherwise) {
    if (!given)
        return whole_value(pass, otherwise);
    given = as_numeric(pass, given);
    const struct hoist hoist = start_hoist(pass, is_invariant(given));
    given = settle(pass, given);
    end_hoist(pass, hoist);
    return given;
}

static struct law open_law(struct pass *pass, const struct call *call, size_t count, double first,
                           double second, enum tape_law law) {
    const struct draw draw = next_draw(pass, law);
    const struct value *a = parameter(pass, call->arguments[0], first);
    const struct value *b = parameter(pass, count > 1 ? call->arguments[1] : NULL, second);
    const struct shape shape = call->arguments[count] ? as_shape(pass, call->arguments[count])
                                                      : broadcast(pass, a->shape, b->shape);
    require_fit(pass, a, shape);
    require_fit(pass, b, shape);
    return (struct law){a, b, new_draw(pass, draw, shape)};
}

static void require_between(struct pass *pass, double least, const struct value *x, double most) {
    const struct hoist hoist = start_hoist(pass, is_invariant(x));
    const struct value *within =
        map2(pass, OP_AND, PY_BOOL, map2(pass, OP_LESS_EQUAL, PY_BOOL, whole_value(pass, least), x),
             map2(pass, OP_LESS_EQUAL, PY_BOOL, x, whole_value(pass, most)));
    within = within->shape.rank ? reduce(pass, REDUCE_ALL, within, NULL) : within;
    end_hoist(pass, hoist);
    emit_check(pass, within->number, FAULT_DRAW);
}

static const struct value *lower_uniform(struct pass *pass, const struct call *call) {
    const struct law law = open_law(pass, call, 2, 0, 1, TAPE_UNIFORM);
    const struct value *width = parameter(pass, map2(pass, OP_SUBTRACT, PY_REAL, law.b, law.a), 0);
    require_between(pass, 0, width, 0x1p1023);
    return map2(pass, OP_ADD, PY_REAL, law.a, map2(pass, OP_MULTIPLY, PY_REAL, width, law.draw));
}

static const struct value *lower_integers(struct pass *pass, const struct call *call) {
    struct law law = open_law(pass, call, 2, 0, 0, TAPE_UNIFORM);
    law.a = whole_if_taken(pass, law.a);
    law.b = whole_if_taken(pass, law.b);
    if ((law.a->types | law.b->types) & ANY_REAL)
        refuse_here(pass, "sim.integers takes whole numbers");
    const struct value *width = parameter(pass, map2(pass, OP_SUBTRACT, PY_INT, law.b, law.a), 0);
    require_between(pass, 1, width, 0x1p32);
    return exact_if_whole(pass, map2(pass, OP_ADD, PY_INT, law.a,
                                     map1(pass, OP_FLOOR, PY_INT,
                                          map2(pass, OP_MULTIPLY, PY_REAL, width, law.draw))));
}

static const struct value *lower_bernoulli(struct pass *pass, const struct call *call) {
    const struct law law = open_law(pass, call, 1, 0, 0, TAPE_UNIFORM);
    require_between(pass, 0, law.a, 1);
    return map2(pass, OP_LESS, PY_INT, law.draw, law.a);
}

static const struct value *lower_exponential(struct pass *pass, const struct call *call) {
    const struct law law = open_law(pass, call, 1, 1, 0, TAPE_LOG);
    require_between(pass, 0, law.a, 0x1p1023);
    return map2(pass, OP_MULTIPLY, PY_REAL, map1(pass, OP_NEGATE, PY_REAL, law.a), law.draw);
}

static const struct value *lower_normal(struct pass *pass, const struct call *call) {
    const struct law law = open_law(pass, call, 2, 0, 1, TAPE_NORMAL);
    require_between(pass, -0x1p1023, law.a, 0x1p1023);
    require_between(pass, 0, law.b, 0x1p1023);
    return map2(pass, OP_ADD, PY_REAL, law.a, map2(pass, OP_MULTIPLY, PY_REAL, law.b, law.draw));
}

const struct expression *count_at_most(struct pass *pass, struct variable *table,
                                       const struct expression *row, uint32_t width,
                                       const struct expression *x) {
    x = hold(pass, x);
    struct variable *count = new_scalar(pass, literal(pass, 0));
    const struct expression *held = load_scalar(pass, count);
    const struct expression *at;
    struct block *outer = pass->block;
    if (width <= LONGEST_SCAN) {
        enter_for(pass, width, &at);
        emit_set(
            pass, count,
            operate2(pass, OP_ADD, held,
                     operate2(pass, OP_LESS_EQUAL, load_at(pass, table, row ? row : at, at), x)));
    } else {
        const int steps = ilogb(width) + 1;
        struct variable *step = new_scalar(pass, literal(pass, ldexp(1, steps - 1)));
        enter_for(pass, (uint32_t)steps, &at);
        const struct expression *next = hold(
            pass, operate2(pass, OP_LESSER, operate2(pass, OP_ADD, held, load_scalar(pass, step)),
                           literal(pass, width)));
        at = hold(pass, operate2(pass, OP_SUBTRACT, next, literal(pass, 1)));
        emit_set(pass, count,
                 choose(pass,
                        operate2(pass, OP_LESS_EQUAL, load_at(pass, table, row ? row : at, at), x),
                        next, held));
        emit_set(pass, step,
                 operate2(pass, OP_MULTIPLY, load_scalar(pass, step), literal(pass, 0.5)));
    }
    pass->block = outer;
    count->range = (struct range){0, width};
    return load_scalar(pass, count);
}

static const struct value *lower_choice(struct pass *pass, const struct call *call) {
    const struct draw draw = next_draw(pass, TAPE_UNIFORM);
    const struct value *weights = parameter(pass, call->arguments[0], 0);
    if (weights->shape.rank != 1 || !weights->shape.sizes[0])
        refuse_here(pass, "sim.choice takes a list of weights and gives an index, as in "
                          "VALUES[sim.choice([0.2, 0.8])]; "
                          "for equal chances, write sim.integers(0, N)");
    const uint32_t last = weights->shape.sizes[0] - 1;
    require_between(pass, 0, weights, INFINITY);
    const struct hoist hoist = start_hoist(pass, is_invariant(weights));
    struct variable *sums = running_sums(pass, weights)->variable;
    const struct expression *total = hold(pass, load_at(pass, sums, literal(pass, last), NULL));
    end_hoist(pass, hoist);
    require_between(pass, 0x1p-900, number_value(pass, total, PY_REAL), 0x1p1023);

    const struct shape shape =
        call->arguments[1] ? as_shape(pass, call->arguments[1]) : (struct shape){0};
    const struct value *u = new_draw(pass, draw, shape);
    const struct value *result =
        stored_value(pass, new_variable(pass, shape), shape.rank ? NP_INT : PY_INT, 0);
    const struct expression *at[MOST_ARRAY_RANK] = {0};
    struct block *outer = enter_nest(pass, shape, at);
    const struct expression *index =
        count_at_most(pass, sums, NULL, last,
                      operate2(pass, OP_MULTIPLY, element(pass, u, at, shape.rank), total));
    emit_store(pass, element(pass, result, at, shape.rank), index);
    pass->block = outer;
    if (!shape.rank)
        result->variable->range = index->range;
    return read_selection(pass, result);
}

/* The first few values of the CDF for each mean, summed just as OP_POISSON sums them. */
static struct variable *poisson_table(struct pass *pass, const struct value *mean) {
    struct variable *table =
        new_variable(pass, (struct shape){2, {(uint32_t)shape_count(mean->shape), POISSON_TABLE}});
    const struct expression *at[MOST_ARRAY_RANK] = {0};
    const struct expression *k;
    struct block *outer = enter_nest(pass, mean->shape, at);
    const struct expression *row = element(
        pass, &(struct value){.kind = VALUE_COUNTED, .shape = mean->shape}, at, mean->shape.rank);
    const struct expression *own = hold(pass, element(pass, mean, at, mean->shape.rank));
    struct variable *term =
        new_scalar(pass, operate1(pass, OP_EXP, operate1(pass, OP_NEGATE, own)));
    struct variable *sum = new_scalar(pass, literal(pass, 0));
    enter_for(pass, POISSON_TABLE, &k);
    emit_set(pass, sum, operate2(pass, OP_ADD, load_scalar(pass, sum), load_scalar(pass, term)));
    emit_store(pass, load_at(pass, table, row, k), load_scalar(pass, sum));
    const struct expression *factor =
        operate2(pass, OP_DIVIDE, own, operate2(pass, OP_ADD, k, literal(pass, 1)));
    emit_set(pass, term, operate2(pass, OP_MULTIPLY, load_scalar(pass, term), factor));
    pass->block = outer;
    return table;
}

static const struct value *lower_poisson(struct pass *pass, const struct call *call) {
    const struct law law = open_law(pass, call, 1, 0, 0, TAPE_UNIFORM);
    require_between(pass, 0, law.a, LARGEST_MEAN);
    if (!pass->in_slot || !is_invariant(law.a) || shape_count(law.a->shape) > 256)
        return settle(pass, map2(pass, OP_POISSON, PY_INT, law.a, law.draw));
    const struct hoist hoist = start_hoist(pass, true);
    struct variable *table = poisson_table(pass, law.a);
    end_hoist(pass, hoist);

    const struct shape shape = law.draw->shape;
    const struct value *result =
        stored_value(pass, new_variable(pass, shape), shape.rank ? NP_INT : PY_INT, 0);
    const struct expression *at[MOST_ARRAY_RANK] = {0};
    struct block *outer = enter_nest(pass, shape, at);
    const struct expression *row = element(
        pass, &(struct value){.kind = VALUE_COUNTED, .shape = law.a->shape}, at, shape.rank);
    const struct expression *u = hold(pass, element(pass, law.draw, at, shape.rank));
    const struct expression *target = element(pass, result, at, shape.rank);
    /* Most draws are settled by the first few entries, and nearly all by the table. */
    for (uint32_t width = POISSON_FIRST_LOOK; width <= POISSON_TABLE;
         width *= POISSON_TABLE / POISSON_FIRST_LOOK) {
        const struct expression *count = count_at_most(pass, table, row, width, u);
        emit_store(pass, target, count);
        enter_if(pass, operate2(pass, OP_EQUAL, count, literal(pass, width)));
        pass->block->is_steady = true;
    }
    emit_store(pass, target, operate2(pass, OP_POISSON, element(pass, law.a, at, shape.rank), u));
    pass->block = outer;
    return read_selection(pass, result);
}

static const struct record *find_record(struct pass *pass, const char *name, struct shape shape) {
    struct code *code = pass->code;
    size_t index = 0;
    while (index < code->record_count && !same(code->records[index].name, name))
        index++;
    if (index == MOST_RECORDS)
        refuse_here(pass, "a model has more than the limit of %d records; record arrays",
                    MOST_RECORDS);
    struct record *record = &code->records[index];
    if (index == code->record_count) {
        *record = (struct record){name, pass->at, shape, {0}};
        for (size_t i = 0; i < (pass->request->has_series ? TOTALS : TOTAL_WINDOW); i++)
            record->totals[i] = new_variable(pass, shape);
        code->record_count++;
    }
    if (!same_shape(record->shape, shape) || !shape_count(shape))
        refuse_here(pass,
                    "'%s' is recorded with the shapes %s and %s; it needs one, which is not empty",
                    name, shape_text(pass, record->shape), shape_text(pass, shape));
    if (pass->recorded >> index & 1)
        refuse_here(pass, "'%s' is recorded twice in a slot; give each a name", name);
    pass->recorded |= UINT64_C(1) << index;
    return record;
}

static void add_to_record(struct pass *pass, const struct record *record,
                          const struct value *value) {
    const struct expression *at[MOST_ARRAY_RANK] = {0};
    struct block *outer = enter_nest(pass, record->shape, at);
    const struct expression *x = hold(pass, element(pass, value, at, record->shape.rank));
    if (value->types & ANY_REAL)
        emit_check(pass, operate2(pass, OP_EQUAL, x, x), FAULT_NAN);
    const struct expression *totals[TOTALS] = {0};
    for (size_t i = 0; i < TOTALS && record->totals[i]; i++)
        totals[i] = load(pass, record->totals[i], at);
    emit_store(pass, totals[TOTAL_SUM], operate2(pass, OP_ADD, totals[TOTAL_SUM], x));
    emit_store(pass, totals[TOTAL_SUM_OF_SUMS],
               operate2(pass, OP_ADD, totals[TOTAL_SUM_OF_SUMS], totals[TOTAL_SUM]));
    emit_store(pass, totals[TOTAL_SQUARES],
               operate2(pass, OP_ADD, totals[TOTAL_SQUARES], operate2(pass, OP_MULTIPLY, x, x)));
    emit_store(pass, totals[TOTAL_PEAK], operate2(pass, OP_GREATER, x, totals[TOTAL_PEAK]));
    emit_store(pass, totals[TOTAL_FINAL], x);
    if (totals[TOTAL_WINDOW])
        emit_store(pass, totals[TOTAL_WINDOW], operate2(pass, OP_ADD, totals[TOTAL_WINDOW], x));
    pass->block = outer;
}

static const struct value *lower_record(struct pass *pass, const struct call *call) {
    if (!pass->in_slot || pass->loop_depth > 1)
        refuse_here(
            pass, "each name is recorded exactly once in every slot, so sim.record cannot stand %s",
            pass->in_slot ? "in an inner loop; fill an array there, and record it afterwards"
                          : "before the loop over sim.slots()");
    for (size_t i = 0; i < call->count; i++) {
        if (!call->keywords[i])
            refuse_here(pass, "sim.record takes names, as in sim.record(backlog=Q.sum())");
        const struct value *value = as_numeric(pass, call->values[i]);
        add_to_record(pass, find_record(pass, call->keywords[i], value->shape), value);
    }
    return new_value(pass, (struct value){.kind = VALUE_NONE});
}

static const struct value *lower_slots(struct pass *pass, const struct call *call) {
    (void)call;
    refuse_here(pass,
                "sim.slots() is only for the last statement of the model: for t in sim.slots():");
}

const struct library_function sim_functions[] = {
    {"driftsweep.sim.slots", NULL, lower_slots, 0},
    {"driftsweep.sim.record", NULL, lower_record, 0},
    {"driftsweep.sim.uniform", "| low high size", lower_uniform, 0},
    {"driftsweep.sim.integers", "low high | size", lower_integers, 0},
    {"driftsweep.sim.bernoulli", "p | size", lower_bernoulli, 0},
    {"driftsweep.sim.choice", "weights | size", lower_choice, 0},
    {"driftsweep.sim.exponential", "| mean size", lower_exponential, 0},
    {"driftsweep.sim.normal", "| mean deviation size", lower_normal, 0},
    {"driftsweep.sim.poisson", "mean | size", lower_poisson, 0},
    {"driftsweep.sim.sample", "channel | size", lower_sample, 0},
    {NULL, NULL, NULL, 0},
};
