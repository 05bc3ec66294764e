/* The interpreter as a backend. It also runs the set-up for every backend. */
#include <math.h>
#include <stdlib.h>

#include "kinds/model/interpreter.h"

void normalise_state(const struct code *code, double *state) {
    for (size_t i = FAULT_WORDS; i < code->state_words; i++)
        state[i] = state[FAULT_CODE] != 0 ? 0 : isnan(state[i]) ? NAN : state[i];
}

static void keep_state(const struct interpreter *interpreter, void *state) {
    normalise_state(interpreter->code, interpreter->words);
    memcpy(state, interpreter->words, interpreter->code->state_words * sizeof(double));
    free(interpreter->words);
}

ds_status model_start(const struct scenario *scenario, struct setting setting, void *state,
                      ds_error *error) {
    struct interpreter interpreter = interpreter_for(scenario->body, setting);
    NEED(interpreter.words, calloc(interpreter.code->words, sizeof(double)), error);
    interpret_setup(&interpreter);
    keep_state(&interpreter, state);
    return DRIFTSWEEP_OK;
}

ds_status model_advance(const struct workload *workload, const struct instance *instance,
                        uint64_t first, uint64_t end, ds_error *error) {
    const struct plan *plan = workload->plan;
    const struct sweep *sweep = plan->sweep;
    struct interpreter interpreter =
        interpreter_for(instance->scenario->body, setting_of(sweep, instance));
    interpreter.halt = workload->halt;
    if (((const double *)instance->state)[FAULT_CODE] != 0)
        return DRIFTSWEEP_OK;
    NEED(interpreter.words, calloc(interpreter.code->words, sizeof(double)), error);
    memcpy(interpreter.words, instance->state, interpreter.code->state_words * sizeof(double));
    for (interpreter.slot = first; interpreter.slot < end && interpret_slot(&interpreter);
         interpreter.slot++)
        if (sweep->window && (interpreter.slot + 1) % sweep->window == 0)
            model_close_own_window(plan, instance, interpreter.slot / sweep->window,
                                   interpreter.words);
    keep_state(&interpreter, instance->state);
    return DRIFTSWEEP_OK;
}
