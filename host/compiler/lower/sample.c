/* sim.sample: the next value of a channel, from the tables that lower.h describes. */
#include "channels/streams.h"
#include "compiler/lower/walk.h"

struct sampler {
    const struct argument *channel;
    struct variable *tables[CHANNEL_INPUTS];
    const struct expression *element; /* its row of the layout */
};

static const struct expression *layout(struct pass *pass, const struct sampler *sampler,
                                       size_t column) {
    struct variable *table = sampler->tables[CHANNEL_LAYOUT];
    if (table->shape.sizes[0] == 1 && column <= FIRST_VALUE)
        return literal(pass, 0);
    if (column == IS_MARKOV && !sampler->channel->has_markov)
        return literal(pass, 0);
    if (column == IS_TRACE && !sampler->channel->has_trace)
        return literal(pass, 0);
    return load_at(pass, table, sampler->element, literal(pass, (double)column));
}

static const struct expression *outcome_in(struct pass *pass, const struct sampler *sampler,
                                           const struct expression *row,
                                           const struct expression *u) {
    struct variable *bounds = sampler->tables[CHANNEL_BOUNDS];
    return count_at_most(pass, bounds, hold(pass, row), bounds->shape.sizes[1] - 1, u);
}

static struct block *enter_elements(struct pass *pass, struct sampler *sampler, struct shape shape,
                                    const struct expression **at) {
    struct block *outer = enter_nest(pass, shape, at);
    sampler->element = sampler->channel->names >= NAMED_BY_DEVICE ? at[0] : literal(pass, 0);
    return outer;
}

/* Each element's Markov state, or next row of its trace, before the first slot. */
static struct variable *first_cursors(struct pass *pass, struct sampler *sampler, struct draw draw,
                                      struct shape shape) {
    const struct hoist hoist = start_hoist(pass, true);
    draw.stream_kind += STREAM_START;
    const struct value *drawn = new_draw(pass, draw, shape);
    struct variable *cursors = new_variable(pass, shape);
    const struct expression *at[MOST_ARRAY_RANK] = {0};
    enter_elements(pass, sampler, shape, at);
    const struct expression *u = hold(pass, element(pass, drawn, at, shape.rank));
    const struct expression *word = operate2(pass, OP_SUBTRACT, u, literal(pass, 0x1p-33));
    const struct expression *anywhere = operate1(
        pass, OP_FLOOR, operate2(pass, OP_MULTIPLY, word, layout(pass, sampler, VALUE_COUNT)));
    const struct expression *start = layout(pass, sampler, TRACE_START);
    start = choose(pass, operate2(pass, OP_LESS, start, literal(pass, 0)), anywhere, start);
    const struct expression *state = outcome_in(pass, sampler, layout(pass, sampler, FIRST_ROW), u);
    emit_store(pass, load(pass, cursors, at),
               choose(pass, layout(pass, sampler, IS_TRACE), start, state));
    end_hoist(pass, hoist);
    return cursors;
}

static const struct expression *step(struct pass *pass, const struct sampler *sampler,
                                     const struct expression *cursor, const struct expression *u) {
    const struct expression *row = layout(pass, sampler, FIRST_ROW);
    if (!cursor)
        return outcome_in(pass, sampler, row, u);
    /* A copy, since `hold` would give a scalar cursor itself, which is about to move. */
    const struct expression *now = load_scalar(pass, new_scalar(pass, cursor));
    const struct expression *next = hold(pass, operate2(pass, OP_ADD, now, literal(pass, 1)));
    const struct expression *outcome = outcome_in(
        pass, sampler,
        choose(pass, layout(pass, sampler, IS_MARKOV), operate2(pass, OP_ADD, row, next), row), u);
    const struct expression *wrapped =
        choose(pass, operate2(pass, OP_LESS, next, layout(pass, sampler, VALUE_COUNT)), next,
               literal(pass, 0));
    emit_store(pass, cursor, choose(pass, layout(pass, sampler, IS_TRACE), wrapped, outcome));
    return choose(pass, layout(pass, sampler, IS_TRACE), now, outcome);
}

