/* The interpreter as a backend. It also runs the set-up for every backend. */
#include <math.h>
#include <stdlib.h>

#include "kinds/model/model.h"

void set_up_interpreter(struct interpreter *interpreter, const struct model *model,
                        struct setting setting, double axes[FIRST_OWN_INPUT]) {
    axes[INPUT_V] = setting.v;
    axes[INPUT_POLICY] = model->policy_words[setting.policy];
    axes[INPUT_EPSILON] = setting.epsilon;
    *interpreter = (struct interpreter){
        .code = &model->compiled->code, .links = model->links, .seed = setting.seed};
    for (size_t i = 0; i < model->request.input_count; i++)
        interpreter->inputs[i] = i < FIRST_OWN_INPUT ? &axes[i] : model->request.inputs[i].values;
}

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
    struct interpreter interpreter;
    double axes[FIRST_OWN_INPUT];
    set_up_interpreter(&interpreter, scenario->body, setting, axes);
    NEED(interpreter.words, calloc(interpreter.code->words, sizeof(double)), error);
    interpret_setup(&interpreter);
    keep_state(&interpreter, state);
    return DRIFTSWEEP_OK;
}

ds_status model_advance(const struct workload *workload, const struct instance *instance,
                        uint64_t first, uint64_t end, ds_error *error) {
    const struct plan *plan = workload->plan;
    const struct sweep *sweep = plan->sweep;
    struct interpreter interpreter;
    double axes[FIRST_OWN_INPUT];
    set_up_interpreter(&interpreter, instance->scenario->body, setting_of(sweep, instance), axes);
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
