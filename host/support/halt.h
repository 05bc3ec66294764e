/* Asks work that cannot end tidily, such as a long launch or a build, to give up at once. */
#ifndef SUPPORT_HALT_H
#define SUPPORT_HALT_H

#include <stdatomic.h>

#include "support/callbacks.h"

struct halt {
    volatile uint32_t is_set; /* by another thread; kernels read it too */
    atomic_int builds;        /* under way, and so the process may not end yet */
    /* For work on the caller's own thread: these are asked instead, and told of `phase`. */
    const struct callbacks *callbacks;
    const char *phase;
};

/* `halt` may be NULL. */
static inline bool must_halt(struct halt *halt) {
    if (halt && halt->callbacks && send_phase(halt->callbacks, halt->phase, 0, false, NULL))
        halt->is_set = true;
    return halt && halt->is_set;
}

#endif
