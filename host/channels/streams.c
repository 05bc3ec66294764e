#include "channels/streams.h"

#include <math.h>

#include "kernels/philox.h"

void stream_block(struct stream stream, uint64_t seed, uint32_t block, uint32_t draws[4]) {
    draws[0] = stream.first_name;
    draws[1] = block;
    draws[2] = stream.second_name;
    draws[3] = stream.kind;
    philox(draws, (uint32_t)seed, (uint32_t)(seed >> 32));
}

uint32_t stream_draw(struct stream stream, uint64_t seed, uint64_t slot) {
    uint32_t draws[4];
    stream_block(stream, seed, (uint32_t)(slot / 4), draws);
    return draws[slot % 4];
}

uint64_t draw_bound(double probability) {
    return (uint64_t)round(fmin(probability, 1) * (double)DRAW_RANGE);
}

void cumulative_bounds(const double *probabilities, size_t count, uint64_t *bounds) {
    double sum = 0;
    size_t last_possible = 0;
    for (size_t i = 0; i < count; i++) {
        sum += probabilities[i];
        bounds[i] = draw_bound(sum);
        if (probabilities[i] > 0)
            last_possible = i;
    }
    for (size_t i = last_possible; i < count; i++)
        bounds[i] = DRAW_RANGE;
}

uint32_t outcome_of(const uint64_t *bounds, uint32_t draw) {
    uint32_t outcome = 0;
    while (draw >= bounds[outcome])
        outcome++;
    return outcome;
}