static const struct value *sample(struct pass *pass, const struct argument *channel,
                                  struct draw draw, struct shape shape) {
    struct sampler sampler = {.channel = channel};
    for (size_t i = 0; i < CHANNEL_INPUTS; i++)
        sampler.tables[i] = pass->inputs[channel->input + i]->variable;
    struct variable *cursors = channel->has_markov || channel->has_trace
                                   ? first_cursors(pass, &sampler, draw, shape)
                                   : NULL;
    const struct value *drawn = new_draw(pass, draw, shape);
    const unsigned types = pass->inputs[channel->input + CHANNEL_VALUES]->types;
    const struct value *result =
        stored_value(pass, new_variable(pass, shape), shape.rank ? types : as_python(types), 0);
    const struct expression *at[MOST_ARRAY_RANK] = {0};
    struct block *outer = enter_elements(pass, &sampler, shape, at);
    const struct expression *outcome =
        step(pass, &sampler, cursors ? load(pass, cursors, at) : NULL,
             element(pass, drawn, at, shape.rank));
    const struct expression *place =
        hold(pass, operate2(pass, OP_ADD, layout(pass, &sampler, FIRST_VALUE), outcome));
    const struct expression *value = load_at(pass, sampler.tables[CHANNEL_VALUES], place, NULL);
    if (pass->request->inputs[channel->input + CHANNEL_VALUES].scale != 0)
        value = operate2(pass, OP_MULTIPLY, value,
                         pass->inputs[channel->input + CHANNEL_INPUTS]->number);
    emit_store(pass, element(pass, result, at, shape.rank), value);
    pass->block = outer;
    if (!shape.rank)
        result->variable->range = value->range;
    return read_selection(pass, result);
}

const struct value *lower_sample(struct pass *pass, const struct call *call) {
    const struct value *given = call->arguments[0];
    if (given->kind != VALUE_ARGUMENT || given->argument->kind == ARGUMENT_FIELDS)
        refuse_here(pass,
                    "sim.sample takes a channel from the sweep's parameters, such as {rates: [1, "
                    "2], p: [0.5, 0.5]}, not %s",
                    value_text(pass, given));
    const struct argument *channel = given->argument;
    struct draw draw = next_draw(pass, TAPE_UNIFORM);
    if (channel->names == NAMED_BY_NUMBER) {
        const struct shape shape =
            call->arguments[1] ? as_shape(pass, call->arguments[1]) : (struct shape){0};
        const uint64_t bit = UINT64_C(1) << channel->input % 64;
        if (channel->has_fixed_start && (shape_count(shape) > 1 || pass->sampled & bit))
            pass->code->same_row_line = pass->at.line;
        pass->sampled |= bit;
        return sample(pass, channel, draw, shape);
    }
    if (!pass->in_slot || call->arguments[1])
        refuse_here(pass, "the field %s is sampled inside the slot, and has its own size",
                    channel->name);
    pass->draw_count--;
    draw = (struct draw){.names = channel->names, .stream_kind = channel->stream_kind};
    const struct shape layout_shape = pass->inputs[channel->input + CHANNEL_LAYOUT]->shape;
    const struct value *values =
        sample(pass, channel, draw,
               (struct shape){channel->names != NAMED_BY_NOTHING, {layout_shape.sizes[0]}});
    if (channel->kind != ARGUMENT_OBSERVED)
        return values;
    const struct value *chances =
        select_elements(pass, pass->inputs[channel->input + CHANNEL_INPUTS], &values, 1);
    draw = (struct draw){.names = NAMED_BY_DEVICE, .stream_kind = STREAM_OBSERVATION};
    return map2(pass, OP_LESS, NP_BOOL, new_draw(pass, draw, chances->shape), chances);
}
