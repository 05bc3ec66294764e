/* Runs the typed code one operation at a time, for one instance. */
#ifndef COMPILER_CODE_INTERPRETER_H
#define COMPILER_CODE_INTERPRETER_H

#include "channels/streams.h"
#include "compiler/code/code.h"
#include "graphs/graph.h"
#include "support/buffer.h"
#include "support/halt.h"

struct interpreter {
    const struct code *code;
    const double *inputs[MOST_INPUTS];
    const struct link *links; /* that draws are named by */
    uint64_t seed;
    uint64_t slot;
    double *words;           /* zeroed, or starting with a state */
    const struct halt *halt; /* or NULL */
    struct buffer *printed;  /* for code that prints */
};

/* The words of the Philox counter of one element of a draw, at one visit. */
struct stream draw_stream(const struct draw *draw, const struct link *links, uint32_t element,
                          uint32_t visit);
/* These two say whether the instance is still running. */
bool interpret_setup(const struct interpreter *interpreter);
bool interpret_slot(const struct interpreter *interpreter);

#endif
