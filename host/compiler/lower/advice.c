/* What to write in place of the things that people paste in. Advice must keep a model's meaning, so
 * it names the case that it fits, and tests/models/test_advice.py tries each piece. */
#include "compiler/lower/walk.h"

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

static const char SEE_THE_LIST[] = "the manual's reference lists what it has";

/* These give other numbers, by the same law. */
static const struct advice draws[] = {
    {" seed default_rng RandomState Generator ",
     "the sweep's 'seeds' set the draws, which are sim.uniform(), sim.poisson(mean) and so on"},
    {" rand random random_sample ", "write sim.uniform(size=size)"},
    {" uniform ", "write sim.uniform(low, high, size)"},
    {" np.random.randint ", "write sim.integers(low, high, size)"},
    {" random.randint ", "write sim.integers(low, high + 1)"},
    {" poisson ", "write sim.poisson(mean, size)"},
    {" exponential ", "write sim.exponential(mean, size)"},
    {" expovariate ", "write sim.exponential(1 / rate)"},
    {" randn standard_normal ", "write sim.normal(size=size)"},
    {" normal gauss ", "write sim.normal(mean, deviation, size)"},
    {" binomial ", "for one draw, write sim.bernoulli(p, N).sum()"},
    {" choice ", "for one draw, write a[sim.choice(weights)]"},
    {" rayleigh ", "write scale * np.sqrt(2 * sim.exponential(size=size))"},
    {" lognormal ", "write np.exp(sim.normal(mean, deviation, size))"},
    {" geometric ", "write np.int64(np.ceil(np.log(sim.uniform()) / np.log(1 - p)))"},
    {" permutation ", "for permutation(N), write np.argsort(sim.uniform(size=N), kind=\"stable\")"},
    {NULL, NULL},
};

static const struct advice functions[] = {
    {" .append ",
     "shapes are fixed; if the list is only averaged, sim.record(name=value) does that"},
    {" np.append np.concatenate np.hstack np.vstack np.insert np.delete .insert .extend .pop "
     ".remove .clear ",
     "shapes are fixed, so nothing can grow or shrink"},
    {" np.empty ", "write np.zeros(N)"},
    {" np.empty_like ", "write np.zeros_like(a)"},
    {" np.asarray ", "if neither is changed afterwards, write np.array(a)"},
    {" np.stack ", "along the first axis, write np.array([a, b])"},
    {" np.sort ", "in one dimension, write a[np.argsort(a, kind=\"stable\")]"},
    {" sorted ", "for sorted(a), write [a[i] for i in np.argsort(a, kind=\"stable\")]"},
    {" np.amax ", "write np.max(a)"},
    {" np.amin ", "write np.min(a)"},
    {" np.absolute ", "write np.abs(a)"},
    {" np.eye np.identity ",
     "for N by N, write np.array([[1.0 * (i == j) for j in range(N)] for i in range(N)])"},
    {" np.count_nonzero ", "write np.sum(np.array(a) != 0)"},
    {" np.transpose .transpose .T ", "if A is M by N, and neither is changed afterwards, write "
                                     "np.array([[A[j, i] for j in range(M)] for i in range(N)])"},
    {" np.unravel_index ", "for M by N, write (k // N, k % N)"},
    {" divmod ", "write (k // N, k % N)"},
    {" np.float32 np.float16 np.int32 np.int16 np.int8 np.uint8 ",
     "it computes only as float64 and int64 do"},
    {" np.isnan math.isnan ", "write (x != x)"},
    {" np.var .var ", "over a whole array, with no ddof, write np.mean((a - np.mean(a)) ** 2)"},
    {" np.std .std ",
     "over a whole array, with no ddof, write np.sqrt(np.mean((a - np.mean(a)) ** 2))"},
    {" np.sign ", "for floats that are not NaN, write (1.0 * (a > 0) - (a < 0))"},
    {" print ", "`driftsweep trace` shows every variable"},
    {" open ", "a parameter can be a column of a file, as {file: NAME, column: NAME}"},
    {" pow ", "for pow(x, k), write (x ** k)"},
    {" map ", "for a list of them, write [f(x) for x in a]"},
    {" .index ", "if x is in it, write int(np.argmax(np.array(a) == x))"},
    {" .fill ", "in one dimension, write for i in range(len(a)): a[i] = x"},
    {NULL, NULL},
};

void refuse_library_name(struct pass *pass, const char *path) {
    const char *dot = strrchr(path, '.');
    const bool is_numpy = strncmp(path, "numpy", 5) == 0;
    const char *shown = is_numpy ? pass_text(pass, "np%s", path + 5) : path;
    const bool is_random = strncmp(shown, "np.random", 9) == 0 || strncmp(shown, "random", 6) == 0;
    const char *all_draws = "with from driftsweep import sim, the draws are sim.uniform, integers, "
                            "bernoulli, choice, exponential, normal, poisson and sample";
    const char *advice = "it imports only numpy, math and driftsweep.sim";
    if (is_random)
        advice =
            advice_for(pass, draws, shown, advice_for(pass, draws, dot ? dot + 1 : "", all_draws));
    else if (strncmp(path, "driftsweep.sim", 14) == 0)
        advice = all_draws;
    else if (is_numpy || strncmp(path, "math", 4) == 0)
        advice = advice_for(pass, functions, shown, SEE_THE_LIST);
    refuse_here(pass, "a model has no %s; %s", shown, advice);
}

void refuse_attribute(struct pass *pass, const struct value *owner, const char *name) {
    if (owner->kind == VALUE_ARGUMENT && owner->argument->kind == ARGUMENT_FIELDS) {
        const char *fields = "";
        for (size_t i = 0; i < owner->argument->field_count; i++)
            fields =
                pass_text(pass, "%s%s%s", fields, i ? ", " : "", owner->argument->fields[i].name);
        refuse_here(pass, "this %s has no '%s', only %s%s", owner->argument->name, name, fields,
                    owner->argument->field_count > 3
                        ? ""
                        : "; a topology with 'events' and 'uplink' has more");
    }
    refuse_here(pass, "%s has no .%s in a model; %s", value_text(pass, owner), name,
                advice_for(pass, functions, pass_text(pass, ".%s", name), SEE_THE_LIST));
}

void refuse_unknown_name(struct pass *pass, const char *name) {
    static const struct advice imports[] = {
        {" np ", "add import numpy as np"},
        {" math ", "add import math"},
        {" sim ", "add from driftsweep import sim"},
        {NULL, NULL},
    };
    static const char builtins[] = " print dict set list tuple str open input pow map filter "
                                   "sorted divmod isinstance complex next iter ";
    if (strstr(builtins, pass_text(pass, " %s ", name)))
        refuse_here(pass, "a model has no %s; %s", name,
                    advice_for(pass, functions, name, SEE_THE_LIST));
    refuse_here(
        pass, "'%s' is not defined; %s", name,
        advice_for(pass, imports, name, "set it above, or make it an argument of the model"));
}
