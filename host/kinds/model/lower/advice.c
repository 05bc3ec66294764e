/* What to write in place of the things that people paste in. */
#include "kinds/model/lower/walk.h"

struct advice {
    const char *names; /* between spaces, with one at each end */
    const char *text;
};

static const char *advice_for(struct pass *pass, const struct advice *table, const char *name,
                              const char *otherwise) {
    const char *spaced = pass_text(pass, " %s ", name);
    for (; table->names; table++)
        if (strstr(table->names, spaced))
            return table->text;
    return otherwise;
}

static const char RECORD_IT[] =
    "shapes are fixed, so nothing can grow; for a history, write sim.record(name=value), "
    "and for a queue of packets, keep its length in a number";
static const char SEEDS[] = "remove it: the sweep's 'seeds' set the draws, which are "
                            "sim.uniform(), sim.poisson(mean) and so on";
static const char SORT_IT[] = "write order = np.argsort(a, kind=\"stable\"), and a[order]";

static const struct advice draws[] = {
    {" seed default_rng RandomState Generator ", SEEDS},
    {" rand random random_sample uniform ", "write sim.uniform(low, high, size)"},
    {" randint integers randrange ", "write sim.integers(low, high, size), which leaves out high"},
    {" poisson ", "write sim.poisson(mean, size)"},
    {" exponential expovariate ", "write sim.exponential(mean, size)"},
    {" randn normal standard_normal gauss ", "write sim.normal(mean, deviation, size)"},
    {" binomial ", "write sim.bernoulli(p, size), and .sum() for several trials"},
    {" choice choices ", "write VALUES[sim.choice(weights, size)]"},
    {" rayleigh ", "write scale * np.sqrt(2 * sim.exponential(size=size))"},
    {" lognormal ", "write np.exp(sim.normal(mean, deviation, size))"},
    {" geometric ", "write np.ceil(np.log(sim.uniform(size=size)) / np.log(1 - p))"},
    {" permutation shuffle ", "write np.argsort(sim.uniform(size=N), kind=\"stable\")"},
    {NULL, NULL},
};

static const struct advice functions[] = {
    {" append concatenate hstack vstack insert delete ", RECORD_IT},
    {" empty empty_like ", "write np.zeros"},
    {" asarray stack ", "write np.array"},
    {" sort sorted partition median ", SORT_IT},
    {" amax nanmax ", "write np.max"},
    {" amin nanmin ", "write np.min"},
    {" absolute fabs ", "write np.abs"},
    {" eye identity diag ",
     "write np.array([[1.0 * (i == j) for j in range(N)] for i in range(N)])"},
    {" nonzero argwhere flatnonzero ", "write np.argmax(mask) for the first, or loop with an if"},
    {" count_nonzero ", "write (a != 0).sum()"},
    {" newaxis reshape transpose T ravel flatten outer tile repeat roll ",
     "build the new array with a comprehension, as in np.array([[a[j, i] for j in range(N)] for i "
     "in range(M)])"},
    {" unravel_index divmod ", "write i, j = k // N, k % N"},
    {" float32 float16 int32 int16 int8 uint8 ",
     "every number is a double; write dtype=float or dtype=int"},
    {" nan isnan ", "a NaN cannot be recorded; use -1 or np.inf as a marker"},
    {" std var linalg ", "write it from sums, as in np.sqrt(np.sum(x * x))"},
    {" sign ", "write np.where(x > 0, 1, 0) - np.where(x < 0, 1, 0)"},
    {" print ", "use `driftsweep trace` to see every variable, or sim.record(name=value)"},
    {" dict set tuple ", "use a list or an array, indexed by number"},
    {" open input ", "give a file's values as a parameter, {file: NAME, column: NAME}"},
    {" pow ", "write x ** y"},
    {" map filter ", "write a comprehension"},
    {" extend pop popleft remove clear ", RECORD_IT},
    {" index ", "write np.argmax(np.array(a) == x)"},
    {" fill ", "write a = np.full(N, value)"},
    {" tolist item ", "use the array or its element as it is"},
    {NULL, NULL},
};

void refuse_library_name(struct pass *pass, const char *path) {
    const char *dot = strrchr(path, '.');
    const char *name = dot ? dot + 1 : path;
    const bool is_numpy = strncmp(path, "numpy", 5) == 0;
    const char *shown = is_numpy ? pass_text(pass, "np%s", path + 5) : path;
    if (strstr(path, "random") || strncmp(path, "driftsweep.sim", 14) == 0)
        refuse_here(
            pass, "a model has no %s; %s", shown,
            advice_for(pass, draws, name,
                       "with from driftsweep import sim, the draws are sim.uniform, integers, "
                       "bernoulli, choice, exponential, normal, poisson and sample"));
    refuse_here(
        pass, "a model has no %s; %s", shown,
        advice_for(
            pass, functions, name,
            is_numpy || strncmp(path, "math", 4) == 0
                ? "write it as a helper, from the functions that the manual's reference lists"
                : "it imports only numpy, math and driftsweep.sim, so move this under if __name__ "
                  "== \"__main__\":"));
}

void refuse_attribute(struct pass *pass, const struct value *owner, const char *name) {
    if (owner->kind == VALUE_ARGUMENT && owner->argument->kind == ARGUMENT_NETWORK) {
        const char *fields = "";
        for (size_t i = 0; i < owner->argument->field_count; i++)
            fields =
                pass_text(pass, "%s%s%s", fields, i ? ", " : "", owner->argument->fields[i].name);
        refuse_here(pass, "this network has no '%s', only %s%s", name, fields,
                    owner->argument->field_count > 3
                        ? ""
                        : "; a topology with 'events' and 'uplink' has more");
    }
    refuse_here(pass, "%s has no .%s in a model; %s", value_text(pass, owner), name,
                advice_for(pass, functions, name,
                           is_list(owner)
                               ? "make it with np.array(...)"
                               : "use one of NumPy's functions that the manual's reference lists"));
}

void refuse_unknown_name(struct pass *pass, const char *name) {
    static const struct advice imports[] = {
        {" np ", "add import numpy as np"},
        {" math ", "add import math"},
        {" sim ", "add from driftsweep import sim"},
        {NULL, NULL},
    };
    const char *advice = advice_for(pass, functions, name, NULL);
    static const char builtins[] = " print dict set tuple open input pow map filter sorted divmod ";
    if (advice && strstr(builtins, pass_text(pass, " %s ", name)))
        refuse_here(pass, "a model has no %s; %s", name, advice);
    refuse_here(
        pass, "'%s' is not defined; %s", name,
        advice_for(pass, imports, name, "set it above, or make it an argument of the model"));
}
