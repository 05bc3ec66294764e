/* Runs a model's code one operation at a time, for one instance. */
#ifndef KINDS_MODEL_INTERPRETER_H
#define KINDS_MODEL_INTERPRETER_H

#include "kinds/model/model.h"

struct interpreter {
    const struct model *model;
    const struct code *code;
    double axes[FIRST_OWN_INPUT]; /* V, the policy's word and epsilon */
    uint64_t seed;
    uint64_t slot;
    double *words;           /* zeroed, or starting with a state */
    const struct halt *halt; /* or NULL */
};

struct interpreter interpreter_for(const struct model *model, struct setting setting);
double evaluate(const struct interpreter *interpreter, const struct expression *expression);
/* These two say whether the instance is still running. */
bool interpret_setup(const struct interpreter *interpreter);
bool interpret_slot(const struct interpreter *interpreter);

#endif
