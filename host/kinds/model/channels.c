/* Channels, as the tables that lower.h describes. */
#include "kinds/model/arguments.h"
#include "support/integers.h"

static size_t rows_of(const struct channel *channel) {
    switch (channel->kind) {
    case CHANNEL_MARKOV:
        return 1 + channel->count;
    case CHANNEL_TRACE:
        return 0;
    case CHANNEL_INDEPENDENT:
        break;
    }
    return 1;
}

static void fill_bounds(const struct channel *channel, size_t width, double *bounds) {
    for (size_t row = 0; row < rows_of(channel); row++) {
        const uint64_t *own =
            row ? channel->step_bounds + (row - 1) * channel->count : channel->bounds;
        for (size_t i = 0; i < width; i++)
            bounds[row * width + i] = i < channel->count ? (double)own[i] / DRAW_RANGE : 1;
    }
}

/* The rates of those channels that have a user, each at its FIRST_VALUE. With a trace among them,
 * they are joined once for all the scenarios that have the same. */
static ds_status join_rates(struct reader *reader, const struct channel *channels,
                            size_t channel_count, const size_t *first_user, const double *layout,
                            struct input *input) {
    struct buffer recipe = {0};
    struct digest key;
    bool has_trace = false;
    for (size_t i = 0; i < channel_count; i++) {
        if (!first_user[i])
            continue;
        BUFFER_ADD(&recipe, layout[(first_user[i] - 1) * LAYOUT_COLUMNS + FIRST_VALUE]);
        has_trace |= channels[i].kind == CHANNEL_TRACE;
        if (channels[i].kind == CHANNEL_TRACE)
            buffer_text(&recipe, channels[i].contents->hex);
        else
            buffer_append(&recipe, channels[i].rates, channels[i].count * sizeof(uint32_t));
    }
    TRY(digest_buffer(&recipe, &key, reader->error));
    input->values = has_trace ? reader_recall(reader, key.hex) : NULL;
    if (input->values)
        return DRIFTSWEEP_OK;
    double *values;
    NEW(has_trace ? reader->arena : &reader->scratch, values, input->shape.sizes[0], reader->error);
    input->values = values;
    for (size_t i = 0; i < channel_count; i++)
        for (size_t k = 0; first_user[i] && k < channels[i].count; k++)
            values[(size_t)layout[(first_user[i] - 1) * LAYOUT_COLUMNS + FIRST_VALUE] + k] =
                channels[i].rates[k];
    if (!has_trace)
        return DRIFTSWEEP_OK;
    TRY(note_lasting(reader, values));
    return reader_remember(reader, key.hex, values);
}

/* A parameter's one channel has its own values, which a scale does not copy. */
static ds_status take_values(struct reader *reader, const struct channel *channel,
                             struct input *input) {
    input->values = channel->values;
    input->was_whole = input->is_whole_float = channel->has_floats;
    if (channel->kind != CHANNEL_TRACE)
        return DRIFTSWEEP_OK;
    if (channel->scale == 0) {
        NEW(&reader->scratch, input->values, channel->count, reader->error);
        return DRIFTSWEEP_OK;
    }
    input->scale = channel->scale == 1 ? 0 : channel->scale;
    return note_lasting(reader, channel->values);
}

static double mean_of(const struct channel *channel) {
    if (channel->kind == CHANNEL_TRACE)
        return channel->values ? channel->mean * channel->scale : channel->mean;
    double mean = 0;
    for (size_t i = 0; i < channel->count; i++) {
        const uint64_t draws = channel->bounds[i] - (i ? channel->bounds[i - 1] : 0);
        mean +=
            (double)draws / DRAW_RANGE * (channel->values ? channel->values[i] : channel->rates[i]);
    }
    return mean;
}

ds_status add_channels(struct arguments *arguments, const struct channel *channels,
                       size_t channel_count, const uint32_t *picked, size_t count,
                       struct argument *argument) {
    struct reader *reader = arguments->reader;
    double *layout;
    size_t *first_user; /* plus one */
    NEW(&reader->scratch, layout, count * LAYOUT_COLUMNS, reader->error);
    NEW(&reader->scratch, first_user, channel_count, reader->error);
    size_t rows = 0;
    size_t width = 1;
    size_t total = 0;
    argument->first_mean = (uint32_t)BUFFER_COUNT(&arguments->means, double);
    for (size_t i = 0; i < count; i++) {
        const struct channel *channel = &channels[picked[i]];
        const double mean = mean_of(channel);
        BUFFER_ADD(&arguments->means, mean);
        const double own[LAYOUT_COLUMNS] = {(double)rows,
                                            (double)total,
                                            channel->count,
                                            channel->kind == CHANNEL_MARKOV,
                                            channel->kind == CHANNEL_TRACE,
                                            channel->random_start ? -1.0 : channel->start};
        size_t *user = &first_user[picked[i]];
        memcpy(layout + i * LAYOUT_COLUMNS, *user ? layout + (*user - 1) * LAYOUT_COLUMNS : own,
               sizeof own);
        if (*user)
            continue;
        *user = i + 1;
        rows += rows_of(channel);
        total += channel->count;
        width = rows_of(channel) ? larger(width, channel->count) : width;
        argument->has_markov |= channel->kind == CHANNEL_MARKOV;
        argument->has_fixed_start |=
            channel->kind == CHANNEL_TRACE && !channel->random_start && channel->count > 1;
        argument->has_trace |= channel->kind == CHANNEL_TRACE;
    }
    rows = larger(rows, 1);
    if (rows * width + total > MOST_INPUT_CELLS)
        return REFUSE(reader->error, argument->place,
                      "a model's channels have more than the limit of %d entries",
                      MOST_INPUT_CELLS);
    double *bounds;
    NEW(&reader->scratch, bounds, rows * width, reader->error);
    for (size_t i = 0; i < channel_count; i++)
        if (first_user[i])
            fill_bounds(&channels[i], width,
                        bounds + (size_t)layout[(first_user[i] - 1) * LAYOUT_COLUMNS + FIRST_ROW] *
                                     width);
    struct input values = {.element = WHOLES, .shape = {1, {(uint32_t)total}}};
    TRY(channel_count && channels->values
            ? take_values(reader, channels, &values)
            : join_rates(reader, channels, channel_count, first_user, layout, &values));
    argument->kind = ARGUMENT_CHANNEL;
    argument->input =
        add_input(arguments, (struct input){.element = FRACTIONS,
                                            .shape = {2, {(uint32_t)rows, (uint32_t)width}},
                                            .values = bounds});
    add_input(arguments, values);
    add_input(arguments, (struct input){.element = WHOLES,
                                        .shape = {2, {(uint32_t)count, LAYOUT_COLUMNS}},
                                        .values = layout});
    if (values.scale != 0) {
        const double *scale;
        NEED(scale, arena_copy(&reader->scratch, &values.scale, sizeof values.scale),
             reader->error);
        add_input(arguments, (struct input){.element = FRACTIONS, .values = scale});
    }
    return DRIFTSWEEP_OK;
}
