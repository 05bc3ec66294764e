/* Users' own models, as a kind of sweep. */
#include "kinds/model/model.h"

static const struct sample_sweep samples[] = {
    {"model",
     "slots: 1e9\nV: {from: 1, to: 256, step: 1}\nseeds: 128\nmodels: {m: {code: input}}\n",
     "import numpy as np\nfrom driftsweep import sim\ndef model(V):\n    Q = np.zeros(4)\n"
     "    for t in sim.slots():\n        rates = np.log(1 + 5 * sim.exponential(size=4))\n"
     "        best = np.argmax(Q * rates)\n        if Q[best] * rates[best] > V:\n"
     "            Q[best] = max(Q[best] - rates[best], 0)\n        Q += sim.poisson(0.3, size=4)\n"
     "        sim.record(backlog=Q.sum())\n"},
    {NULL, NULL, NULL},
};

const struct kind model_kind = {
    .names = {.stored = "model",
              .title = "models",
              .scenario = "model",
              .scenarios = "models",
              .scenario_long_name = "model",
              .work_unit = "instance-slots"},
    .reading = {.has_seeds = true,
                .may_lack_v = true,
                .read = read_model,
                .take_axis = model_take_axis,
                .describe = describe_model},
    .results = {.declare = model_declare, .write_scenario = model_write_scenario},
    .state = {.longest_slice = 1024,
              .start = model_start,
              .end_warmup = model_end_warmup,
              .end_part = model_end_part,
              .finish = model_finish,
              .advance = model_advance,
              .run_apart = model_run_apart},
    .kernels = {.needs_fp64 = true,
                .needs_compiler = true,
                .has_single_layout = true,
                .pack = model_pack,
                .collect_series = model_collect_series,
                .unpack = model_unpack},
    .commands = {.samples = samples,
                 .check = model_check,
                 .trace = model_trace,
                 .summariser = &model_summariser},
    .code = &model_code_rules,
};
