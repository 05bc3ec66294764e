/* sim.sample: the next value of a channel, from the tables that lower.h describes. */
#include <math.h>

#include "channels/streams.h"
#include "compiler/lower/walk.h"

struct sampler {
    const struct argument *channel;
    const struct value *const *tables;
    const struct value *drawn;
    const struct value *cursors; /* [visit][element], or NULL */
    const struct expression *visit;
};

static bool has_own_rows(const struct argument *channel) {
    return channel->names == NAMED_BY_DEVICE || channel->names == NAMED_BY_LINK;
}

static const struct expression *layout(struct pass *pass, const struct sampler *sampler,
                                       const struct expression *const *at, size_t column) {
    const struct value *table = sampler->tables[CHANNEL_LAYOUT];
    const bool is_only_one = axes_of(table)->sizes[0] == 1;
    if ((is_only_one && (column == FIRST_ROW || column == FIRST_VALUE)) ||
        (column == IS_MARKOV && !sampler->channel->has_markov) ||
        (column == IS_TRACE && !sampler->channel->has_trace))
        return literal(pass, 0);
    const struct expression *place[] = {has_own_rows(sampler->channel) ? at[0] : literal(pass, 0),
                                        literal(pass, (double)column)};
    return element(pass, table, place, 2);
}

static const struct expression *outcome_in(struct pass *pass, const struct sampler *sampler,
                                           const struct expression *row,
                                           const struct expression *u) {
    const struct value *bounds = sampler->tables[CHANNEL_BOUNDS];
    const struct value *arguments[] = {row_of(pass, bounds, row),
                                       whole_value(pass, axes_of(bounds)->sizes[1] - 1),
                                       number_value(pass, u, PY_REAL)};
    return call_library(pass, "_laws", "count_at_most", 3, arguments)->number;
}

/* A Markov state, or the next row of a trace, before the first slot. `at` starts with the visit. */
static const struct value *first_cursor(struct pass *pass, const void *context,
                                        const struct expression *const *at) {
    const struct sampler *sampler = context;
    struct expression *drawn = new_leaf(pass, OP_DRAW, (struct range){0, 1});
    *drawn = *element(pass, sampler->drawn, at + 1, axes_of(sampler->drawn)->rank);
    drawn->operands[1] = *at++;
    const struct expression *u = evaluated(pass, drawn);
    const struct expression *word = operate2(pass, OP_SUBTRACT, u, literal(pass, 0x1p-33));
    const struct expression *anywhere = operate1(
        pass, OP_FLOOR, operate2(pass, OP_MULTIPLY, word, layout(pass, sampler, at, VALUE_COUNT)));
    const struct expression *start = layout(pass, sampler, at, TRACE_START);
    start = choose(pass, operate2(pass, OP_LESS, start, literal(pass, 0)), anywhere, start);
    const struct expression *state =
        outcome_in(pass, sampler, layout(pass, sampler, at, FIRST_ROW), u);
    return number_value(pass, choose(pass, layout(pass, sampler, at, IS_TRACE), start, state),
                        PY_INT);
}

/* Each visit has chains of its own, which step when it comes. Every call of a helper must find the
 * same ones, so they are kept by their place. */
static const struct value *cursors_for(struct pass *pass, struct sampler sampler,
                                       struct stream_visit visit, const struct axes *axes) {
    const uint64_t key = hash_words((uintptr_t)pass->here.entry_call,
                                    hash_words(sampler.channel->input, pass->here.in_slot));
    const uint64_t own = hash_words(key, (uintptr_t)pass->before_slots);
    const struct value *cursors = visit.draw.visits ? *table_at(pass, &pass->known, own) : NULL;
    const double visits = visit.draw.visits ? (double)pass->request->max_length : 1;
    if (!has_fixed_axes(axes) || (visit.draw.visits && !pass->here.in_slot))
        refuse_here(pass, "a channel with a state is sampled with a fixed size, and in the set-up "
                          "only outside loops, helpers and ifs");
    struct axes all = {
        1, {fmin(visits, fmax(floor(MOST_DRAWN / (8 * most_elements(axes))), 1))}, {0}};
    for (size_t i = 0; i < axes->rank; i++)
        copy_axis(pass, &all, axes, i);
    emit_check(pass, operate2(pass, OP_LESS, visit.visit, literal(pass, all.sizes[0])),
               FAULT_LENGTH);
    if (cursors && most_elements(axes_of(cursors)) != most_elements(&all))
        refuse_here(pass, "a channel with a state is sampled here with two sizes");
    if (cursors)
        return cursors;
    const struct context outer = pass->here;
    enter_hoist(pass, true);
    pass->here.loop = NULL;
    visit.draw.stream_kind += STREAM_START;
    sampler.drawn = drawn_value(pass, visit, axes);
    cursors = build_array(pass, &all, first_cursor, &sampler);
    cursors->array->variable->facts->varies_by_slot = true;
    pass->here = outer;
    *table_at(pass, &pass->known, own) = cursors;
    return cursors;
}

