/* A channel: how its best rate is drawn, and which rates it can use. */
#ifndef CHANNELS_CHANNEL_H
#define CHANNELS_CHANNEL_H

#include "channels/streams.h"
#include "support/digest.h"

enum {
    MOST_AMOUNT = 1000000000, /* of any rate, data size or max_to_ limit */
    MOST_RATES = 65536,
    MOST_STATES = 256,
    MOST_ALLOWED = 1024,
    MOST_TRACE_ROWS = 100000000,
};

/* A constant channel is an independent one with one rate. */
enum channel_kind { CHANNEL_INDEPENDENT, CHANNEL_MARKOV, CHANNEL_TRACE };

struct channel {
    enum channel_kind kind;
    uint32_t count;              /* rates, states or rows */
    const uint32_t *rates;       /* [count] */
    const double *values;        /* [count], in place of the rates if it may have fractions */
    double scale;                /* of a trace's `values`, which are kept as they were read */
    bool has_floats;             /* among its `values`, as they were written */
    const double *probabilities; /* [count]; stationary for a Markov chain; none for a trace */
    const uint64_t *bounds;      /* [count], of the probabilities: see cumulative_bounds */
    const double *transition;    /* [count][count] */
    const uint64_t *step_bounds; /* [count][count], of each row of the transition matrix */
    bool periodic;               /* a Markov chain that cycles */
    bool random_start;
    uint32_t start;
    const struct digest *contents; /* of a trace's rates */
    uint32_t allowed_count;
    const uint32_t *allowed; /* ascending from 0; NULL if every rate up to the best is usable */
    uint32_t largest;        /* usable rate that can occur */
    double mean;             /* of the largest usable rate, or of a trace's `values` */
};

/* The largest usable rate when the best is `best`. */
uint32_t channel_usable(const struct channel *channel, uint32_t best);
/* Sets `largest` and `mean`. */
void channel_summarise(struct channel *channel);
/* Whether a channel carries a Markov state or a trace's row from slot to slot. */
bool channel_has_cursor(const struct channel *channel);
/* That cursor before slot 0. */
uint32_t channel_first_cursor(const struct channel *channel, struct stream stream, uint64_t seed);
/* Which of its rates a channel has in a slot. It moves the cursor on, if the channel has one. */
uint32_t channel_step(const struct channel *channel, uint32_t draw, uint64_t *cursor);
/* As JSON, which is hashed and so must never change. */
void describe_channel(struct buffer *out, const struct channel *channel);

#endif
