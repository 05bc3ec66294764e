/* The random streams, one draw at a time. Stored results depend on every detail here, and
 * docs/model.md describes the counter. */
#ifndef CHANNELS_STREAMS_H
#define CHANNELS_STREAMS_H

#include <stddef.h>
#include <stdint.h>

enum stream_kind {
    STREAM_EVENT,
    STREAM_OBSERVATION,
    STREAM_UPLINK,
    STREAM_LINK,
    STREAM_RANDOM_GRAPH,
    STREAM_POSITION,
    STREAM_SLOT_DRAW, /* these four are a model's */
    STREAM_SETUP_DRAW,
    STREAM_SLOT_PLACE,
    STREAM_SETUP_PLACE,
    STREAM_START = 256, /* added to a channel's kind, for its state before slot 0 */
};

/* Devices are named by their numbers from 1, and an unused name is 0. */
struct stream {
    uint32_t kind;
    uint32_t first_name;
    uint32_t second_name;
};

#define DRAW_RANGE (UINT64_C(1) << 32)

/* Draws 4 x block to 4 x block + 3. */
void stream_block(struct stream stream, uint64_t seed, uint32_t block, uint32_t draws[4]);
uint32_t stream_draw(struct stream stream, uint64_t seed, uint64_t slot);

/* A draw below this has the given probability. */
uint64_t draw_bound(double probability);
/* Outcome i is the first whose bound is above the draw. The probabilities sum to 1. */
void cumulative_bounds(const double *probabilities, size_t count, uint64_t *bounds);
uint32_t outcome_of(const uint64_t *bounds, uint32_t draw);

#endif
