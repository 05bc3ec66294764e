/* The buffers that the host packs and the kernels read, declared once for both.
 *
 * A lane holds one instance, and a field holds one quantity for all lanes of a pack. Members ending
 * in `_at` are positions: in words for the tables, and in blocks for the other buffers. */
#ifndef KERNELS_LAYOUT_H
#define KERNELS_LAYOUT_H

#include "portable.h"

enum { BLOCK_BYTES = 64 };

#define TABLE(type, tables, at) ((GLOBAL const type *)((tables) + (at)))
#define BLOCK(type, buffer, at) ((GLOBAL type *)((buffer) + (size_t)(at)*BLOCK_BYTES))

/* What the host and an OpenCL launch tell each other. All but the fuel start at 0. */
enum counter {
    COUNTER_TASKS,
    COUNTER_CUT_SHORT,
    COUNTER_FLAW,
    COUNTER_ZERO,
    COUNTER_FUEL,
    COUNTER_SPENT,
    COUNTERS
};

/* The first words of the tables. */
struct table_header {
    uint32_t task_count;
    uint32_t tasks_at; /* these two are the kind's own arrays */
    uint32_t tiles_at;
    uint32_t scratch_blocks; /* that each CPU thread has to itself */
    uint32_t window_blocks;  /* of the series, for each window that a launch ends */
    uint32_t window_low;     /* slots in a series window, 0 for no series */
    uint32_t window_high;
};

#endif
