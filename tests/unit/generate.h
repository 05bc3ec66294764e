/* Seeded random sweeps, as text, for property tests. */
#ifndef TESTS_GENERATE_H
#define TESTS_GENERATE_H

#include <stdbool.h>
#include <stdint.h>

#include "support/buffer.h"

/* From `least` to `most`, both included. */
uint32_t pick(uint64_t *random, uint32_t least, uint32_t most);

struct recipe {
    uint32_t scale; /* of data and rates, which decides how wide the lanes must be */
    uint32_t most_devices;
    uint32_t vs;
    uint32_t seeds;
    bool shared; /* rate sets and shared channels */
    bool alike;  /* devices have the same formats, and their links a pattern */
};

void generate_networks(uint64_t *random, struct recipe recipe, struct buffer *text);
void generate_problems(uint64_t *random, struct buffer *text);

#endif