static const struct expression *step(struct pass *pass, const struct sampler *sampler,
                                     const struct expression *const *at,
                                     const struct expression *u) {
    const struct expression *row = layout(pass, sampler, at, FIRST_ROW);
    if (!sampler->cursors)
        return outcome_in(pass, sampler, row, u);
    const struct expression *place[1 + MOST_AXES] = {sampler->visit};
    const size_t rank = axes_of(sampler->cursors)->rank;
    for (size_t i = 1; i < rank; i++)
        place[i] = at[i - 1];
    const struct expression *now = evaluated(pass, element(pass, sampler->cursors, place, rank));
    const struct expression *next = evaluated(pass, plus_number(pass, now, 1));
    const struct expression *outcome = outcome_in(
        pass, sampler,
        choose(pass, layout(pass, sampler, at, IS_MARKOV), plus(pass, row, next), row), u);
    const struct expression *wrapped =
        choose(pass, operate2(pass, OP_LESS, next, layout(pass, sampler, at, VALUE_COUNT)), next,
               literal(pass, 0));
    set_element(pass, sampler->cursors, place,
                choose(pass, layout(pass, sampler, at, IS_TRACE), wrapped, outcome));
    return choose(pass, layout(pass, sampler, at, IS_TRACE), now, outcome);
}

static const struct value *next_value(struct pass *pass, const void *context,
                                      const struct expression *const *at) {
    const struct sampler *sampler = context;
    const struct value *values = sampler->tables[CHANNEL_VALUES];
    const struct expression *outcome =
        step(pass, sampler, at, element(pass, sampler->drawn, at, axes_of(sampler->drawn)->rank));
    const struct expression *place =
        evaluated(pass, plus(pass, layout(pass, sampler, at, FIRST_VALUE), outcome));
    const struct expression *value = element(pass, values, &place, 1);
    if (pass->request->inputs[sampler->channel->input + CHANNEL_VALUES].scale != 0)
        value = operate2(pass, OP_MULTIPLY, value, sampler->tables[CHANNEL_INPUTS]->number);
    return number_value(pass, evaluated(pass, value), as_python(values->types));
}

static const struct value *means_of(struct pass *pass, const struct argument *channel,
                                    const struct axes *axes) {
    const struct value *all = pass->inputs[pass->request->means_input];
    const struct expression *first = literal(pass, channel->first_mean);
    if (!has_own_rows(channel))
        return number_value(pass, element(pass, all, &first, 1), PY_REAL);
    struct index_map map = {.axes = *axes, .from = {{number_value(pass, first, PY_INT), 1, 0}}};
    return view_of(pass, all, &map);
}

static const struct value *sample(struct pass *pass, const struct argument *channel,
                                  struct stream_visit visit, const struct axes *axes) {
    struct sampler sampler = {
        .channel = channel, .tables = pass->inputs + channel->input, .visit = visit.visit};
    const struct context outer = pass->here;
    pass->here.in_library = true;
    if (channel->has_markov || channel->has_trace)
        sampler.cursors = cursors_for(pass, sampler, visit, axes);
    sampler.drawn = drawn_value(pass, visit, axes);
    const struct value *values = build_array(pass, axes, next_value, &sampler);
    /* A trace that starts at a fixed row is the same for every seed. */
    if (!channel->has_fixed_start && channel->kind != ARGUMENT_OBSERVED)
        values = note_luck(pass, values, means_of(pass, channel, axes));
    pass->here = outer;
    return values;
}

const struct value *lower_sample(struct pass *pass, const struct value *const *arguments,
                                 int variant) {
    (void)variant;
    const struct value *given = arguments[0];
    if (given->kind != VALUE_ARGUMENT || given->argument->kind == ARGUMENT_FIELDS)
        refuse_here(pass,
                    "sim.sample takes a channel from the sweep's parameters, such as {rates: [1, "
                    "2], p: [0.5, 0.5]}, not %s",
                    value_text(pass, given));
    const struct argument *channel = given->argument;
    if (channel->names == NAMED_BY_NUMBER) {
        const struct axes axes = arguments[1] ? as_axes(pass, arguments[1]) : (struct axes){0};
        const uint64_t bit = UINT64_C(1) << channel->input % 64;
        if (channel->has_fixed_start &&
            (most_elements(&axes) > 1 || pass->sampled & bit || pass->here.is_repeated))
            pass->code->same_row_line = pass->here.at.line;
        pass->sampled |= bit;
        return sample(pass, channel, next_visit(pass), &axes);
    }
    if (!pass->here.in_slot || arguments[1] ||
        (pass->here.is_guarded && (channel->has_markov || channel->has_trace)))
        refuse_here(pass, "the field %s is sampled at the top of the slot, and has its own size",
                    channel->name);
    struct stream_visit visit = {
        {.names = channel->names, .stream_kind = channel->stream_kind}, literal(pass, 0), 0};
    const struct axes axes = {channel->names != NAMED_BY_NOTHING,
                              {axes_of(pass->inputs[channel->input + CHANNEL_LAYOUT])->sizes[0]},
                              {0}};
    const struct value *values = sample(pass, channel, visit, &axes);
    if (channel->kind != ARGUMENT_OBSERVED)
        return values;
    const struct value *chances =
        row_of(pass, pass->inputs[channel->input + CHANNEL_INPUTS], values->number);
    visit.draw = (struct draw){.names = NAMED_BY_DEVICE, .stream_kind = STREAM_OBSERVATION};
    return map2(pass, OP_LESS, NP_BOOL, drawn_value(pass, visit, axes_of(chances)), chances);
}
